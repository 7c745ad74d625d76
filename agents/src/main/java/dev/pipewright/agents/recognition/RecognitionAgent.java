package dev.pipewright.agents.recognition;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knowledge.Dismissals;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Reports;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.proof.Reproduction;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.events.Category;
import dev.pipewright.events.Signal;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.config.RetryPolicy;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reproduces the fault and opens one issue for each finding. */
public record RecognitionAgent(Forge forge, Registry registry, Counsel counsel) {
    /** Uses no model. */
    public RecognitionAgent(Forge forge, Registry registry) {
        this(forge, registry, Counsel.NONE);
    }

    public ForgeEvent recognise(Task task, Investigation investigation) {
        if (Reproduction.of(investigation).result() != Proof.Result.FAILED) {
            List<Finding> byRules = registry.recognise(investigation);
            if (dismissals(task).remaining(byRules).isEmpty()) {
                return open(task, byRules, true);
            }
            SecondLook.Result found = new SecondLook(counsel, registry, task, investigation).at(byRules);
            return open(task, found.findings(), found.conversions(), true);
        }
        List<String> affected = investigation.affectedBy(List.of(task.root()));
        if (task.wasReproduced() && !hasSinceFailedOutsideTheCode(task)) {
            return new ForgeEvent.NothingToFix(
                    Outcome.NO_ACTION,
                    task.root(),
                    task.category(),
                    "The fault is gone: the default branch now runs and passes its checks.",
                    affected);
        }
        if (task.signals().stream().allMatch(Signal.SchemaChanged.class::isInstance) && wereAllWeighed(investigation)) {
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
        return retryOrEscalate(
                task, investigation, Unexplained.notReproduced(investigation, failingNode(task, investigation)));
    }

    private static boolean hasSinceFailedOutsideTheCode(Task task) {
        Signal latest = task.signals().get(task.signals().size() - 1);
        return task.signals().size() > 1
                && EnumSet.of(Category.TRANSIENT, Category.PERMISSION, Category.RESOURCE)
                        .contains(Reports.read(latest).category());
    }

    /** A schema change upstream that turned out harmless is not the root of a failure that merely came with it. */
    private static String failingNode(Task task, Investigation investigation) {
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
                && wereAllWeighed(investigation);
        return onlyChanged && task.failure() != null ? nodeOf.apply(task.failure()) : task.root();
    }

    /** A failure that no replay shows is run again, never patched. */
    private ForgeEvent retryOrEscalate(Task task, Investigation investigation, Finding finding) {
        RetryPolicy policy =
                investigation.bench().config().onCall().of(finding.subject()).retry();
        Signal.PipelineFailed failure = task.failure();
        if (failure == null) {
            return open(task, List.of(finding), false);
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
        return open(
                task,
                List.of(decision instanceof RetryPolicy.GiveUp limit ? afterReruns(finding, limit.reason()) : finding),
                false);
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
    private static boolean wereAllWeighed(Investigation investigation) {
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

    private ForgeEvent open(Task task, List<Finding> findings, boolean reproduced) {
        return open(task, findings, List.of(), reproduced);
    }

    private ForgeEvent open(Task task, List<Finding> findings, List<ModelConversion> conversions, boolean reproduced) {
        Dismissals dismissals = dismissals(task);
        return dismissals
                .report(findings)
                .orElseGet(() -> openIssues(task, dismissals.remaining(findings), conversions, reproduced));
    }

    private Dismissals dismissals(Task task) {
        return new Dismissals(TeamKnowledge.read(forge.git().commits().tree(requireNonNull(task.base()))));
    }

    private ForgeEvent openIssues(
            Task task, List<Finding> findings, List<ModelConversion> conversions, boolean reproduced) {
        List<TrackedIssue> issues = findings.stream()
                .map(finding -> new TrackedIssue(
                        forge.issues()
                                .ensure(
                                        task.incident(),
                                        finding.marker(),
                                        Words.shorten(Words.oneLine(finding.summary()), 200),
                                        body(finding)),
                        finding,
                        false,
                        List.of(),
                        conversions))
                .toList();
        forge.issues().of(task.incident()).stream()
                .filter(earlier -> issues.stream().noneMatch(issue -> issue.number() == earlier.number()))
                .forEach(outdated -> forge.issues().label(outdated.number(), Issue.Status.CLOSED));
        return new ForgeEvent.IssuesOpened(issues, reproduced);
    }

    private static String body(Finding finding) {
        Markdown body = new Markdown()
                .strong(finding.summary())
                .paragraph("Known issue: %s. Category: %s."
                        .formatted(finding.knownIssue(), finding.category().label()))
                .section("Evidence", finding.evidence());
        if (!finding.spans().isEmpty()) {
            body.heading(2, "In the code")
                    .code(
                            "text",
                            finding.spans().stream()
                                    .map(span -> span.path() + ":" + span.line() + "  " + span.code())
                                    .collect(joining("\n")));
        }
        if (!finding.affected().isEmpty()) {
            body.heading(2, "Affected").paragraph(String.join(", ", finding.affected()));
        }
        return body.toString();
    }
}
