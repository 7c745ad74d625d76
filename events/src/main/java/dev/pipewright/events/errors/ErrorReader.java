package dev.pipewright.events.errors;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.Rule.Match;
import dev.pipewright.events.errors.Rule.Strength;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the cause in an error message, a stack trace or a whole log. */
public final class ErrorReader {
    private static final int MAX_LINE = 300;
    private static final int LEAD_IN = 80;
    /** How many lines from the cause a name may be found. */
    private static final int NEARBY = 6;

    /** Within a line the earliest match wins, because what follows it is usually quoted data or advice. */
    private static final Comparator<Match> MOST_TELLING_LAST = Comparator.comparingInt(ErrorReader::trust)
            .thenComparingInt(match -> match.line().cause())
            .thenComparingInt(match -> -match.line().number())
            .thenComparingInt(match -> -match.start())
            .thenComparingInt(Match::end);

    private ErrorReader() {}

    public static Reading read(String text) {
        List<LogLine> lines = Log.lines(text);
        List<Match> matches = matches(lines);
        if (matches.stream().noneMatch(ErrorReader::isExact)) {
            matches(Log.unwrapped(lines)).stream().filter(ErrorReader::isExact).forEach(matches::add);
        }
        return matches.stream()
                .filter(match -> trust(match) > 0)
                .max(MOST_TELLING_LAST)
                .map(cause -> new Reading(
                        cause.rule().category(),
                        name(cause, matches, Match::column),
                        name(cause, matches, Match::relation),
                        excerpt(cause.line().text(), cause.start())))
                .orElseGet(() -> new Reading(Category.UNKNOWN, null, null, excerpt(likeliestLine(lines), 0)));
    }

    /** A text's lines without colour codes; of a long text, only those near a mention of trouble, and the last. */
    public static List<String> linesWorthReading(String text) {
        return Log.bounded(Log.pieces(text));
    }

    /** Whether the text holds an engine's message or error class, and not just words that such messages use. */
    public static boolean recognises(String text) {
        return matches(Log.lines(text)).stream()
                .anyMatch(match -> match.line().role() != LogLine.Role.ECHO
                        && match.rule().strength().compareTo(Strength.GENERAL) >= 0);
    }

    static List<Match> matches(List<LogLine> lines) {
        String whole = lines.stream().map(LogLine::lowerCase).collect(joining("\n"));
        List<Match> matches = new ArrayList<>();
        for (Rule rule : Rules.INDEX.candidates(whole)) {
            for (LogLine line : lines) {
                if (rule.mayMatch(line.lowerCase())) {
                    rule.match(line).ifPresent(matches::add);
                }
            }
        }
        return matches;
    }

    private static boolean isExact(Match match) {
        return match.rule().strength() == Strength.EXACT;
    }

    /** Zero for a match that cannot decide the category. */
    private static int trust(Match match) {
        int strength = switch (match.rule().strength()) {
            case DETAIL -> 0;
            case FALLBACK -> 2;
            case HINT -> 3;
            case GENERAL -> 5;
            case EXACT -> 7;
        };
        return switch (match.line().role()) {
            case MESSAGE -> strength;
            case ROUTINE -> Math.max(0, strength - 3);
            case ECHO -> isExact(match) ? 1 : 0;
        };
    }

    /** The cause's own name, or the nearest that a match of the same category gives. */
    private static @Nullable String name(Match cause, List<Match> matches, Function<Match, @Nullable String> part) {
        Function<Match, Integer> distance =
                match -> Math.abs(match.line().number() - cause.line().number());
        return Stream.concat(Stream.of(cause), matches.stream())
                .filter(match -> match.rule().category() == cause.rule().category())
                .filter(match -> part.apply(match) != null && distance.apply(match) <= NEARBY)
                .min(Comparator.comparing(distance))
                .map(part)
                .orElse(null);
    }

    /** The deepest line that reports a failure; when it is only a heading, the line under it. */
    private static String likeliestLine(List<LogLine> lines) {
        if (lines.isEmpty()) {
            return "";
        }
        LogLine best = lines.stream()
                .max(Comparator.comparing(LogLine::role)
                        .thenComparing(line -> Log.reportsFailure(line.text()))
                        .thenComparing(line -> !isHeading(line.text()))
                        .thenComparingInt(LogLine::cause)
                        .thenComparingInt(line -> -line.number()))
                .orElseThrow();
        boolean heading = isHeading(best.text()) && best.number() + 1 < lines.size();
        return heading ? lines.get(best.number() + 1).text() : best.text();
    }

    private static boolean isHeading(String line) {
        return line.endsWith(":") || line.endsWith(" Error") || line.contains(" Error in ") || line.endsWith("s]");
    }

    private static String excerpt(String written, int matchedAt) {
        String line = Secrets.redact(written);
        int causeAt = Math.min(matchedAt, line.length());
        int from = line.length() <= MAX_LINE || causeAt <= LEAD_IN
                ? 0
                : Math.min(causeAt, line.indexOf(' ', causeAt - LEAD_IN) + 1);
        String text = (from > 0 ? "…" : "") + line.substring(from);
        if (text.length() <= MAX_LINE) {
            return text;
        }
        int end = Character.isHighSurrogate(text.charAt(MAX_LINE - 2)) ? MAX_LINE - 2 : MAX_LINE - 1;
        return text.substring(0, end) + "…";
    }
}
