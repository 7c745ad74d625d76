package dev.pipewright.integrations.text;

import dev.pipewright.events.errors.ErrorValues;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Values from a table's rows are written {@code ‹so›} in every sentence, which lets them be masked on the way out. */
public final class RowValues {
    /** A sentence that was shortened may have lost the closing mark; a value never goes on past its line. */
    private static final Pattern MARKED = Pattern.compile("‹[^‹›]*+›|‹[^›\\n]*+›?");

    private RowValues() {}

    public static String mark(String value) {
        return "‹"
                + value.replace('‹', '<').replace('›', '>').replace("\r", "\\r").replace("\n", "\\n") + "›";
    }

    /** Marks whatever may be a row's value in an error, a log or an alert's message. Marks that it came with stay marks. */
    public static String markIn(String text) {
        return ErrorValues.replace(text, RowValues::markOnce);
    }

    /** Marks all but the engines' own words and the names that pass the test, which is asked in lower case. */
    public static String markAllBut(String text, Predicate<String> isName) {
        return ErrorValues.replaceAllBut(text, isName, RowValues::markOnce);
    }

    /** As {@link Words#shorten}, and closes a mark that is cut, so that what is written after it is not masked too. */
    public static String shorten(String text, int length) {
        String cut = Words.shorten(text, length);
        return cut.lastIndexOf('‹') > cut.lastIndexOf('›') ? cut + "›" : cut;
    }

    static String mask(String text) {
        return MARKED.matcher(text).replaceAll("‹masked›");
    }

    private static String markOnce(String value) {
        return mark(value.replace("‹", "").replace("›", ""));
    }
}
