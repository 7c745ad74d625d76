package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a script stands in the current pass.
 *
 * @param blockedBy the escalated scripts that it waits for
 * @param outcome of the last time that it had its turn, which may be in an earlier pass
 * @param redoneIn the last pass in which an earlier result could not be kept
 */
public record ScriptState(
        String node,
        String path,
        Status status,
        List<String> blockedBy,
        @Nullable ScriptOutcome outcome,
        int redoneIn) {
    public ScriptState {
        blockedBy = List.copyOf(blockedBy);
    }

    /** Whether its outcome is of this pass. */
    public boolean hadItsTurn() {
        return outcome != null && blockedBy.isEmpty() && status != Status.WAITING && status != Status.RUNNING;
    }

    public Validation validation() {
        if (outcome == null || !hadItsTurn()) {
            return Validation.of(status, whyThereIsNoResult());
        }
        return status == outcome.validation().status()
                ? outcome.validation()
                : Validations.restated(
                        outcome.validation(),
                        status,
                        "It has no legacy output of its own. A script that reads it gives the legacy output, which vouches for the columns and rows that are read.",
                        "");
    }

    private String whyThereIsNoResult() {
        if (status == Status.BLOCKED) {
            return "It waits for " + Words.list(blockedBy) + ", and goes on by itself when that is resolved.";
        }
        return status == Status.RUNNING ? "It is being validated." : "It waits for its turn.";
    }
}
