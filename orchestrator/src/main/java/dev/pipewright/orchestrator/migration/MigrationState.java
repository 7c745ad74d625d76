package dev.pipewright.orchestrator.migration;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.migration.Validation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A migration as the command line, the API, the pages and the report read it.
 *
 * @param base the commit of the default branch that the plan or the results are for; null until that is read
 * @param plan empty until the first is written
 * @param branch holds every proven fix; null when there is none, and while a pass is under way
 * @param requestCommit what an approval of its open request, the plan or the fixes, must name; null when none can be approved
 * @param scripts in the order of the plan; none before the first pass
 */
public record MigrationState(
        String id,
        String project,
        Phase phase,
        String summary,
        @Nullable String base,
        Plan plan,
        String approvedBy,
        @Nullable String branch,
        @Nullable String requestCommit,
        List<Script> scripts) {
    public enum Phase {
        PLANNING,
        AWAITING_APPROVAL,
        /** The plan was declined. */
        DECLINED,
        RUNNING,
        /** Every script has had its turn. Some may be left to people. */
        DONE,
        /** The repository is no migration that can be validated; the summary says why. */
        REFUSED,
        /** We could not do our own work; the summary says why. */
        FAILED;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * One script, or a mapping that a model drafts.
     *
     * @param blockedBy the escalated scripts that it waits for
     * @param caseId under which its issues, its branches and any request of its own are; null if it never needed work
     * @param failed whether it is escalated because we could not do our own work
     * @param redoneIn the last round of the migration in which it was run; 0 when it has not had its turn
     */
    public record Script(
            String node,
            String path,
            Validation validation,
            List<String> blockedBy,
            @Nullable String caseId,
            boolean failed,
            int redoneIn) {
        public Script {
            blockedBy = List.copyOf(blockedBy);
        }
    }

    public MigrationState {
        scripts = List.copyOf(scripts);
    }

    /** By node, in the order of the plan. */
    public Map<String, Validation> results() {
        Map<String, Validation> results = new LinkedHashMap<>();
        scripts.forEach(script -> results.put(script.node(), script.validation()));
        return results;
    }
}
