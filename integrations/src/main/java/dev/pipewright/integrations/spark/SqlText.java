package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Spark SQL as tokens, without space and comments. Positions count tokens, and one out of range reads as empty. */
final class SqlText {
    private static final Pattern TOKEN = Pattern.compile(
            "(?sU)(--[^\\r\\n]*+|/\\*.*?\\*/|\\s++)|[rR]'[^']*+'|'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\""
                    + "|`(?:[^`]++|``)*+`|(?:\\w++|\\$\\{[^}]*+\\}|\\$++\\w)++|.");
    private static final Pattern NAME = Pattern.compile("(?sU)[\\w`$].*(?<!')");

    /** The positions from {@code start} up to {@code end}. */
    record Range(int start, int end) {}

    /** {@code after} is the position that follows the name. */
    record Named(TableName name, int after) {}

    private final String text;
    private final List<MatchResult> tokens;

    SqlText(String text) {
        this.text = text;
        this.tokens = TOKEN.matcher(text)
                .results()
                .filter(token -> token.group(1) == null)
                .toList();
    }

    static String quoted(String name) {
        return "`" + name.replace("`", "``") + "`";
    }

    static String literal(String value) {
        return "'" + value.replaceAll("['\\\\]", "\\\\$0").replace("\n", "\\n").replace("\r", "\\r") + "'";
    }

    String text() {
        return text;
    }

    int end() {
        return tokens.size();
    }

    String token(int at) {
        return at >= 0 && at < end() ? tokens.get(at).group() : "";
    }

    String word(int at) {
        return token(at).toUpperCase(Locale.ROOT);
    }

    boolean is(int at, String... words) {
        return Stream.of(words).anyMatch(token(at)::equalsIgnoreCase);
    }

    boolean isName(int at) {
        return NAME.matcher(token(at)).matches();
    }

    String unquoted(int at) {
        return token(at).replaceAll("^[`'\"]|[`'\"]$", "").replace("``", "`");
    }

    /** Whether nothing stands between this token and the next. */
    boolean touchesNext(int at) {
        return at >= 0
                && at + 1 < end()
                && tokens.get(at).end() == tokens.get(at + 1).start();
    }

    int skip(int from, String... words) {
        int at = from;
        while (is(at, words)) {
            at++;
        }
        return at;
    }

    int closing(int opening) {
        int depth = 0;
        for (int at = opening; at < end(); at++) {
            depth += is(at, "(") ? 1 : is(at, ")") ? -1 : 0;
            if (depth == 0) {
                return at;
            }
        }
        return end();
    }

    /** The positions outside parentheses and CASE. */
    List<Integer> outermost(int start, int end) {
        List<Integer> found = new ArrayList<>();
        int cases = 0;
        for (int at = start; at < end; at = (is(at, "(") ? closing(at) : at) + 1) {
            cases += is(at, "CASE") ? 1 : 0;
            if (cases == 0) {
                found.add(at);
            } else if (is(at, "END")) {
                cases--;
            }
        }
        return found;
    }

    /** The first of these words at the outermost level; {@code end} when there is none. */
    int find(int start, int end, String... words) {
        return outermost(start, end).stream()
                .filter(at -> is(at, words))
                .findFirst()
                .orElse(end);
    }

    List<Range> split(int start, int end, String separator) {
        return between(
                start,
                outermost(start, end).stream().filter(at -> is(at, separator)).toList(),
                end);
    }

    /** The two sides of each {@code column = value} in a list. */
    Map<String, String> assignments(int start, int end) {
        Map<String, String> values = new LinkedHashMap<>();
        for (Range item : split(start, end, ",")) {
            int equals = find(item.start(), item.end(), "=");
            if (equals < item.end()) {
                values.put(unquoted(equals - 1), slice(equals + 1, item.end()));
            }
        }
        return values;
    }

    /** A parenthesis left open spoils only its own statement. */
    List<Range> statements() {
        return between(
                0, IntStream.range(0, end()).filter(at -> is(at, ";")).boxed().toList(), end());
    }

    private static List<Range> between(int start, List<Integer> cuts, int end) {
        List<Range> ranges = new ArrayList<>();
        int from = start;
        for (int cut : cuts) {
            ranges.add(new Range(from, cut));
            from = cut + 1;
        }
        ranges.add(new Range(from, end));
        ranges.removeIf(range -> range.start() >= range.end());
        return ranges;
    }

    Span span(Range range) {
        return new Span(
                tokens.get(range.start()).start(),
                tokens.get(Math.min(range.end(), end()) - 1).end());
    }

    String slice(int start, int end) {
        return start < Math.min(end, end()) ? span(new Range(start, end)).in(text) : "";
    }

    /** On the lines that it had, so that the engine's line numbers hold. */
    String inPlace(int start, int end) {
        return start >= end()
                ? ""
                : "\n".repeat(span(new Range(start, start + 1)).line(text) - 1) + slice(start, end);
    }

    /** The parts of the dotted name that starts here; none if there is none. */
    List<String> parts(int start) {
        List<String> parts = new ArrayList<>();
        for (int at = start; isName(at) && (at == start || is(at - 1, ".")); at += 2) {
            parts.add(unquoted(at));
        }
        return parts;
    }

    Named name(int at) {
        if (is(at, "IDENTIFIER") && is(at + 1, "(")) {
            List<Integer> pieces = IntStream.range(at + 2, closing(at + 1))
                    .filter(piece -> !is(piece, "|"))
                    .boxed()
                    .toList();
            if (pieces.stream().noneMatch(this::isName)) {
                return new Named(
                        TableName.of(pieces.stream().map(this::unquoted).collect(Collectors.joining())),
                        closing(at + 1) + 1);
            }
        }
        List<String> parts = parts(at);
        return new Named(TableName.of(parts), at + Math.max(0, 2 * parts.size() - 1));
    }

    /** The ranges must not overlap. */
    String edited(Map<Range, String> edits) {
        StringBuilder result = new StringBuilder(text);
        edits.keySet().stream()
                .sorted(Comparator.comparingInt(Range::start).reversed())
                .forEach(range ->
                        result.replace(span(range).start(), span(range).end(), requireNonNull(edits.get(range))));
        return result.toString();
    }
}
