package dev.pipewright.agents.migration.run;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.assessment.PlanText;
import dev.pipewright.agents.feedback.ModelExplainer;
import dev.pipewright.agents.feedback.ScriptFeedback;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.integrations.files.SharedFolders;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.GitRepository;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands each job of a project's migration to its agent. Every job may be repeated, and on another machine. */
public final class MigrationCrew implements AutoCloseable {
    private final Workspace workspace;
    private final Forge forge;
    private final Counsel counsel;
    private final Path outputs;
    private final SharedFolders shared;
    private final Passes passes = new Passes();

    /** {@code outputs} is a folder that outlives the process; other nodes get its content through {@code shared}. */
    public MigrationCrew(Workspace workspace, Forge forge, Counsel counsel, Path outputs, SharedFolders shared) {
        this.shared = shared;
        this.workspace = workspace;
        this.forge = forge;
        this.counsel = counsel;
        this.outputs = outputs;
    }

    public static boolean handles(Job job) {
        return job instanceof Job.WritePlan
                || job instanceof Job.Assess
                || job instanceof Job.ValidateScript
                || job instanceof Job.GatherFixes
                || job instanceof Job.LearnFromScript;
    }

    /** What giving up on a job leads to. One script's trouble stops no other. */
    public static ForgeEvent failure(Job job, String reason, boolean isBadInput) {
        ForgeEvent failed = new ForgeEvent.TaskFailed(reason);
        if (job instanceof Job.ValidateScript script) {
            return new ForgeEvent.ScriptSettled(
                    script.node(),
                    ScriptOutcome.notRun(isBadInput ? reason : failed.describe(), !isBadInput),
                    true,
                    null);
        }
        return isBadInput && (job instanceof Job.WritePlan || job instanceof Job.Assess)
                ? new ForgeEvent.MigrationRefused(reason)
                : failed;
    }

    /** {@code id} is the migration's, or a lesson's; {@code base} is null until the round's commit is assessed. */
    public ForgeEvent perform(Job job, String id, int round, @Nullable String base, Casebook book) {
        if (job instanceof Job.LearnFromScript lesson) {
            return new ScriptFeedback(forge, new ModelExplainer(counsel, forge.git()))
                    .learn(id, lesson.node(), lesson.path(), lesson.before(), lesson.after(), lesson.byModel());
        }
        if (job instanceof Job.WritePlan) {
            return new PlanAgent(workspace, forge).offer(id, round);
        }
        if (job instanceof Job.Assess) {
            return assess(id, round);
        }
        String commit = requireNonNull(base, "the assessment comes first");
        OutputStore store = new OutputStore(outputs.resolve(id), shared);
        if (job instanceof Job.ValidateScript script) {
            if (forge.git().commits().resolve(commit).isEmpty()) {
                forge.git().refresh();
            }
            ForgeEvent event = within(
                    id, round, commit, pass -> new ScriptAgent(pass, forge, book, store, script.node()).settle());
            if (event instanceof ForgeEvent.ScriptSettled settled) {
                store.share(settled.outcome());
            }
            return event;
        }
        passes.retire();
        List<ScriptState> scripts = book.scripts();
        store.keepOnly(scripts.stream()
                .flatMap(script -> Stream.ofNullable(script.outcome()))
                .map(ScriptOutcome::outputs)
                .collect(Collectors.toSet()));
        forge.git().refresh();
        return new Gathering(id, commit, forge, book).gather(scripts);
    }

    private ForgeEvent assess(String id, int round) {
        GitRepository git = forge.git();
        git.refresh();

        if (forge.requests()
                .of(id)
                .map(MergeRequest::proposal)
                .filter(PlanAgent::isPlan)
                .isPresent()) {
            forge.requests().withdraw(id, "The validation was started without it.");
        }
        git.branches(PlanAgent.branchOf(id)).forEach(git::deleteBranch);
        forge.requests().reconsider(id);
        String base = git.base();
        return within(id, round, base, pass -> {
            PlanAgent.requireWork(pass.plan(), pass.bench().config());
            return new ForgeEvent.Assessed(base, pass.plan(), pass.agenda().scripts(), PlanText.totals(pass.plan()));
        });
    }

    private ForgeEvent within(String id, int round, String base, Function<Pass, ForgeEvent> work) {
        return passes.with(id + " " + round + " " + base, () -> new Pass(id, workspace, base, counsel), work);
    }

    /** Closes the pass once its tasks have ended. The next job opens one again. */
    public void rest() {
        passes.retire();
    }

    @Override
    public void close() {
        rest();
    }
}
