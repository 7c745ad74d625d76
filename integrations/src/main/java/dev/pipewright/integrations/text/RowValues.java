package dev.pipewright.integrations.text;

import java.util.regex.Pattern;

/** Values from a table's rows are written {@code ‹so›} in every sentence, which lets them be masked on the way out. */
public final class RowValues {
    /** A sentence that was shortened may have lost the closing mark. */
    private static final Pattern MARKED = Pattern.compile("‹[^›]*›?");

    private RowValues() {}

    public static String mark(String value) {
        return "‹" + value.replace('‹', '<').replace('›', '>') + "›";
    }

    static String mask(String text) {
        return MARKED.matcher(text).replaceAll("‹masked›");
    }
}
