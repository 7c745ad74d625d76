package dev.pipewright.agents.drift;

import dev.pipewright.agents.drift.ColumnDrift.Verdict;
import dev.pipewright.agents.spellings.Family;
import dev.pipewright.agents.spellings.NullPlaceholder;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Signs that a column which can be read is nevertheless damaged, so that no fix should be built on it. */
record ValueAlarms(Days days, Pairs pairs) {
    private static final double NEW_NULL_SHARE = 0.05;
    private static final double NULLED_SHARE = 0.2;
    private static final int SHIFT_FACTOR = 50;
    private static final int ROWS_FOR_A_MEDIAN = 10;
    private static final int ROWS_FOR_A_PATTERN = 4;
    private static final int DAYS_OF_LEEWAY = 400;
    private static final Pattern KEY_NAME = Pattern.compile("(?i:(.*_)?(id|key))|.*[a-z]I[dD]");

    /** Fetches in a few queries what would take several for each of these columns. */
    void prefetch(List<ColumnReading> readings) {
        List<ColumnReading> measures =
                readings.stream().filter(ValueAlarms::isMeasure).toList();
        pairs.added().prefetch(measures.stream().map(ColumnReading::today).flatMap(Sizes::aggregates));
        if (pairs.added().count("true") >= ROWS_FOR_A_PATTERN) {
            days.goodRows().prefetch(measures.stream().map(ColumnReading::good).flatMap(Sizes::aggregates));
        }
    }

    Optional<ColumnDrift> lost(ColumnReading reading) {
        long nulls = days.countToday(reading.today() + " is null");
        long nulled = nulls == 0 || pairs.agreeing(reading) == pairs.size()
                ? 0
                : pairs.count(reading.good() + " is not null and " + reading.today() + " is null");
        boolean neverNull = days.good().rows() > 0 && days.nullsBefore(reading.before()) == 0;
        boolean isKey = KEY_NAME.matcher(reading.before().name()).matches();
        if (neverNull
                && nulls > 0
                && (isKey || nulls >= NEW_NULL_SHARE * days.today().rows())) {
            return alarm(
                    reading, Verdict.LOST, "It had no nulls, and is now null on " + Words.count(nulls, "row") + ".");
        }
        if (stoppedArriving(reading)) {
            return alarm(reading, Verdict.LOST, "It was seldom null, and no new row has a value.");
        }
        return nulled > 0 && nulled > NULLED_SHARE * pairs.count(reading.good() + " is not null")
                ? alarm(reading, Verdict.LOST, "It is now null on " + Words.count(nulled, "row") + " that had a value.")
                : Optional.empty();
    }

    /** New rows often wait for a time to be filled in, so times are left out; so are columns that need no fix. */
    private boolean stoppedArriving(ColumnReading reading) {
        return !reading.isUntouched()
                && !Family.of(reading.before()).isTime()
                && days.nullsBefore(reading.before())
                        <= NULLED_SHARE * days.good().rows()
                && pairs.added().count("true") >= ROWS_FOR_A_PATTERN
                && pairs.added().count(reading.today() + " is not null") == 0;
    }

    /** New rows on another scale: shared rows cannot show a unit that changed on new rows alone. */
    Optional<ColumnDrift> shifted(ColumnReading reading) {
        if (!isMeasure(reading)) {
            return Optional.empty();
        }
        Sizes later = Sizes.of(pairs.added(), reading.today());
        if (later.count() < ROWS_FOR_A_PATTERN) {
            return Optional.empty();
        }
        Sizes earlier = Sizes.of(days.goodRows(), reading.good());
        boolean apart = later.low() > earlier.high() || later.high() < earlier.low();
        return (later.median() > earlier.median() * SHIFT_FACTOR || later.median() * SHIFT_FACTOR < earlier.median())
                        && (later.count() >= ROWS_FOR_A_MEDIAN || apart)
                ? alarm(
                        reading,
                        Verdict.UNEXPLAINED,
                        "Its new rows are over " + SHIFT_FACTOR
                                + " times off the scale of the old ones, and no shared row shows why.")
                : Optional.empty();
    }

    static boolean isMeasure(ColumnReading reading) {
        return Family.of(reading.before()).isNumber() && !RowMatcher.isNamedLikeKey(reading.before());
    }

    /** Many numbers read as a time in some unit. Where only new rows have them, they must come out near the old times. */
    boolean isOutOfTime(ColumnReading reading) {
        if (!reading.hasStep("epoch-time")
                || Family.of(reading.from()).isTime()
                || Family.of(reading.before()).isNumber()
                || pairs.any(reading.raw() + "::varchar not like '____-__-__%'")) {
            return false;
        }
        String day = "epoch(try_cast(%s as timestamp)) / 86400";
        double first = days.goodRows().figure("min(" + day.formatted(reading.good()) + ")");
        double last = days.goodRows().figure("max(" + day.formatted(reading.good()) + ")");
        double leeway = Math.max(DAYS_OF_LEEWAY, last - first);
        return pairs.added().figure("min(" + day.formatted(reading.today()) + ")") < first - leeway
                || pairs.added().figure("max(" + day.formatted(reading.today()) + ")") > last + leeway;
    }

    /** Some rows converted and others not: nothing in a row says which it is. */
    Optional<ColumnDrift> mixed(ColumnReading plain, List<ColumnReading> conversions) {
        String differs = "not " + plain.agrees();
        long differing = pairs.size() - pairs.agreeing(plain);
        return differing < 3
                ? Optional.empty()
                : conversions.stream()
                        .filter(other -> !other.isPlain()
                                && !other.isCosmetic()
                                && !other.steps().get(0).knownIssue().equals(NullPlaceholder.ID))
                        .filter(other -> pairs.count(differs + " and " + other.agrees()) >= 0.8 * differing)
                        .findFirst()
                        .flatMap(other -> alarm(
                                plain,
                                Verdict.UNEXPLAINED,
                                "On %s it %s, and on the others it is as before."
                                        .formatted(
                                                Words.count(differing, "row"),
                                                other.steps().get(0).change())));
    }

    private static Optional<ColumnDrift> alarm(ColumnReading reading, Verdict verdict, String evidence) {
        return Optional.of(ColumnDrift.unreadable(reading.before(), verdict, evidence));
    }
}
