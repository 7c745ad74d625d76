package dev.pipewright.integrations.dbt;

import java.util.List;
import java.util.regex.Pattern;

/** Finds what a model says about how it is built. */
public final class ConfigCalls {
    private static final Pattern COMMENT = Pattern.compile("(?s)\\{#.*?#}");
    private static final Pattern CALL = Pattern.compile("\\bconfig\\s*(?:\\.\\s*set\\s*)?\\(");

    private ConfigCalls() {}

    /** Each {@code config(...)} call, without the space between its arguments. */
    public static List<String> in(String model) {
        String text = COMMENT.matcher(model).replaceAll("");
        return CALL.matcher(text)
                .results()
                .map(call -> arguments(text, call.end()))
                .toList();
    }

    private static String arguments(String text, int start) {
        StringBuilder arguments = new StringBuilder();
        char quote = 0;
        int depth = 1;
        boolean escaped = false;
        for (int at = start; at < text.length() && depth > 0; at++) {
            char next = text.charAt(at);
            if (quote != 0) {
                quote = next == quote && !escaped ? 0 : quote;
                escaped = next == '\\' && !escaped;
            } else if (next == '\'' || next == '"') {
                quote = next;
            } else if (next == '(' || next == ')') {
                depth += next == '(' ? 1 : -1;
            }
            if (quote != 0 || !Character.isWhitespace(next)) {
                arguments.append(next);
            }
        }
        return arguments.toString();
    }
}
