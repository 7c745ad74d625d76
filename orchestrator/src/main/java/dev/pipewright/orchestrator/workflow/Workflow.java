package dev.pipewright.orchestrator.workflow;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.orchestrator.workflow.Incident.Cause;
import dev.pipewright.orchestrator.workflow.Incident.Result;
import dev.pipewright.orchestrator.workflow.Incident.Round;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What happens next: a pure function from an incident and a forge event to its new state and jobs. */
public final class Workflow {
    private Workflow() {}

    /** An event that does not fit the incident's stage, such as a repeated one, changes nothing. */
    public static Transition next(Incident incident, ForgeEvent event) {
        if (Lessons.isLesson(incident.id())) {
            return Lessons.next(incident, event);
        }
        return Optional.ofNullable(afterAgent(incident, event))
                .or(() -> afterFailure(incident, event))
                .or(() -> Rerunning.next(incident, event))
                .or(() -> Steering.next(incident, event))
                .orElseGet(() -> incident.stage().isOpen() ? decide(incident, event) : Transition.to(incident));
    }

    /** The way from the work branch to the merge request: what each stage waits for, and what follows. */
    private static @Nullable Transition afterAgent(Incident incident, ForgeEvent event) {
        return switch (incident.stage()) {
            case BRANCHING ->
                event instanceof ForgeEvent.BranchCreated created ? document(incident, created.base()) : null;
            case DOCUMENTING -> event instanceof ForgeEvent.DocumentationMerged ? recognise(incident) : null;
            case RECOGNISING -> afterRecognition(incident, event);
            case ANALYSING ->
                event instanceof ForgeEvent.IssueAnalysed issue ? testWhenAllAreAnalysed(incident, issue) : null;
            case TESTING -> afterTesting(incident, event);
            case IN_REVIEW -> event instanceof ForgeEvent.BranchMoved moved ? proveAgain(incident, moved.base()) : null;
            case PROVING_AGAIN ->
                event instanceof ForgeEvent.ProofLost lost ? startOver(incident, lost) : afterTesting(incident, event);
            case CONCLUDING ->
                event instanceof ForgeEvent.Concluded concluded ? settle(incident, concluded.outcome()) : null;
            case PAUSING, RERUNNING, WITH_OWNER, DECLINED, HELD, OVERFLOW, MERGED, RESOLVED, ABSORBED -> null;
        };
    }

    private static Transition document(Incident incident, String base) {
        Round round = new Round(incident.round().number(), base, List.of());
        return Transition.to(incident.with(round).at(Stage.DOCUMENTING), new Job.Document());
    }

    private static Transition recognise(Incident incident) {
        return Transition.to(incident.at(Stage.RECOGNISING), new Job.Recognise());
    }

    private static @Nullable Transition afterRecognition(Incident incident, ForgeEvent event) {
        if (event instanceof ForgeEvent.NothingToFix nothing) {
            Cause cause = new Cause(nothing.root(), nothing.category(), nothing.summary(), nothing.affected(), false);
            return conclude(incident.with(cause), nothing.outcome(), nothing.summary());
        }
        return event instanceof ForgeEvent.IssuesOpened opened ? analyse(incident, opened) : null;
    }

    private static @Nullable Transition afterTesting(Incident incident, ForgeEvent event) {
        if (event instanceof ForgeEvent.NoFixFound none) {
            return escalate(incident, none.reason());
        }
        return event instanceof ForgeEvent.RequestOpened opened ? offer(incident, opened) : null;
    }

    private static Transition offer(Incident incident, ForgeEvent.RequestOpened opened) {
        Result result = new Result(
                Outcome.FIX_PROPOSED,
                opened.proven() ? "proven" : "unproven",
                opened.branch(),
                opened.changes(),
                false);
        Incident offered =
                incident.with(result).with(incident.heard().withNews(false)).at(Stage.IN_REVIEW);
        // What arrived in the meantime, such as the DDL, may turn a draft into a proof.
        return incident.heard().news() && !opened.proven()
                ? proveAgain(offered, offered.round().base())
                : Transition.to(offered);
    }

    private static Transition startOver(Incident incident, ForgeEvent.ProofLost lost) {
        return lost.canRestart() ? investigate(incident) : escalate(incident, lost.describe());
    }

    private static Optional<Transition> afterFailure(Incident incident, ForgeEvent event) {
        if (!(event instanceof ForgeEvent.TaskFailed failed && incident.stage().isActive())) {
            return Optional.empty();
        }
        Incident stuck = incident.with(Result.withoutFix(Outcome.ESCALATED, true));
        return Optional.of(
                incident.stage() == Stage.CONCLUDING
                        ? Transition.to(stuck.at(Stage.WITH_OWNER))
                        : escalate(stuck, failed.describe()));
    }

    /** In place of testing, while too many requests are open. */
    public static Transition hold(Incident incident) {
        return Transition.to(incident.at(Stage.HELD));
    }

    /** A person's decision holds whatever the agents are doing at that moment. */
    private static Transition decide(Incident incident, ForgeEvent event) {
        if (event instanceof ForgeEvent.RequestMerged) {
            return end(incident, Stage.MERGED, event.describe());
        }
        if (event instanceof ForgeEvent.RequestDeclined) {
            return end(incident, Stage.DECLINED, event.describe());
        }
        return event instanceof ForgeEvent.IssuesClosed || event instanceof ForgeEvent.IssuesRejected
                ? end(incident, Stage.RESOLVED, event.describe())
                : Transition.to(incident);
    }

    /** Starts a round from the beginning. An escalation stays on show until there is a new result. */
    public static Transition investigate(Incident incident) {
        Heard heard = incident.heard().withNews(false);
        return Transition.to(
                incident.withoutOutdatedResult()
                        .with(new Round(incident.round().number() + 1, null, List.of()))
                        .with(heard)
                        .at(Stage.BRANCHING),
                new Job.CreateBranch());
    }

    static Transition proveAgain(Incident incident, @Nullable String base) {
        Round round =
                new Round(incident.round().number() + 1, base, incident.round().issues());
        return Transition.to(incident.with(round).at(Stage.PROVING_AGAIN), new Job.ProveAgain());
    }

    /** A new round number makes whatever is still running irrelevant. */
    static Transition end(Incident incident, Stage stage, String reason) {
        Result last = incident.result();
        Result result = last == null
                ? Result.withoutFix(Outcome.NO_ACTION, false)
                : new Result(last.outcome(), last.proof(), null, last.changes(), false);
        Round round = new Round(
                incident.round().number() + 1,
                incident.round().base(),
                incident.round().issues());
        return Transition.to(incident.with(result).with(round).at(stage), new Job.Tidy(reason));
    }

    private static Transition analyse(Incident incident, ForgeEvent.IssuesOpened opened) {
        List<Finding> findings =
                opened.issues().stream().map(TrackedIssue::finding).toList();
        Cause cause = new Cause(
                findings.get(0).subject(),
                findings.get(0).category(),
                findings.stream().map(Finding::summary).collect(joining(" ")),
                findings.stream()
                        .flatMap(finding -> finding.affected().stream())
                        .distinct()
                        .toList(),
                opened.reproduced());
        return new Transition(
                incident.with(cause)
                        .with(new Round(
                                incident.round().number(), incident.round().base(), opened.issues()))
                        .at(Stage.ANALYSING),
                opened.issues().stream()
                        .<Job>map(issue -> new Job.Analyse(issue.number()))
                        .toList());
    }

    private static Transition testWhenAllAreAnalysed(Incident incident, ForgeEvent.IssueAnalysed analysed) {
        List<TrackedIssue> issues = incident.round().issues().stream()
                .map(issue -> issue.number() == analysed.issue() ? issue.withRemedies(analysed.remedies()) : issue)
                .toList();
        Incident updated = incident.with(
                new Round(incident.round().number(), incident.round().base(), issues));
        if (!issues.stream().allMatch(TrackedIssue::analysed)) {
            return Transition.to(updated);
        }
        // A model's suspicions about one fault are alternatives, of which one valid is enough.
        boolean hasALead = issues.stream()
                .anyMatch(issue -> isUnexplained(issue) && !issue.remedies().isEmpty());
        // The gate wants everything downstream to run, so one finding without a remedy stops them all.
        Optional<String> nextStep = issues.stream()
                .filter(issue -> issue.remedies().isEmpty() && !(hasALead && isUnexplained(issue)))
                .map(issue -> issue.finding().nextStep() + (analysed.note() == null ? "" : " " + analysed.note()))
                .findFirst();
        return nextStep.map(step -> conclude(
                        updated.with(updated.cause().summarised(updated.cause().summary() + " " + step)),
                        Outcome.ESCALATED,
                        "No fix can be proven."))
                .orElseGet(() -> Transition.to(updated.at(Stage.TESTING), new Job.Test()));
    }

    private static boolean isUnexplained(TrackedIssue issue) {
        return issue.finding().knownIssue().equals(Unexplained.OBSERVED);
    }

    private static Transition escalate(Incident incident, String reason) {
        String summary = incident.cause().summary();
        return conclude(
                incident.with(incident.cause().summarised(summary.contains(reason) ? summary : summary + " " + reason)),
                Outcome.ESCALATED,
                reason);
    }

    static Transition conclude(Incident incident, Outcome outcome, String reason) {
        return Transition.to(incident.at(Stage.CONCLUDING), new Job.Conclude(outcome, reason));
    }

    private static Transition settle(Incident incident, Outcome outcome) {
        // What arrived in the meantime, such as the DDL, may be just what was missing.
        if (incident.heard().news()) {
            return investigate(incident);
        }
        Incident settled = incident.with(
                Result.withoutFix(outcome, outcome == Outcome.ESCALATED && incident.couldNotBeInvestigated()));
        return Transition.to(settled.at(outcome == Outcome.NO_ACTION ? Stage.RESOLVED : Stage.WITH_OWNER));
    }
}
