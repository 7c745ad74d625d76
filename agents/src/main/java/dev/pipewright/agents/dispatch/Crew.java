package dev.pipewright.agents.dispatch;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.analysis.AnalysisAgent;
import dev.pipewright.agents.commands.CommandRunner;
import dev.pipewright.agents.documentation.DocumentationAgent;
import dev.pipewright.agents.dossier.Clerk;
import dev.pipewright.agents.feedback.FeedbackAgent;
import dev.pipewright.agents.feedback.ModelExplainer;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knowledge.TeamIssues;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.recognition.RecognitionAgent;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.agents.testing.TestingAgent;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.rerun.Reruns;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Hands each task to its agent. Agents never call each other: what one leaves on the forge is the event that starts the next. */
public final class Crew implements AutoCloseable {
    private final Workspace workspace;
    private final Forge forge;
    private final Registry registry;
    private final Housekeeping housekeeping;
    private final OpenCases cases;
    private final Clerk clerk;
    private final Counsel counsel;

    /** Keeps no dossiers and uses no model. */
    public Crew(Workspace workspace, Forge forge, Registry registry) {
        this(workspace, forge, registry, Clerk.NONE, Counsel.NONE);
    }

    public Crew(Workspace workspace, Forge forge, Registry registry, Clerk clerk, Counsel counsel) {
        this.counsel = counsel;
        this.clerk = clerk;
        this.workspace = workspace;
        this.forge = forge;
        this.registry = registry;
        this.housekeeping = new Housekeeping(forge);
        this.cases = new OpenCases(task -> {
            Bench bench = new Bench(workspace, requireNonNull(task.base(), "the work branch comes first"));
            return Investigation.open(bench, task.signals(), registryFor(bench).respellings());
        });
    }

    /** With the team's known issues as the default branch has them. */
    private Registry registryFor(Bench bench) {
        return TeamIssues.addTo(registry, TeamKnowledge.read(bench.code()));
    }

    /** Who does a job, as the audit trail says it. */
    public static String agentFor(Job job) {
        if (job instanceof Job.Document) {
            return "documentation";
        }
        if (job instanceof Job.WritePlan || job instanceof Job.Assess) {
            return "assessment";
        }
        if (job instanceof Job.Learn || job instanceof Job.LearnFromScript) {
            return "feedback";
        }
        if (job instanceof Job.Recognise) {
            return "recognition";
        }
        if (job instanceof Job.Analyse) {
            return "analysis";
        }
        return job instanceof Job.Test || job instanceof Job.ProveAgain ? "testing" : "orchestrator";
    }

    /** Safe to repeat: a task that is delivered again leaves the forge as it was. */
    public Optional<ForgeEvent> perform(Task task) {
        if (FeedbackAgent.handles(task)) {
            return Optional.of(
                    new FeedbackAgent(workspace, forge, new ModelExplainer(counsel, forge.git())).perform(task));
        }
        Job job = task.job();
        if (job instanceof Job.Document) {
            return Optional.of(document(task));
        }
        if (job instanceof Job.Recognise) {
            return Optional.of(recognise(task));
        }
        if (job instanceof Job.Analyse analyse) {
            return Optional.of(analyse(task, analyse.issue()));
        }
        if (job instanceof Job.Test || job instanceof Job.ProveAgain) {
            return Optional.of(test(task));
        }
        if (job instanceof Job.RunCommand command) {
            new CommandRunner(workspace, counsel).answerOn(forge, task, command);
            return Optional.empty();
        }
        cases.release(task.incident());
        return performWithoutReplays(task);
    }

    private ForgeEvent document(Task task) {
        return cases.with(task, investigation -> new DocumentationAgent(forge, counsel).document(task, investigation));
    }

    private ForgeEvent recognise(Task task) {
        return cases.with(task, investigation -> {
            clerk.survey(task, investigation);
            return new RecognitionAgent(forge, registryFor(investigation.bench()), counsel)
                    .recognise(task, investigation);
        });
    }

    private ForgeEvent analyse(Task task, long number) {
        TrackedIssue issue = task.issues().stream()
                .filter(tracked -> tracked.number() == number)
                .findFirst()
                .orElseThrow();
        return withConversions(
                task,
                (investigation, known) -> new AnalysisAgent(forge, known, counsel).analyse(task, issue, investigation));
    }

    private ForgeEvent test(Task task) {
        TestingAgent testing = new TestingAgent(forge, clerk, counsel);
        ForgeEvent event = withConversions(
                task,
                (investigation, known) -> task.job() instanceof Job.Test
                        ? testing.test(task, investigation)
                        : testing.proveAgain(task, investigation));
        cases.release(task.incident());
        return event;
    }

    private Optional<ForgeEvent> performWithoutReplays(Task task) {
        Job job = task.job();
        if (job instanceof Job.Pause) {
            return Optional.of(new ForgeEvent.PauseEnded());
        }
        if (job instanceof Job.Rerun) {
            return Optional.of(rerun(task));
        }
        if (job instanceof Job.Conclude conclude) {
            return Optional.of(housekeeping.conclude(task, conclude));
        }
        if (job instanceof Job.Tidy tidy) {
            housekeeping.tidy(task, tidy.reason());
            return Optional.empty();
        }
        return Optional.of(housekeeping.createBranch(task));
    }

    /** What a model found in recognition travels with the task, so any worker can go on from it. */
    private ForgeEvent withConversions(Task task, BiFunction<Investigation, Registry, ForgeEvent> work) {
        return cases.with(task, investigation -> {
            if (task.conversions().isEmpty()) {
                return work.apply(investigation, registryFor(investigation.bench()));
            }
            Registry known = registryFor(investigation.bench()).knowing(task.conversions());
            try (Investigation wider = investigation.reconsider(known.respellings())) {
                return work.apply(wider, known);
            }
        });
    }

    /** A hook that fails uses up an attempt; trying it again is the retry policy's business. */
    private ForgeEvent rerun(Task task) {
        PipelineConfig config = ConfigFile.read(forge.git().commits().tree(requireNonNull(task.base())));
        Reruns reruns = new Reruns(
                workspace.environment(), forge.git().workTree().orElse(workspace.scratch()), config.timeLimit());
        try {
            return new ForgeEvent.Reran(
                    true,
                    reruns.start(
                            requireNonNull(
                                    config.onCall().of(task.root()).retry().hook()),
                            task.root(),
                            requireNonNull(task.failure())));
        } catch (OutsideFailureException | BadInputException e) {
            return new ForgeEvent.Reran(false, String.valueOf(e.getMessage()));
        }
    }

    /** Lets go of the replays of every incident that is not wanted any more. */
    public void releaseUnless(Predicate<String> isWanted) {
        cases.incidents().stream().filter(isWanted.negate()).forEach(cases::release);
    }

    @Override
    public void close() {
        cases.close();
    }
}
