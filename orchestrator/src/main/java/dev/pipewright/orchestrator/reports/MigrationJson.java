package dev.pipewright.orchestrator.reports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.migration.Lead;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.orchestrator.migration.MigrationState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A migration as the API and the command line give it. These names are public; fields may only be added.
 *
 * @param branch holds every proven fix
 * @param commit of the default branch, which the results are for
 * @param requestCommit what an approval of its open request must name
 */
public record MigrationJson(
        @Nullable String branch,
        List<Script> scripts,
        String id,
        String project,
        MigrationState.Phase phase,
        String summary,
        @Nullable String commit,
        @JsonProperty("approved_by") String approvedBy,
        @JsonProperty("request_commit") @Nullable String requestCommit,
        List<Plan.Problem> problems) {
    /** {@code caseId} is the id under which its issues, its branches and any request of its own are. */
    public record Script(
            String node,
            Status status,
            String path,
            String summary,
            @JsonProperty("next_step") String nextStep,
            @JsonProperty("needs_review") boolean needsReview,
            @JsonProperty("by_model") boolean byModel,
            List<String> changes,
            @JsonProperty("blocked_by") List<String> blockedBy,
            List<Lead> findings,
            List<String> notes,
            @JsonProperty("case") @Nullable String caseId) {}

    public static MigrationJson of(MigrationState migration) {
        return new MigrationJson(
                migration.branch(),
                migration.scripts().stream().map(MigrationJson::of).toList(),
                migration.id(),
                migration.project(),
                migration.phase(),
                migration.summary(),
                migration.base(),
                migration.approvedBy(),
                migration.requestCommit(),
                migration.plan().problems());
    }

    private static Script of(MigrationState.Script script) {
        Validation result = script.validation();
        Validation.Fix fix = result.fix();
        return new Script(
                script.node(),
                result.status(),
                script.path(),
                result.summary(),
                result.nextStep(),
                result.needsReview(),
                fix != null && fix.byModel(),
                fix == null ? List.of() : fix.changes(),
                script.blockedBy(),
                result.findings(),
                result.notes(),
                script.caseId());
    }
}
