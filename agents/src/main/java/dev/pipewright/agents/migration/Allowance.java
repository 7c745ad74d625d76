package dev.pipewright.agents.migration;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.time.Instant;

/** What is left of one search's effort. */
final class Allowance {
    private final Effort effort;
    private final Trials trials;
    private final Instant deadline;
    private final int trialsAtStart;
    private int trialsAtProgress;
    private int detours;

    Allowance(Effort effort, Trials trials) {
        this.effort = effort;
        this.trials = trials;
        this.deadline = Instant.now().plus(effort.time());
        this.trialsAtStart = trials.count();
    }

    boolean covers(int rank) {
        return rank <= effort.horizon();
    }

    void renewPatience() {
        trialsAtProgress = trials.count();
    }

    void renewDetours() {
        detours = 0;
    }

    void spendDetour() {
        detours++;
    }

    boolean hasDetoursLeft() {
        return detours < effort.detours();
    }

    /** The limit that ends the search, as it completes "stopped at …"; empty while there is none. */
    String limitReached() {
        if (Thread.currentThread().isInterrupted()) {
            throw new OutsideFailureException("The search was interrupted");
        }
        if (trials.count() - trialsAtStart >= effort.trials()) {
            return "its limit of " + Words.count(effort.trials(), "trial");
        }
        if (trials.count() - trialsAtProgress >= effort.patience()) {
            return "its limit of " + Words.count(effort.patience(), "trial") + " in a row that come no closer";
        }
        return Instant.now().isAfter(deadline)
                ? "its limit of " + Words.count(effort.time().toMinutes(), "minute")
                : "";
    }

    /** The same for the limit that only narrows it. */
    String detourLimitReached() {
        return hasDetoursLeft()
                ? ""
                : "its limit of " + Words.count(effort.detours(), "combination")
                        + " of changes that come no closer alone";
    }
}
