package dev.pipewright.agents.inspection;

import dev.pipewright.integrations.text.RowValues;
import java.util.regex.Pattern;

final class EngineText {
    private EngineText() {}

    static String forStrangers(String text) {
        return Pattern.compile("'[^'\\n]*'")
                .matcher(text)
                .replaceAll(value -> java.util.regex.Matcher.quoteReplacement(RowValues.mark(value.group())));
    }
}
