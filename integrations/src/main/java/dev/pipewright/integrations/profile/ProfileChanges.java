package dev.pipewright.integrations.profile;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.profile.ColumnProfile.ValuePattern;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells notable changes from a table's ordinary growth. */
record ProfileChanges(Profile before, Profile after, UnaryOperator<String> mark) {
    private static final double NOTABLE_ROW_CHANGE = 0.2;
    private static final double NOTABLE_SHARE = 0.05;
    private static final double NOTABLE_FACTOR = 5;
    private static final int DAYS_IN_A_YEAR = 365;

    List<String> sentences() {
        List<String> sentences = new ArrayList<>();
        if (Math.abs(after.rows() - before.rows()) > NOTABLE_ROW_CHANGE * before.rows()) {
            sentences.add("Rows went from %s to %s.".formatted(before.rows(), after.rows()));
        }
        for (ColumnProfile old : before.columns()) {
            after.column(old.name())
                    .ifPresentOrElse(
                            now -> sentences.addAll(changes(old, now)),
                            () -> sentences.add("Column %s is gone.".formatted(old.name())));
        }
        after.columns().stream()
                .filter(now -> before.column(now.name()).isEmpty())
                .forEach(now -> sentences.add("Column %s (%s) is new.".formatted(now.name(), typeName(now))));
        return sentences;
    }

    private List<String> changes(ColumnProfile old, ColumnProfile now) {
        if (before.rows() == 0 || after.rows() == 0) {
            return List.of();
        }
        return Stream.of(type(old, now), nulls(old, now), uniqueness(old, now), range(old, now), patterns(old, now))
                .flatMap(Optional::stream)
                .map(change -> "Column %s %s.".formatted(now.name(), change))
                .toList();
    }

    private static Optional<String> type(ColumnProfile old, ColumnProfile now) {
        return when(
                !typeName(old).equals(typeName(now)), "changed from %s to %s".formatted(typeName(old), typeName(now)));
    }

    /** An enum's full type lists its values. */
    private static String typeName(ColumnProfile column) {
        return column.type().startsWith("ENUM(") ? "ENUM" : column.type();
    }

    private Optional<String> nulls(ColumnProfile old, ColumnProfile now) {
        double was = (double) old.nulls() / before.rows();
        double is = (double) now.nulls() / after.rows();
        return when(
                Math.abs(is - was) >= NOTABLE_SHARE || (old.nulls() == 0 && now.nulls() > 0),
                "went from %s to %s null".formatted(percent(was), percent(is)));
    }

    private Optional<String> uniqueness(ColumnProfile old, ColumnProfile now) {
        long repeats = after.rows() - now.nulls() - now.distinct();
        return when(
                before.rows() > 1 && old.distinct() == before.rows() && repeats > 0,
                "was unique and now has %s repeated %s".formatted(repeats, repeats == 1 ? "value" : "values"));
    }

    private Optional<String> range(ColumnProfile old, ColumnProfile now) {
        boolean notable = numbersMoved(old, now) || datesMoved(old, now);
        return when(
                notable,
                "ranged from %s to %s and now from %s to %s"
                        .formatted(Stream.of(old.min(), old.max(), now.min(), now.max())
                                .map(String::valueOf)
                                .map(mark)
                                .toArray()));
    }

    private static boolean numbersMoved(ColumnProfile old, ColumnProfile now) {
        double was = Math.max(Math.abs(number(old.min())), Math.abs(number(old.max())));
        double is = Math.max(Math.abs(number(now.min())), Math.abs(number(now.max())));
        return is > was * NOTABLE_FACTOR
                || was > is * NOTABLE_FACTOR
                || (number(old.min()) >= 0 && number(now.min()) < 0);
    }

    /** Dates move forward by themselves, so only a step back or a leap is news. */
    private static boolean datesMoved(ColumnProfile old, ColumnProfile now) {
        double leap = Math.max(DAYS_IN_A_YEAR, day(old.max()) - day(old.min()));
        return day(now.max()) < day(old.max())
                || day(now.max()) > day(old.max()) + leap
                || day(now.min()) < day(old.min()) - leap;
    }

    private Optional<String> patterns(ColumnProfile old, ColumnProfile now) {
        if (now.patterns().isEmpty() || old.nulls() == before.rows()) {
            return Optional.empty();
        }
        if (old.patterns().isEmpty()) {
            return Optional.of("now has values shaped like " + shapes(now.patterns().stream()));
        }
        // A shape that is not among the few kept may still have been there, in the rows that those do not cover.
        long uncovered = before.rows()
                - old.nulls()
                - old.patterns().stream().mapToLong(ValuePattern::rows).sum();
        double least = uncovered == 0 ? 0 : (double) uncovered / before.rows() + NOTABLE_SHARE;
        Set<String> known = old.patterns().stream().map(ProfileChanges::outline).collect(Collectors.toSet());
        List<ValuePattern> fresh = now.patterns().stream()
                .filter(pattern -> !known.contains(outline(pattern)) && pattern.rows() > least * after.rows())
                .toList();
        double share = (double) fresh.stream().mapToLong(ValuePattern::rows).sum() / after.rows();
        return when(
                !fresh.isEmpty(),
                "has new values shaped like %s in %s of rows; it had %s"
                        .formatted(shapes(fresh.stream()), percent(share), shapes(old.patterns().stream())));
    }

    /** A number that gains a digit has not changed its format. */
    private static String outline(ValuePattern pattern) {
        return pattern.shape().replaceAll("9+", "9");
    }

    private String shapes(Stream<ValuePattern> patterns) {
        return patterns.limit(3)
                .map(pattern -> '"' + mark.apply(pattern.shape()) + '"')
                .collect(joining(", "));
    }

    private static String percent(double share) {
        return share > 0 && share < 0.01 ? "under 1%" : Math.round(share * 100) + "%";
    }

    /** NaN, which fails every comparison, for what is not a number. */
    private static double number(@Nullable String text) {
        try {
            return text == null ? Double.NaN : Double.parseDouble(text);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    private static double day(@Nullable String text) {
        try {
            return text == null
                    ? Double.NaN
                    : (double) LocalDate.parse(text.split(" ", 2)[0]).toEpochDay();
        } catch (DateTimeParseException e) {
            return Double.NaN;
        }
    }

    private static Optional<String> when(boolean notable, String change) {
        return notable ? Optional.of(change) : Optional.empty();
    }
}
