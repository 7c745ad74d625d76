package dev.pipewright.agents.drift;

import dev.pipewright.agents.spellings.Family;
import dev.pipewright.integrations.data.Sql;
import java.util.List;
import java.util.Optional;

/** Shared rows show what a column was. These are signs that on new rows it has become something else. */
record NewRows(Days days, Pairs pairs) {
    private static final int ROWS_FOR_A_PATTERN = 4;
    private static final int ROWS_FOR_A_SCALE = 10;
    private static final int ROWS_PER_CODE = 5;
    private static final int SCALE_FACTOR = 8;
    private static final double RARE_SHARE = 0.05;
    private static final String FILLER =
            "regexp_full_match(trim(cast(%s as varchar)), '(?i)(0|-1)(\\.0*)?|-?|n/?a|none|null|unknown')";

    /** How they are unlike the last good rows, as a sentence. */
    Optional<String> unlikeTheOld(ColumnReading reading) {
        long values = pairs.added().count(reading.today() + " is not null");
        return values < ROWS_FOR_A_PATTERN
                ? Optional.empty()
                : onlyFillers(reading, values)
                        .or(() -> otherCodes(reading, values))
                        .or(() -> otherSign(reading))
                        .or(() -> otherScale(reading))
                        .map(how -> "On new rows %s %s, so it may no longer mean what the last good %s did."
                                .formatted(
                                        reading.from().name(),
                                        how,
                                        reading.before().name()));
    }

    /** A new column that shared rows do not fill, and that has its values just where this one has stopped having any. */
    Optional<String> takenOver(ColumnReading reading) {
        String hole = "coalesce(" + FILLER.formatted(reading.today()) + ", true)";
        return days.added().stream()
                .filter(other -> Family.of(other) == Family.of(reading.from())
                        || (Family.of(other).isNumber()
                                && Family.of(reading.from()).isNumber()))
                .filter(other -> {
                    String filled = "not " + FILLER.formatted("t." + Sql.identifier(other.name()));
                    return !pairs.any(filled)
                            && pairs.added().any(filled)
                            && !pairs.added().any(filled + " and not " + hole);
                })
                .filter(other -> days.countGood("coalesce(" + FILLER.formatted(reading.good()) + ", true)")
                        < RARE_SHARE * days.good().rows())
                .findFirst()
                .map(other ->
                        "The new column %s has values only on new rows where %s has none or a filler, so it may have taken its place."
                                .formatted(other.name(), reading.from().name()));
    }

    /** As in a column that upstream keeps for old rows and has stopped filling. */
    private Optional<String> onlyFillers(ColumnReading reading, long values) {
        return pairs.added().count(FILLER.formatted(reading.today())) == values
                        && days.countGood(FILLER.formatted(reading.good()))
                                < RARE_SHARE * days.good().rows()
                ? Optional.of("holds only fillers such as 0 or a blank, which were rare")
                : Optional.empty();
    }

    /** Text with digits is left out, since months and batches are new every time. So is one new code, which is just news. */
    private Optional<String> otherCodes(ColumnReading reading, long values) {
        return Family.of(reading.before()) == Family.TEXT
                        && ROWS_PER_CODE * days.distinctBefore(List.of(reading.before()))
                                <= days.good().rows()
                        && days.countGood("regexp_matches(" + reading.good() + ", '\\d')") == 0
                        && pairs.added().figure("count(distinct " + reading.today() + ")") > 1
                        && pairs.added().count(reading.today() + " is not null and not " + days.wasSeen(reading))
                                == values
                ? Optional.of("has only codes that it never had")
                : Optional.empty();
    }

    private Optional<String> otherSign(ColumnReading reading) {
        if (!ValueAlarms.isMeasure(reading)) {
            return Optional.empty();
        }
        String positive = reading.today() + " > 0";
        String negative = reading.today() + " < 0";
        return days.countGood(reading.good() + " < 0") == 0
                        && pairs.added().count(positive) == 0
                        && pairs.added().count(negative) >= ROWS_FOR_A_PATTERN
                ? Optional.of("is negative, which it never was")
                : Optional.empty();
    }

    /** Too little for {@link ValueAlarms} to call the source damaged. */
    private Optional<String> otherScale(ColumnReading reading) {
        if (!ValueAlarms.isMeasure(reading)) {
            return Optional.empty();
        }
        Sizes later = Sizes.of(pairs.added(), reading.today());
        Sizes earlier = Sizes.of(days.goodRows(), reading.good());
        boolean larger = later.median() > SCALE_FACTOR * earlier.median() && later.median() > earlier.high();
        boolean smaller = SCALE_FACTOR * later.median() < earlier.median() && later.median() < earlier.low();
        return later.count() >= ROWS_FOR_A_SCALE && (larger || smaller)
                ? Optional.of("is typically over " + SCALE_FACTOR + " times off its old scale")
                : Optional.empty();
    }
}
