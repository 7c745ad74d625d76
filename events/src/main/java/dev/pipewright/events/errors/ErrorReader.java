package dev.pipewright.events.errors;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.Rule.Match;
import dev.pipewright.events.errors.Rule.Strength;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the cause in an error message, a stack trace or a whole log. */
public final class ErrorReader {
    private static final int MAX_LINE = 300;
    private static final int LEAD_IN = 80;
    /** How many lines from the cause a name may be found. */
    private static final int NEARBY = 6;

    /** Within a line the earliest match wins, because what follows it is usually quoted data or advice. */
    private static final Comparator<Match> MOST_TELLING_LAST = Comparator.comparingInt(
                    (Match match) -> match.line().cause())
            .thenComparingInt(match -> -match.line().number())
            .thenComparingInt(match -> -match.start())
            .thenComparingInt(Match::end);

    private ErrorReader() {}

    public static Reading read(String text) {
        List<LogLine> lines = Log.lines(text);
        List<Trial> trials = Trial.on(lines);
        if (lines.size() > 1
                && trials.stream()
                        .noneMatch(trial -> trial.isExact() && trial.match().isPresent())) {
            Trial.on(Log.unwrapped(lines)).stream().filter(Trial::isExact).forEach(trials::add);
        }
        return cause(trials)
                .map(cause -> new Reading(
                        cause.rule().category(),
                        name(cause, trials, Rule.COLUMN, Match::column),
                        name(cause, trials, Rule.RELATION, Match::relation),
                        excerpt(cause.line().text(), cause.start())))
                .orElseGet(() -> new Reading(Category.UNKNOWN, null, null, excerpt(likeliestLine(lines), 0)));
    }

    /** A text's lines without colour codes; of a long text, only those near a mention of trouble, and the last. */
    public static List<String> linesWorthReading(String text) {
        return Log.bounded(Log.pieces(text));
    }

    /** Whether the text holds an engine's message or error class, and not just words that such messages use. */
    public static boolean recognises(String text) {
        return Trial.on(Log.lines(text)).stream()
                .anyMatch(trial -> trial.line().role() != LogLine.Role.ECHO
                        && trial.rule().strength().compareTo(Strength.GENERAL) >= 0
                        && trial.match().isPresent());
    }

    static List<Match> matches(List<LogLine> lines) {
        return Trial.on(lines).stream().flatMap(trial -> trial.match().stream()).toList();
    }

    /** The most telling of the most trusted matches. */
    private static Optional<Match> cause(List<Trial> trials) {
        List<Match> matches = new ArrayList<>();
        for (int trust = Trial.MOST_TRUST; trust > 0 && matches.isEmpty(); trust--) {
            for (Trial trial : trials) {
                if (trial.trust() == trust) {
                    trial.match().ifPresent(matches::add);
                }
            }
        }
        return matches.stream().max(MOST_TELLING_LAST);
    }

    /** The cause's own name, or the nearest that a match of the same category gives. */
    private static @Nullable String name(
            Match cause, List<Trial> trials, String placeholder, Function<Match, @Nullable String> part) {
        String name = part.apply(cause);
        int nearest = name == null ? NEARBY + 1 : 0;
        for (Trial trial : trials) {
            int distance = Math.abs(trial.line().number() - cause.line().number());
            if (distance < nearest
                    && trial.rule().category() == cause.rule().category()
                    && trial.rule().reports(placeholder)) {
                String found = trial.match().map(part).orElse(null);
                if (found != null) {
                    name = found;
                    nearest = distance;
                }
            }
        }
        return name;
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
