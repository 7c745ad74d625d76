package dev.pipewright.orchestrator.reports;

import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A migration as it stands, for the report and the pages.
 *
 * @param id of its incident
 * @param commit of the default branch, as it was validated
 * @param results by node; a script without one is waiting
 * @param branch that holds all proven fixes; null while there is none
 * @param approval the plan's open request; null unless work waits for it
 * @param incidents by node, the id of the incident where a person reviews a script's fix or takes up its escalation
 */
public record MigrationView(
        String id,
        String project,
        String commit,
        Plan plan,
        Map<String, Validation> results,
        @Nullable String branch,
        @Nullable Approval approval,
        Map<String, String> incidents) {
    /** {@code commit} is the request's, which an approval must name. */
    public record Approval(String incident, String commit) {}

    public MigrationView {
        results = Map.copyOf(results);
        incidents = Map.copyOf(incidents);
    }

    public Validation of(String node) {
        return results.getOrDefault(node, Validation.of(Status.WAITING, ""));
    }
}
