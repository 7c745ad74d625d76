package dev.pipewright.agents.feedback;

import dev.pipewright.agents.feedback.Fixes.Fix;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knowledge.Dismissals;
import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.RewritePattern;
import dev.pipewright.agents.knowledge.Rewriter;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.DamagedColumn;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a person's decision, and proposes what it teaches as a change to the team's known issues. */
public record FeedbackAgent(Workspace workspace, Forge forge, Explainer explainer) {
    private static final Logger LOG = LoggerFactory.getLogger(FeedbackAgent.class);

    /** A lesson's jobs, apart from tidying up. */
    public static boolean handles(Task task) {
        return task.job() instanceof Job.Learn
                || (task.job() instanceof Job.ProveAgain && LessonIds.isLesson(task.incident()));
    }

    public ForgeEvent perform(Task task) {
        return task.job() instanceof Job.Learn learn
                ? learn(task.incident(), learn.decision())
                : new Proposals(forge).bringUpToDate(task.incident());
    }

    private ForgeEvent learn(String id, Decision decision) {
        forge.git().refresh();
        String tip = forge.git().base();
        Tree code = forge.git().commits().tree(tip);
        return lessonOf(id, decision, tip, code)
                .filter(lesson -> !lesson.applyTo(code).changedPaths(code).isEmpty())
                .map(lesson -> new Proposals(forge).offer(id, lesson, tip))
                .orElseGet(() -> new ForgeEvent.NoFixFound("There is nothing new that a known issue could say."));
    }

    private Optional<Lesson> lessonOf(String id, Decision decision, String tip, Tree code) {
        TeamKnowledge knowledge = TeamKnowledge.read(code);
        List<Finding> findings = new Dismissals(knowledge).remaining(decision.findings());
        if (findings.isEmpty()) {
            return Optional.empty();
        }
        List<IssueEntry> used = knowledge.teamIssues().stream()
                .filter(entry -> findings.stream().map(Finding::knownIssue).anyMatch(entry.id()::equals))
                .toList();
        Drafts drafts = new Drafts(decision);
        return switch (decision.kind()) {
            case DECLINED, REJECTED ->
                Optional.of(used.isEmpty() ? drafts.dismissal(findings) : drafts.removal(used.get(0)));
            case MERGED, MENDED ->
                newIn(decision, tip, knowledge).flatMap(fix -> correctionOrAddition(id, drafts, used, code, fix));
        };
    }

    private Optional<Lesson> correctionOrAddition(String id, Drafts drafts, List<IssueEntry> used, Tree code, Fix fix) {
        Optional<Lesson> correction = used.stream()
                .flatMap(entry -> correction(drafts, entry, code, fix).stream())
                .findFirst();
        if (correction.isPresent()) {
            return correction;
        }
        Lesson addition = drafts.addition(fix.learned(), fix.by(), draft -> explain(explainer, id, draft));
        // Where the file exists, this was learned before and the team has edited it since.
        return code.has(addition.path()) ? Optional.empty() : Optional.of(addition);
    }

    private Optional<Fix> newIn(Decision decision, String tip, TeamKnowledge knowledge) {
        try (Bench bench = new Bench(workspace, decision.base())) {
            Fixes fixes = new Fixes(bench, decision);
            Optional<Fix> fix = decision.kind() == Decision.Kind.MENDED
                    ? fixes.onDefaultBranch(tip)
                    : forge.requests().of(decision.incident()).flatMap(fixes::inRequest);
            return fix.map(found -> new Fix(
                            worthKeeping(withoutWhatIsKnown(found.learned(), knowledge), decision),
                            found.old(),
                            found.by()))
                    .filter(found -> found.learned().isWhole());
        }
    }

    /**
     * A conversion stands on its own, whatever else was changed with it. And the gate lets nothing else pass over a
     * damaged column.
     */
    private static Generalisation worthKeeping(Generalisation learned, Decision decision) {
        boolean damaged =
                decision.findings().stream().map(Finding::knownIssue).anyMatch(new DamagedColumn().id()::equals);
        return damaged || !learned.isWhole() ? learned.conversionsAlone() : learned;
    }

    static Generalisation withoutWhatIsKnown(Generalisation learned, TeamKnowledge knowledge) {
        return learned.without(
                knowledge.teamIssues().stream()
                        .flatMap(entry -> entry.rewriter().patterns().stream())
                        .toList(),
                knowledge.teamIssues().stream()
                        .flatMap(entry -> entry.conversions().stream())
                        .toList(),
                List.of());
    }

    /** Empty when the person changed other code than the entry did. */
    private static Optional<Lesson> correction(Drafts drafts, IssueEntry entry, Tree code, Fix fix) {
        Generalisation learned = fix.learned();
        Rewriter amended = new Rewriter(learned.patterns());
        List<RewritePattern> kept = entry.rewriter().patterns().stream()
                .filter(pattern -> fix.old().stream()
                        .allMatch(text ->
                                Collections.disjoint(new Rewriter(List.of(pattern)).lines(text), amended.lines(text))))
                .toList();
        boolean convertsAnew =
                !entry.conversions().isEmpty() && !learned.conversions().isEmpty();
        if (kept.size() == entry.rewriter().patterns().size() && !convertsAnew) {
            return Optional.empty();
        }
        return Optional.of(drafts.correction(
                entry,
                code.text(entry.path()),
                Stream.concat(kept.stream(), learned.patterns().stream()).toList(),
                learned.conversions().isEmpty() ? entry.conversions() : learned.conversions()));
    }

    static Optional<String> explain(Explainer explainer, String id, String draft) {
        try {
            return explainer.explain(id, draft).filter(words -> !words.isBlank());
        } catch (RuntimeException e) {
            LOG.warn("{} goes without an explanation: {}", id, Secrets.redact(e.toString()));
            return Optional.empty();
        }
    }
}
