package dev.pipewright.integrations.model;

import java.util.List;

/** One message of a conversation with a model. */
public sealed interface Turn {
    record Instructions(String text) implements Turn {}

    record Question(String text) implements Turn {}

    /** Token counts are zero where the endpoint gives none. */
    record Reply(String text, List<Call> calls, long tokensIn, long tokensOut) implements Turn {
        public Reply {
            calls = List.copyOf(calls);
        }
    }

    record ToolAnswer(Call call, String text) implements Turn {}

    /** {@code arguments} should be a JSON object, and may be anything. */
    record Call(String id, String tool, String arguments) {}
}
