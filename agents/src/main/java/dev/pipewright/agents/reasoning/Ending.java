package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.text.Markdown;
import java.util.List;

/** How a conversation with a model ended. */
public sealed interface Ending {
    /** {@code text} is the last reply's, which may be empty. */
    record Done(String model, String text) implements Ending {}

    /**
     * It gave no result.
     *
     * @param why completes "because …"
     * @param trace what it did until then, a line a step; empty when it never answered
     */
    record Stopped(String why, List<String> trace) implements Ending {
        public Stopped {
            trace = List.copyOf(trace);
        }

        public static Stopped unused(String why) {
            return new Stopped(why, List.of());
        }

        /** For the report. */
        public String sentence() {
            return (trace.isEmpty() ? "No language model was used, because " : "The language model stopped, because ")
                    + why.replaceFirst("\\.$", "") + ".";
        }

        public Markdown explainIn(Markdown comment) {
            return comment.paragraph(sentence()).section("What the model did", trace);
        }
    }
}
