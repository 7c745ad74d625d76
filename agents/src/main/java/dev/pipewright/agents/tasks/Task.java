package dev.pipewright.agents.tasks;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.events.Category;
import dev.pipewright.events.Signal;
import dev.pipewright.events.Signal.PipelineFailed;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A job with what an agent needs to know of its incident.
 *
 * @param round rises each time the incident is investigated afresh
 * @param base the commit of the default branch that this round works on; null until its work branch exists
 * @param signals the latest of each kind, oldest first
 * @param failure the latest failure of the root, else of any node
 * @param wasReproduced whether an earlier round saw the fault
 * @param changes what the offered fix does, a line each
 * @param age how long ago the incident was opened
 * @param guidance what reviewers wrote when they asked for another attempt, oldest first
 */
public record Task(
        Job job,
        String incident,
        int round,
        @Nullable String base,
        String root,
        Category category,
        List<Signal> signals,
        @Nullable PipelineFailed failure,
        List<TrackedIssue> issues,
        boolean wasReproduced,
        List<String> changes,
        Retries retries,
        Duration age,
        List<String> guidance) {
    public Task {
        guidance = List.copyOf(guidance);
        signals = List.copyOf(signals);
        issues = List.copyOf(issues);
        changes = List.copyOf(changes);
    }

    /** Without guidance. */
    public Task(
            Job job,
            String incident,
            int round,
            @Nullable String base,
            String root,
            Category category,
            List<Signal> signals,
            @Nullable PipelineFailed failure,
            List<TrackedIssue> issues,
            boolean wasReproduced,
            List<String> changes,
            Retries retries,
            Duration age) {
        this(
                job,
                incident,
                round,
                base,
                root,
                category,
                signals,
                failure,
                issues,
                wasReproduced,
                changes,
                retries,
                age,
                List.of());
    }

    public List<ModelConversion> conversions() {
        return issues.stream()
                .flatMap(issue -> issue.conversions().stream())
                .distinct()
                .toList();
    }

    public List<Finding> findings() {
        return issues.stream().map(TrackedIssue::finding).toList();
    }
}
