package dev.pipewright.agents.proof;

import dev.pipewright.integrations.files.Tree;

/**
 * A proposed fix.
 *
 * @param undone the unpatched code with only the fix's undoing of a bad commit applied. A hint, which the gate verifies
 */
public record Patch(Tree code, Tree undone) {
    /** The gate replays both trees, so neither may be a way out of the sandbox for the other. */
    public Patch {
        if (code.isUntrusted() || undone.isUntrusted()) {
            code = code.asUntrusted();
            undone = undone.asUntrusted();
        }
    }
    /** A patch of unknown making, such as a person's. */
    public static Patch of(Tree code) {
        return new Patch(code, code);
    }
}
