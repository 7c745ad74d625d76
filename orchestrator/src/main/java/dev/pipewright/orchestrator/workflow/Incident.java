package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.events.Category;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Signal;
import dev.pipewright.events.Signal.PipelineFailed;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One cause, however many alerts it set off. Its branches are in the repository of its {@code project}. */
public record Incident(
        String id,
        String project,
        Stage stage,
        Cause cause,
        Round round,
        @Nullable Result result,
        Heard heard) {
    /** Until {@code reproduced}, this is only what the events claim. Names are the project's own. */
    public record Cause(String root, Category category, String summary, List<String> affected, boolean reproduced) {
        public Cause {
            affected = List.copyOf(affected);
        }

        Cause summarised(String text) {
            return new Cause(root, category, text, affected, reproduced);
        }
    }

    /** One investigation, on one commit of the default branch. Events from an earlier round are ignored. */
    public record Round(int number, @Nullable String base, List<TrackedIssue> issues) {
        public Round {
            issues = List.copyOf(issues);
        }
    }

    /** {@code failed} when it was escalated because we could not do our own work. */
    public record Result(
            Outcome outcome,
            @Nullable String proof,
            @Nullable String branch,
            List<String> changes,
            boolean failed) {
        public Result {
            changes = List.copyOf(changes);
        }

        static Result withoutFix(Outcome outcome, boolean failed) {
            return new Result(outcome, null, null, List.of(), failed);
        }
    }

    /** What is stored under an id: {@code incident}, {@code lesson}, {@code migration}, or {@code script} for a script's case. */
    public static String kindOf(String id) {
        return IncidentKind.of(id).label();
    }

    public Place root() {
        return new Place(project, cause.root());
    }

    /** Where the fault shows. A source whose changed column is known reaches only the models that use it. */
    public List<Place> reach() {
        return cause.reproduced() && !cause.affected().isEmpty()
                ? cause.affected().stream()
                        .map(node -> new Place(project, node))
                        .toList()
                : List.of(root());
    }

    /** Every node through which a signal can find it: its root, its reach and those that complained. */
    public Set<Place> places() {
        Set<Place> places = new HashSet<>(reach());
        places.add(root());
        places.addAll(heard.failing());
        places.addAll(heard.alerted());
        return places;
    }

    /** The markers of this round's findings. */
    public Set<String> causes() {
        return round.issues().stream().map(issue -> issue.finding().marker()).collect(Collectors.toSet());
    }

    Incident at(Stage next) {
        return new Incident(id, project, next, cause, round, result, heard);
    }

    Incident with(Cause changed) {
        return new Incident(id, project, stage, changed, round, result, heard);
    }

    Incident with(Round changed) {
        return new Incident(id, project, stage, cause, changed, result, heard);
    }

    Incident with(Result changed) {
        return new Incident(id, project, stage, cause, round, changed, heard);
    }

    Incident with(Heard changed) {
        return new Incident(id, project, stage, cause, round, result, changed);
    }

    /** Whether a replay showed the fault and a rule accounted for it. */
    public boolean hasItsOwnCause() {
        return cause.reproduced()
                && round.issues().stream()
                        .noneMatch(issue -> issue.finding().knownIssue().equals(Unexplained.OBSERVED));
    }

    /** While it is investigated afresh its branch holds no fix, and an earlier failure of ours says nothing of this round. */
    Incident withoutOutdatedResult() {
        boolean stillHolds = result != null && result.outcome() != Outcome.FIX_PROPOSED && !result.failed();
        return new Incident(id, project, stage, cause, round, stillHolds ? result : null, heard);
    }

    public boolean couldNotBeInvestigated() {
        return result != null && result.failed();
    }

    /** What an agent is told for one job. */
    public Task task(Job job, List<Signal> signals, @Nullable PipelineFailed failure, Duration age) {
        return new Task(
                job,
                id,
                round.number(),
                round.base(),
                cause.root(),
                cause.category(),
                signals,
                failure,
                round.issues(),
                cause.reproduced(),
                result == null ? List.of() : result.changes(),
                heard.retries(),
                age,
                heard.guidance());
    }

    /** Equal for as long as there is nothing new to tell people; empty when there is nothing to tell yet, or at all. */
    public Optional<String> news() {
        if (result == null || stage.isActive() || stage == Stage.HELD || stage == Stage.ABSORBED) {
            return Optional.empty();
        }
        return switch (IncidentKind.of(id)) {
            case INCIDENT, LESSON -> Optional.of(digestOf(result));
            case MIGRATION -> Optional.of(Digest.of(stage + cause.summary()));
            // Its migration speaks for it.
            case SCRIPT -> Optional.empty();
        };
    }

    private String digestOf(Result result) {
        List<String> causes = round.issues().stream()
                .map(issue -> issue.finding().marker())
                .sorted()
                .toList();
        return Digest.of(List.of(stage, result.outcome(), String.valueOf(result.proof()), causes)
                .toString());
    }
}
