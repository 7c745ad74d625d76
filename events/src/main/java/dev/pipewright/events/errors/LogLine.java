package dev.pipewright.events.errors;

import com.google.re2j.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One cleaned line of an error text.
 *
 * @param cause rises with each exception that supersedes those printed before it
 */
record LogLine(int number, String text, String lowerCase, Role role, int cause) {
    /** What a line is, least telling first. */
    enum Role {
        /** Echoed SQL, or an engine's suggestion. */
        ECHO,
        /** Logged below error level, with no sign of a failure. */
        ROUTINE,
        MESSAGE
    }

    private static final Pattern NAMES = Pattern.compile("\"[\\w.$-]+\"|'[\\w.$-]+'|`[^`]+`"
            + "|(?i:\\b(?:column|field|table|relation|model|task|node|key)[ =]\\w+)|[\\w.-]*/[\\w./-]+");

    private static final Pattern QUOTES = Pattern.compile("^u'|[\"'`\\[\\]]");
    private static final Pattern EXPRESSION_ID = Pattern.compile("#\\d+L?$");

    /** A name from a line without its quotes, its qualifiers or the expression id that Spark appends. */
    static @Nullable String bareName(String written) {
        String name = QUOTES.matcher(written).replaceAll("");
        name = name.indexOf('#') < 0 ? name : EXPRESSION_ID.matcher(name).replaceFirst("");
        name = name.substring(name.lastIndexOf('.') + 1).strip();
        return name.isEmpty() ? null : name;
    }

    LogLine joinedTo(LogLine next) {
        return new LogLine(number, text + " " + next.text, lowerCase + " " + next.lowerCase, role, cause);
    }

    /** The text with quoted names and paths blanked, so that a column named timeout suggests nothing. */
    String withoutNames() {
        return NAMES.matcher(text).replaceAll("_");
    }
}
