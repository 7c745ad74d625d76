package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.run.PlannedScript;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import java.util.List;
import java.util.stream.Stream;

/**
 * A script's progress through one pass over its migration. Pure, and it knows no other script, so a step costs the same however many there are.
 *
 * @param waitingFor how many of the scripts that it reads have not had their turn
 * @param blockedBy the first few of the scripts above it that hand nothing on
 */
public record Turn(String node, Status status, int waitingFor, List<String> blockedBy) {
    private static final int MAX_BLOCKERS = 12;

    public Turn {
        blockedBy = List.copyOf(blockedBy);
    }

    public static Turn first(PlannedScript script) {
        return new Turn(script.node(), Status.WAITING, script.after().size(), List.of());
    }

    /** A script that it reads has had its turn, and gives these {@link #blockers}. */
    public Turn after(List<String> blockers) {
        List<String> all = Stream.concat(blockedBy.stream(), blockers.stream())
                .distinct()
                .sorted()
                .limit(MAX_BLOCKERS)
                .toList();
        return new Turn(node, waitingFor == 1 && !all.isEmpty() ? Status.BLOCKED : status, waitingFor - 1, all);
    }

    public Turn started() {
        return new Turn(node, Status.RUNNING, waitingFor, blockedBy);
    }

    public Turn settled(ScriptOutcome outcome) {
        return new Turn(node, outcome.validation().status(), waitingFor, blockedBy);
    }

    /** A reader that has a legacy output was validated on its rows. That settles a script that ran and has none. */
    public Turn vouchedFor() {
        return status == Status.BLOCKED && blockedBy.isEmpty()
                ? new Turn(node, Status.MATCHES, waitingFor, blockedBy)
                : this;
    }

    /** What keeps its readers from running, once it has had its turn. */
    public List<String> blockers(boolean handsOnOutputs) {
        if (!blockedBy.isEmpty()) {
            return blockedBy;
        }
        return handsOnOutputs ? List.of() : List.of(node);
    }
}
