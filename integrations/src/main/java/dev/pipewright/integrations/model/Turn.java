package dev.pipewright.integrations.model;

import java.util.List;

/** One message of a conversation with a model. */
public sealed interface Turn {
    record Instructions(String text) implements Turn {}

    record Question(String text) implements Turn {}

    /**
     * Token counts are zero where the endpoint gives none.
     *
     * @param flaw why there is no text and no call, such as "refused to answer"; otherwise empty
     */
    record Reply(String text, List<Call> calls, long tokensIn, long tokensOut, String flaw) implements Turn {
        public Reply {
            calls = List.copyOf(calls);
        }

        public Reply(String text, List<Call> calls, long tokensIn, long tokensOut) {
            this(text, calls, tokensIn, tokensOut, "");
        }
    }

    record ToolAnswer(Call call, String text) implements Turn {}

    /**
     * A call of a tool.
     *
     * @param arguments should be a JSON object, and may be anything
     * @param original for a reply's first call, the endpoint's whole answer, parts of which have to be sent back; else empty
     */
    record Call(String id, String tool, String arguments, String original) {
        public Call(String id, String tool, String arguments) {
            this(id, tool, arguments, "");
        }

        /** Tokens are estimated from this, so it leaves out the original. */
        @Override
        public String toString() {
            return "Call[id=" + id + ", tool=" + tool + ", arguments=" + arguments + "]";
        }
    }
}
