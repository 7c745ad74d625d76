package dev.pipewright.events.errors;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.LineValues.Caution;
import dev.pipewright.events.errors.Rule.Match;
import dev.pipewright.events.errors.Rule.Strength;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds what may be a value from a table's rows in an error or a log. Where in doubt, it is one. */
public final class ErrorValues {
    /** Engines print the offending row, or the rest of a value, on the lines below their message. */
    private static final int LINES_OF_DETAIL = 6;

    private static final Set<Category> ABOUT_DATA =
            EnumSet.of(Category.BAD_VALUE, Category.DUPLICATE_KEY, Category.NULL_VIOLATION);
    private static final Set<Category> ABOUT_NAMES = EnumSet.of(
            Category.MISSING_COLUMN,
            Category.MISSING_RELATION,
            Category.AMBIGUOUS_COLUMN,
            Category.SYNTAX_ERROR,
            Category.UNKNOWN_FUNCTION,
            Category.PERMISSION,
            Category.MISSING_INPUT);
    private static final Pattern ADVICE =
            Pattern.compile("(?i)\\s*+(?:hint: +perhaps|did you mean|candidate \\w++:|LINE \\d++:)");
    private static final Pattern FRAME = Pattern.compile(
            "\\s*+(?:at [\\w$./<>]++\\([\\w$. :]*+\\)|File \"[^\"]++\", line \\d++(?:, in \\S++)?)\\s*+");

    private ErrorValues() {}

    /** The text with each value, or run of values, put through {@code mark}. Names, counts and the message's words stay. */
    public static String replace(String text, UnaryOperator<String> mark) {
        StringBuilder out = new StringBuilder();
        Set<String> names = new HashSet<>();
        int detailLeft = 0;
        for (String line : lines(text)) {
            if (FRAME.matcher(line).matches()) {
                out.append(line);
                continue;
            }
            List<Match> matches = ErrorReader.matches(Log.lines(line));
            boolean aboutData = matches.stream()
                    .anyMatch(match -> ABOUT_DATA.contains(match.rule().category()));
            matches.stream()
                    .flatMap(match -> Stream.of(match.column(), match.relation()))
                    .filter(Objects::nonNull)
                    .forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
            Caution caution = caution(line, matches, aboutData, detailLeft > 0);
            detailLeft = aboutData ? LINES_OF_DETAIL : detailLeft - 1;
            out.append(new LineValues(line, caution, names::contains).replace(mark));
        }
        return out.toString();
    }

    /**
     * For the errors of code that may have been written to leak, and can word its errors as it likes: only the engines'
     * own words and the known names stay. {@code isName} is asked in lower case.
     */
    public static String replaceAllBut(String text, Predicate<String> isName, UnaryOperator<String> mark) {
        StringBuilder out = new StringBuilder();
        lines(text).forEach(line -> out.append(new LineValues(line, Caution.HOSTILE, isName).replace(mark)));
        return out.toString();
    }

    private static List<String> lines(String text) {
        return List.of(text.split("(?<=\n)"));
    }

    private static Caution caution(String line, List<Match> matches, boolean aboutData, boolean isDetail) {
        if (aboutData) {
            return Caution.DATA;
        }
        if (ADVICE.matcher(line).lookingAt()) {
            return Caution.NAMES;
        }
        if (isDetail) {
            return Caution.DATA;
        }
        return matches.stream()
                        .anyMatch(match -> ABOUT_NAMES.contains(match.rule().category())
                                && match.rule().strength().compareTo(Strength.GENERAL) >= 0)
                ? Caution.NAMES
                : Caution.PROSE;
    }
}
