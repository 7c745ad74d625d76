package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;

/**
 * What is kept of a script from one pass to the next.
 *
 * @param page its documentation; empty when it was not run
 * @param committed its text on the default branch; empty when nothing is wrong with it
 * @param outputs names the folder of what it hands on to its readers; empty when there is nothing
 * @param pushed a digest of the text that a person had pushed for it; empty when there was none
 * @param failed whether it is escalated because we could not do our own work
 */
public record ScriptOutcome(
        Validation validation, String page, String committed, String outputs, String pushed, boolean failed) {
    public static ScriptOutcome notRun(String why, boolean failed) {
        return new ScriptOutcome(Validation.of(Status.ESCALATED, why), "", "", "", "", failed);
    }

    public boolean handsOnOutputs() {
        return !outputs.isEmpty();
    }

    /** Whether it has issues and branches. */
    public boolean hasCase() {
        return validation.status() == Status.FIXED || validation.status() == Status.ESCALATED;
    }
}
