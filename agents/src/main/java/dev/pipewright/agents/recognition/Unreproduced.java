package dev.pipewright.agents.recognition;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Reports;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.Category;
import dev.pipewright.events.Signal;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.config.RetryPolicy;
import dev.pipewright.integrations.pipeline.Node;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What becomes of an incident whose fault no replay shows: it is over or harmless, is run again, or goes to its owner.
 *
 * @param escalate opens the issue for a finding
 */
record Unreproduced(Task task, Investigation investigation, Function<Finding, ForgeEvent> escalate) {
    ForgeEvent decide() {
        List<String> affected = investigation.affectedBy(List.of(task.root()));
        if (task.wasReproduced() && !hasSinceFailedOutsideTheCode()) {
            return new ForgeEvent.NothingToFix(
                    Outcome.NO_ACTION,
                    task.root(),
                    task.category(),
                    "The fault is gone: the default branch now runs and passes its checks.",
                    affected);
        }
        if (task.signals().stream().allMatch(Signal.SchemaChanged.class::isInstance) && wereAllWeighed()) {
            String summary = investigation.reported().isEmpty()
                    ? "The schema of " + task.root() + " changed, and no model in this repository reads it."
                    : "The schema change of " + task.root()
                            + " is harmless: with it, every model that depends on it runs and gives the same answers.";
            return new ForgeEvent.NothingToFix(Outcome.NO_ACTION, task.root(), Category.UNKNOWN, summary, List.of());
        }
        if (task.signals().stream().allMatch(Signal.InvestigationRequested.class::isInstance)
                && !investigation.reported().isEmpty()) {
            String summary =
                    "Nothing is wrong with " + task.root() + ": it and the nodes around it run and pass their checks.";
            return new ForgeEvent.NothingToFix(Outcome.NO_ACTION, task.root(), Category.UNKNOWN, summary, List.of());
        }
        return retryOrEscalate(Unexplained.notReproduced(investigation, failingNode()));
    }

    private boolean hasSinceFailedOutsideTheCode() {
        Signal latest = task.signals().get(task.signals().size() - 1);
        return task.signals().size() > 1
                && EnumSet.of(Category.TRANSIENT, Category.PERMISSION, Category.RESOURCE)
                        .contains(Reports.read(latest).category());
    }

    /** A schema change upstream that turned out harmless is not the root of a failure that merely came with it. */
    private String failingNode() {
        Function<Signal, String> nodeOf = signal -> investigation
                .current()
                .graph()
                .resolve(signal.subject())
                .map(Node::name)
                .orElse(signal.subject());
        List<Signal> atRoot = task.signals().stream()
                .filter(signal -> nodeOf.apply(signal).equals(task.root()))
                .toList();
        boolean onlyChanged = !atRoot.isEmpty()
                && atRoot.stream().allMatch(Signal.SchemaChanged.class::isInstance)
                && wereAllWeighed();
        return onlyChanged && task.failure() != null ? nodeOf.apply(task.failure()) : task.root();
    }

    /** A failure that no replay shows is run again, never patched. */
    private ForgeEvent retryOrEscalate(Finding finding) {
        RetryPolicy policy =
                investigation.bench().config().onCall().of(finding.subject()).retry();
        Signal.PipelineFailed failure = task.failure();
        if (failure == null) {
            return escalate.apply(finding);
        }
        Category category = Reports.read(failure).category();
        RetryPolicy.Decision decision = policy.decide(
                failure.error(), category == Category.TRANSIENT, task.retries().counters(), task.age());
        String rerun = finding.summary() + " It is being run again.";
        if (task.retries().awaitingResult()) {
            return new ForgeEvent.NothingToFix(Outcome.RETRY, finding.subject(), category, rerun, finding.affected());
        }
        if (decision instanceof RetryPolicy.Retry retry) {
            return policy.hook() == null
                    ? new ForgeEvent.NothingToFix(
                            Outcome.RETRY,
                            finding.subject(),
                            category,
                            finding.summary() + " Run it again; no rerun hook is configured.",
                            finding.affected())
                    : new ForgeEvent.RerunPlanned(retry.counter(), policy.pause(), finding.subject(), category, rerun);
        }
        return escalate.apply(
                decision instanceof RetryPolicy.GiveUp limit ? afterReruns(finding, limit.reason()) : finding);
    }

    private static Finding afterReruns(Finding finding, String limit) {
        String nextStep = finding.category() == Category.TRANSIENT
                ? "Find out why the error does not pass, then run " + finding.subject() + " again."
                : finding.nextStep();
        return new Finding(
                finding.knownIssue(),
                finding.category(),
                finding.subject(),
                finding.about(),
                finding.summary() + " " + limit,
                finding.evidence(),
                nextStep,
                finding.spans(),
                finding.affected());
    }

    /** A change that was not understood, or that no replay could show, must not be called harmless. */
    private boolean wereAllWeighed() {
        return investigation.announced().entrySet().stream().allMatch(announced -> {
            SchemaDelta delta = announced.getValue();
            String node = announced.getKey();
            boolean replayed = investigation.bench().acceptsGivenInputs()
                    && investigation
                            .current()
                            .graph()
                            .node(node)
                            .filter(Node::isSource)
                            .isPresent();
            boolean touchesUse = delta.tableDropped()
                    || delta.renamedTable() != null
                    || Stream.of(
                                    delta.dropped(),
                                    delta.renamed().keySet(),
                                    delta.retyped().keySet())
                            .flatMap(Collection::stream)
                            .anyMatch(column ->
                                    !investigation.usersOf(node, column).isEmpty());
            return delta.unread().isEmpty() && (replayed || !touchesUse);
        });
    }
}
