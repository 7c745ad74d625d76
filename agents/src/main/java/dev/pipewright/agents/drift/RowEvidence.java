package dev.pipewright.agents.drift;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.spellings.Family;
import dev.pipewright.integrations.data.Column;
import java.util.List;
import java.util.Optional;

/** What the two days' rows say for or against a reading. {@link ColumnJudge} decides which questions to ask. */
record RowEvidence(Days days, Readings readings, Pairs pairs) {
    private static final int ROWS_THAT_SHOW_A_SWAP = 4;

    /** Whether a conversion of a column that kept its name is borne out. */
    boolean fits(ColumnReading reading, Optional<ColumnReading> plain) {
        if (plain.isPresent() && pairs.any(plain.get().agrees() + " and not " + reading.agrees())) {
            return false;
        }
        long gained = pairs.agreeing(reading) - plain.map(pairs::agreeing).orElse(0L);
        if (reading.isCosmetic() && plain.isPresent()) {
            String changed = "(" + reading.today() + " is distinct from " + reading.raw() + ")";
            // Tidying must land on known codes wherever shared rows do not vouch for it; the rest are updates.
            return gained > 0
                    ? mostly(pairs.agreeing(reading))
                            && pairs.count("not " + reading.agrees() + " and " + changed + " and (" + reading.today()
                                            + " is null or not " + days.wasSeen(reading) + ")")
                                    == 0
                    : days.countToday(changed) > 0
                            && days.countToday(changed + " and not " + days.wasSeen(reading)) == 0;
        }
        if (pairs.size() == 0) {
            return plain.isEmpty() && !reading.hasStep("changed-unit");
        }
        boolean retyped = !reading.before().type().equals(reading.from().type());
        // A plain cast reads each value as itself, so a row on which it differs was updated.
        boolean onlyRetyped =
                reading.steps().stream().allMatch(step -> step.knownIssue().equals("changed-type"));
        return (gained > 0 || retyped)
                && (matchesExactly(reading) || (onlyRetyped && pairs.agreeing(reading) >= 0.9 * pairs.size()));
    }

    /** Text that was all ISO dates and has another format on new rows: no shared row gains, but none may lose. */
    boolean restoresIsoDates(ColumnReading reading, Optional<ColumnReading> plain) {
        String notIso = " not like '____-__-__%'";
        return Family.of(reading.before()) == Family.TEXT
                && plain.isPresent()
                && (reading.hasStep("date-format") || reading.hasStep("epoch-time"))
                && days.countGood(reading.good() + notIso) == 0
                && days.countToday(reading.raw() + notIso) > 0
                && pairs.count(reading.raw() + notIso) == 0
                && pairs.count(plain.get().agrees() + " and not " + reading.agrees()) == 0;
    }

    boolean matchesExactly(ColumnReading reading) {
        String otherwiseUnchanged = days.good().columns().stream()
                .filter(other -> !other.equals(reading.before()) && mostlyAgrees(other))
                .flatMap(other -> untouched(other).stream())
                .map(other -> " and " + other.agrees())
                .collect(joining());
        long values = pairs.count(reading.good() + " is not null");
        return values > 0
                && (pairs.agreeing(reading) == pairs.size()
                        || (!onlyAgreesWhereNothingHappened(reading)
                                && !pairs.any("not " + reading.agrees() + otherwiseUnchanged)
                                && pairs.count(reading.good() + " is not null and " + reading.agrees())
                                        >= 0.5 * values));
    }

    /** With no shared rows, only a set of codes can identify a column: numbers and dates look too much alike. */
    boolean hasTheSameCodes(ColumnReading reading) {
        return reading.isPlain()
                && Family.of(reading.before()) == Family.TEXT
                && days.distinctBefore(List.of(reading.before())) > 2
                && days.overlap(reading) > 0
                && days.countToday(days.wasSeen(reading)) >= 0.9 * days.today().rows();
    }

    /** Agreeing on one value is little evidence, and none if the new column goes on to take others. */
    boolean onlySharesAConstant(ColumnReading reading) {
        return days.good().rows() > 1
                && days.distinctBefore(List.of(reading.before())) == 1
                && days.countToday("not " + days.wasSeen(reading)) > 0;
    }

    /** Of a column that is as it was on every shared row. */
    boolean mayHaveNewSpellings(ColumnReading plain) {
        return Family.of(plain.before()) == Family.TEXT
                ? pairs.added().any(plain.raw() + " is not null and not " + days.wasSeen(plain))
                : Family.of(plain.from()).isNumber()
                        && days.nullsBefore(plain.before()) > 0
                        && pairs.added().any(plain.raw() + " <= -999");
    }

    /** Where every shared row is as it was, tidying has only new rows to show for itself. */
    boolean changesNoNewRow(ColumnReading reading, Optional<ColumnReading> plain) {
        return reading.isCosmetic()
                && reading.before().type().equals(reading.from().type())
                && plain.filter(asItIs -> pairs.agreeing(asItIs) == pairs.size())
                        .isPresent()
                && !pairs.added().any("try(" + reading.today() + ") is distinct from " + reading.raw());
    }

    /** A load time: later than it was on every shared row, and later than any time of the last good day on most. */
    boolean movedOn(ColumnReading reading) {
        return Family.of(reading.before()).isTime()
                && pairs.count(reading.today() + " >= " + reading.good()) == pairs.size()
                && mostly(pairs.count("%s > (select max(%s) from %s g)"
                        .formatted(reading.today(), reading.good(), days.good().table())));
    }

    /** Two flags that changed places still agree with their old selves on most rows, and would pass for updated. */
    Optional<ColumnReading> swapped(Column before) {
        long kept = untouched(before)
                .filter(reading -> reading.from().type().equals(before.type()))
                .map(pairs::agreeing)
                .orElse(pairs.size());
        if (pairs.size() - kept < ROWS_THAT_SHOW_A_SWAP) {
            return Optional.empty();
        }
        Column own = days.today().column(before.name()).orElseThrow();
        return readings.inPlace().stream()
                .filter(other -> !other.from().equals(own)
                        && other.before().type().equals(before.type())
                        && pairs.agreeing(other) == kept)
                .filter(other -> !pairs.any("not (%s and %s)"
                        .formatted(
                                new ColumnReading(before, other.from(), List.of()).agrees(),
                                new ColumnReading(other.before(), own, List.of()).agrees())))
                .map(other -> new ColumnReading(before, other.from(), List.of()))
                .findFirst();
    }

    boolean mostlyAgrees(Column before) {
        return untouched(before)
                .filter(reading -> mostly(pairs.agreeing(reading)))
                .isPresent();
    }

    /** Rows on which another column changed excuse a few differences, not a column that differs whenever it can. */
    private boolean onlyAgreesWhereNothingHappened(ColumnReading reading) {
        return pairs.agreeing(reading) < 0.75 * pairs.size();
    }

    private Optional<ColumnReading> untouched(Column before) {
        return days.today().column(before.name()).flatMap(from -> readings.plain(before, from));
    }

    private boolean mostly(long rows) {
        return 2 * rows >= pairs.size();
    }
}
