package dev.pipewright.agents.reasoning;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.Turn;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Optional;

/** The only things that a model can do in one conversation. Every answer is masked and bounded. */
record Toolbox(List<Tool> tools, Disclosure disclosure, int longestAnswer) {
    /** {@code failed} when the call was mistaken or refused. */
    record Answer(String text, boolean failed) {}

    Answer call(Turn.Call call) {
        Optional<Tool> tool =
                tools.stream().filter(one -> one.name().equals(call.tool())).findFirst();
        if (tool.isEmpty()) {
            return failure("There is no such tool. Yours are: "
                    + Words.list(tools.stream().map(Tool::name).toList()));
        }
        try {
            return new Answer(bounded(tool.get().action().apply(call.arguments())), false);
        } catch (BadInputException | OutsideFailureException e) {
            return failure(String.valueOf(e.getMessage()));
        }
    }

    private Answer failure(String message) {
        return new Answer(bounded("Error: " + message), true);
    }

    private String bounded(String text) {
        return Words.shorten(disclosure.apply(text), longestAnswer);
    }
}
