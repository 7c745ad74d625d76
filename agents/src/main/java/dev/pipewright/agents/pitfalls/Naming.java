package dev.pipewright.agents.pitfalls;

import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What the rules for SQL and for DataFrames read from names. That may rank alternatives, and never proves one. */
public final class Naming {
    private static final Pattern COUNTER = Pattern.compile(
            "(?i)(^|_)(seq|sequence|version|ver|rev|revision|row|rownum|line|ord|order|pos|position|prio|priority|rank|arrival|idx)(_?(no|nr|nbr|num|number))?$|(^|_)seq_");
    private static final Pattern IDENTIFIER = Pattern.compile("(?i)(^|_)(id|key|sk|no|nr|nbr|num|number)$");
    private static final Pattern TIME = Pattern.compile(
            "(?i)(^|_)(date|dt|ts|time|timestamp|tstmp|dttm|at|on|from|since|day|year|effective|updated|loaded)(_|$)");

    private Naming() {}

    public static boolean isCounter(String column) {
        return COUNTER.matcher(column).find();
    }

    public static boolean isIdentifier(String column) {
        return IDENTIFIER.matcher(column).find();
    }

    public static boolean isTime(String column) {
        return TIME.matcher(column).find();
    }

    /** As a whole word, in any case. */
    public static boolean mentions(String text, String word) {
        return IntStream.rangeClosed(0, text.length() - word.length())
                .anyMatch(at -> text.regionMatches(true, at, word, 0, word.length())
                        && !isInWord(text, at - 1)
                        && !isInWord(text, at + word.length()));
    }

    private static boolean isInWord(String text, int at) {
        return at >= 0 && at < text.length() && (Character.isLetterOrDigit(text.charAt(at)) || text.charAt(at) == '_');
    }
}
