package dev.pipewright.agents.testing;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Pipeline;

/** The code as a model is editing it. Only existing models and macros can be touched, and they keep their line ends. */
final class Draft {

    private final Pipeline pipeline;
    private Tree code;

    Draft(Pipeline pipeline, Tree start) {
        this.pipeline = pipeline;
        this.code = start;
    }

    Tree code() {
        return code;
    }

    /** An empty {@code old} stands for the whole file. */
    void edit(String path, String old, String replacement) {
        if (!code.has(path) || !pipeline.isLogic(code, path)) {
            throw new BadInputException(
                    path + " is no model or macro of this pipeline; checks, settings and data cannot be edited");
        }
        code = code.withText(path, TextEdit.apply(path, code.text(path), old, replacement))
                .asUntrusted();
    }
}
