package dev.pipewright.agents.drift;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.ColumnDrift.Verdict;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.agents.spellings.Family;
import dev.pipewright.agents.spellings.NullPlaceholder;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * Decides what became of each column. A rename or conversion must give back the old value on every shared row that is
 * otherwise unchanged: a column that agrees on 99 rows of 100 is a look-alike.
 */
final class ColumnJudge {
    private static final int ROWS_THAT_SHOW_A_SWAP = 4;

    private final Days days;
    private final Readings readings;
    private final Pairs pairs;
    private final ValueAlarms alarms;

    ColumnJudge(Days days, Readings readings, Pairs pairs) {
        this.days = days;
        this.readings = readings;
        this.pairs = pairs;
        this.alarms = new ValueAlarms(days, pairs);
        pairs.agreeingCells(readings.inPlace());
        alarms.prefetch(readings.inPlace());
    }

    ColumnDrift judge(Column before) {
        Optional<Column> expected = readings.expected(before);
        if (expected.isEmpty()) {
            return moved(before, days.added()).orElseGet(() -> gone(before));
        }
        Optional<ColumnReading> swapped = swapped(before);
        if (swapped.isPresent()) {
            return unlessAlarming(swapped.get());
        }
        ColumnDrift inPlace = inPlace(before, expected.get());
        if (inPlace.verdict() != Verdict.UNEXPLAINED
                && inPlace.verdict() != Verdict.LOST
                && inPlace.verdict() != Verdict.VOLATILE) {
            return inPlace;
        }
        // The name may now stand for something else, with the old values under another.
        List<Column> elsewhere = days.today().columns().stream()
                .filter(other -> !other.equals(expected.get())
                        && days.good()
                                .column(other.name())
                                .filter(this::mostlyAgrees)
                                .isEmpty())
                .toList();
        return pairs.size() == 0 ? inPlace : moved(before, elsewhere).orElse(inPlace);
    }

    /** Two flags that changed places still agree with their old selves on most rows, and would pass for updated. */
    private Optional<ColumnReading> swapped(Column before) {
        long kept = untouched(before)
                .filter(reading -> reading.from().type().equals(before.type()))
                .map(this::agreeing)
                .orElse(pairs.size());
        if (pairs.size() - kept < ROWS_THAT_SHOW_A_SWAP) {
            return Optional.empty();
        }
        Column own = days.today().column(before.name()).orElseThrow();
        return readings.inPlace().stream()
                .filter(other -> !other.from().equals(own)
                        && other.before().type().equals(before.type())
                        && agreeing(other) == kept)
                .filter(other -> !pairs.any("not (%s and %s)"
                        .formatted(
                                new ColumnReading(before, other.from(), List.of()).agrees(),
                                new ColumnReading(other.before(), own, List.of()).agrees())))
                .map(other -> new ColumnReading(before, other.from(), List.of()))
                .findFirst();
    }

    private ColumnDrift inPlace(Column before, Column from) {
        Optional<ColumnReading> plain = readings.plain(before, from);
        if (days.nullsBefore(before) == days.good().rows()) {
            return kept(new ColumnReading(before, from, List.of()));
        }
        boolean settled = before.type().equals(from.type())
                && plain.filter(reading -> agreeing(reading) == pairs.size()).isPresent();
        if (settled && !mayHaveNewSpellings(plain.orElseThrow())) {
            return unlessAlarming(plain.orElseThrow());
        }
        List<ColumnReading> possible = possible(before, from, plain);
        List<ColumnReading> redated = possible.stream()
                .filter(reading -> restoresIsoDates(reading, plain))
                .toList();
        List<ColumnReading> candidates = !redated.isEmpty()
                ? redated
                : possible.stream()
                        .filter(reading -> reading.isPlain() || fits(reading, plain))
                        .toList();
        Optional<ColumnReading> best = candidates.stream().min(bestFirst());
        if (best.isEmpty()) {
            return ColumnDrift.unreadable(
                    before,
                    Verdict.UNEXPLAINED,
                    "It was %s and is now %s, and no known conversion reads every value and gives the old ones back."
                            .formatted(before.type(), from.type()));
        }
        if (!best.get().isPlain()) {
            return ambiguity(best.get(), candidates).orElseGet(() -> unlessAlarming(best.get()));
        }
        if (2 * agreeing(best.get()) < pairs.size() && alarms.lost(best.get()).isEmpty()) {
            return movedOn(best.get())
                    ? ColumnDrift.readable(Verdict.VOLATILE, best.get(), "It moves on with every load.")
                    : ColumnDrift.unreadable(
                            before,
                            Verdict.UNEXPLAINED,
                            "Only " + share(best.get())
                                    + " kept their value, and no known conversion explains the rest.");
        }
        return alarms.mixed(best.get(), possible).orElseGet(() -> unlessAlarming(best.get()));
    }

    /** Of a column that is as it was on every shared row. */
    private boolean mayHaveNewSpellings(ColumnReading plain) {
        return Family.of(plain.before()) == Family.TEXT
                ? pairs.added().any(plain.raw() + " is not null and not " + days.wasSeen(plain))
                : Family.of(plain.from()).isNumber()
                        && days.nullsBefore(plain.before()) > 0
                        && pairs.added().any(plain.raw() + " <= -999");
    }

    /** The readings of a column in its place, less the conversions that could explain no shared row. */
    private List<ColumnReading> possible(Column before, Column from, Optional<ColumnReading> plain) {
        List<ColumnReading> suggested = readings.suggested(before, from);
        // Conversions of text, and placeholders, can be borne out by new rows alone.
        List<ColumnReading> onTrial = suggested.stream()
                .filter(reading -> !reading.isPlain()
                        && !reading.isCosmetic()
                        && !reading.hasStep(NullPlaceholder.ID)
                        && !(plain.isPresent() && Family.of(before) == Family.TEXT))
                .toList();
        Set<ColumnReading> idle = new HashSet<>(onTrial);
        plain.ifPresent(
                asItIs -> pairs.promising(onTrial, "not " + asItIs.agrees()).forEach(idle::remove));
        if (!before.type().equals(from.type())) {
            pairs.promising(onTrial, "true").forEach(idle::remove);
        }
        return suggested.stream()
                .filter(reading -> !idle.contains(reading)
                        && !changesNoNewRow(reading, plain)
                        && readings.readsEveryValue(reading)
                        && !alarms.isOutOfTime(reading))
                .toList();
    }

    /** Where every shared row is as it was, tidying has only new rows to show for itself. */
    private boolean changesNoNewRow(ColumnReading reading, Optional<ColumnReading> plain) {
        return reading.isCosmetic()
                && reading.before().type().equals(reading.from().type())
                && plain.filter(asItIs -> agreeing(asItIs) == pairs.size()).isPresent()
                && !pairs.added().any("try(" + reading.today() + ") is distinct from " + reading.raw());
    }

    private Optional<ColumnDrift> moved(Column before, List<Column> homes) {
        // Where a column holds the very same values, trying every conversion of every other would be wasted.
        List<ColumnReading> identical = homes.stream()
                .filter(from -> from.type().equals(before.type()) && Family.of(before) != Family.TEXT)
                .flatMap(from -> readings.plain(before, from).stream())
                .filter(reading -> pairs.size() > 0 && agreeing(reading) == pairs.size())
                .toList();
        List<ColumnReading> candidates = (identical.isEmpty()
                        ? homes.stream()
                                .flatMap(from -> pairs
                                        .promising(
                                                readings.suggested(before, from),
                                                "g." + Sql.identifier(before.name()) + " is not null")
                                        .stream())
                                .filter(readings::readsEveryValue)
                        : identical.stream())
                .filter(reading -> pairs.size() == 0 ? hasTheSameCodes(reading) : matchesExactly(reading))
                .filter(reading -> !onlySharesAConstant(reading))
                .toList();
        return candidates.stream()
                .min(bestFirst())
                .map(best -> ambiguity(best, candidates).orElseGet(() -> unlessAlarming(best)));
    }

    /** Agreeing on one value is little evidence, and none if the new column goes on to take others. */
    private boolean onlySharesAConstant(ColumnReading reading) {
        return days.good().rows() > 1
                && days.distinctBefore(List.of(reading.before())) == 1
                && days.countToday("not " + days.wasSeen(reading)) > 0;
    }

    private ColumnDrift gone(Column before) {
        if (pairs.size() == 0 && !days.added().isEmpty()) {
            return ColumnDrift.unreadable(
                    before,
                    Verdict.GONE,
                    "No row is shared with the last good run, so nothing shows whether it became "
                            + String.join(
                                    " or ",
                                    days.added().stream().map(Column::name).toList()) + ".");
        }
        String closest = days.today().columns().stream()
                .flatMap(from -> readings.plain(before, from).stream())
                .filter(reading -> agreeing(reading) > 0 || days.added().contains(reading.from()))
                .min(bestFirst())
                .map(reading -> days.added().contains(reading.from())
                        ? " The closest is the new column %s, which agrees on %s."
                                .formatted(reading.from().name(), share(reading))
                        : " The closest, %s, agrees on %s and was there before."
                                .formatted(reading.from().name(), share(reading)))
                .orElse("");
        return ColumnDrift.unreadable(before, Verdict.GONE, "No new column holds its values." + closest);
    }

    /** Whether a conversion of a column that kept its name is borne out. */
    private boolean fits(ColumnReading reading, Optional<ColumnReading> plain) {
        if (plain.isPresent() && pairs.any(plain.get().agrees() + " and not " + reading.agrees())) {
            return false;
        }
        long gained = agreeing(reading) - plain.map(this::agreeing).orElse(0L);
        if (reading.isCosmetic() && plain.isPresent()) {
            String changed = "(" + reading.today() + " is distinct from " + reading.raw() + ")";
            // Tidying must land on known codes wherever shared rows do not vouch for it; the rest are updates.
            return gained > 0
                    ? mostly(agreeing(reading))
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
                && (matchesExactly(reading) || (onlyRetyped && agreeing(reading) >= 0.9 * pairs.size()));
    }

    /** Text that was all ISO dates and has another format on new rows: no shared row gains, but none may lose. */
    private boolean restoresIsoDates(ColumnReading reading, Optional<ColumnReading> plain) {
        String notIso = " not like '____-__-__%'";
        return Family.of(reading.before()) == Family.TEXT
                && plain.isPresent()
                && (reading.hasStep("date-format") || reading.hasStep("epoch-time"))
                && days.countGood(reading.good() + notIso) == 0
                && days.countToday(reading.raw() + notIso) > 0
                && pairs.count(reading.raw() + notIso) == 0
                && pairs.count(plain.get().agrees() + " and not " + reading.agrees()) == 0;
    }

    private boolean matchesExactly(ColumnReading reading) {
        String otherwiseUnchanged = days.good().columns().stream()
                .filter(other -> !other.equals(reading.before()) && mostlyAgrees(other))
                .flatMap(other -> untouched(other).stream())
                .map(other -> " and " + other.agrees())
                .collect(joining());
        long values = pairs.count(reading.good() + " is not null");
        return values > 0
                && (agreeing(reading) == pairs.size()
                        || (!onlyAgreesWhereNothingHappened(reading)
                                && !pairs.any("not " + reading.agrees() + otherwiseUnchanged)
                                && pairs.count(reading.good() + " is not null and " + reading.agrees())
                                        >= 0.5 * values));
    }

    /** Rows on which another column changed excuse a few differences, not a column that differs whenever it can. */
    private boolean onlyAgreesWhereNothingHappened(ColumnReading reading) {
        return agreeing(reading) < 0.75 * pairs.size();
    }

    /** With no shared rows, only a set of codes can identify a column: numbers and dates look too much alike. */
    private boolean hasTheSameCodes(ColumnReading reading) {
        return reading.isPlain()
                && Family.of(reading.before()) == Family.TEXT
                && days.distinctBefore(List.of(reading.before())) > 2
                && days.overlap(reading) > 0
                && days.countToday(days.wasSeen(reading)) >= 0.9 * days.today().rows();
    }

    private Optional<ColumnDrift> ambiguity(ColumnReading best, List<ColumnReading> candidates) {
        return candidates.stream()
                .filter(other -> agreeing(other) == agreeing(best))
                .filter(other ->
                        !other.from().equals(best.from()) || !(other.isPlain() || other.isCosmetic() || best.isPlain()))
                .filter(other -> days.countToday("cast(%s as varchar) is distinct from cast(%s as varchar)"
                                .formatted(asBefore(other), asBefore(best)))
                        > 0)
                .findFirst()
                .map(other -> ColumnDrift.unreadable(
                        best.before(),
                        Verdict.AMBIGUOUS,
                        "Either %s, or %s. Both fit the shared rows, and they disagree on others."
                                .formatted(describe(best), describe(other))));
    }

    private static String asBefore(ColumnReading reading) {
        return Family.of(reading.before()).isNumber()
                ? "cast(cast(" + reading.today() + " as double) as float)"
                : reading.today();
    }

    private static String describe(ColumnReading reading) {
        return reading.isPlain()
                ? "it became " + reading.from().name()
                : reading.from().name() + " "
                        + reading.steps().stream().map(Conversion::change).collect(joining(" and "));
    }

    private ColumnDrift unlessAlarming(ColumnReading reading) {
        return alarms.lost(reading).or(() -> alarms.shifted(reading)).orElseGet(() -> kept(reading));
    }

    private ColumnDrift kept(ColumnReading reading) {
        if (reading.isUntouched()) {
            return ColumnDrift.readable(Verdict.STEADY, reading, "");
        }
        List<String> evidence = new ArrayList<>();
        if (readings.announced(reading.before()).isPresent()) {
            evidence.add("Upstream's DDL renames %s to %s."
                    .formatted(reading.before().name(), reading.from().name()));
        }
        if (pairs.size() > 0 && days.nullsBefore(reading.before()) < days.good().rows()) {
            evidence.add("%s%s holds the values of the last good %s on %s, matched by %s."
                    .formatted(
                            reading.isPlain() ? "" : "Once converted, ",
                            reading.from().name(),
                            reading.before().name(),
                            share(reading),
                            Words.list(pairs.key().stream()
                                    .map(part -> part.before().name())
                                    .toList())));
        } else if (evidence.isEmpty()) {
            evidence.add("No row is shared with the last good run; the values of "
                    + reading.from().name() + " are of the same kind.");
        }
        if (!reading.isPlain()) {
            evidence.add("The conversion reads every one of today's values.");
        }
        return ColumnDrift.readable(Verdict.RESTORABLE, reading, String.join(" ", evidence));
    }

    private Comparator<ColumnReading> bestFirst() {
        return Comparator.comparingLong((ColumnReading reading) -> -agreeing(reading))
                .thenComparingLong(reading -> Family.of(reading.before()) == Family.TEXT || reading.isCosmetic()
                        ? -days.countToday(days.wasSeen(reading))
                        : 0);
    }

    /** A load time: later than it was on every shared row, and later than any time of the last good day on most. */
    private boolean movedOn(ColumnReading reading) {
        return Family.of(reading.before()).isTime()
                && pairs.count(reading.today() + " >= " + reading.good()) == pairs.size()
                && mostly(pairs.count("%s > (select max(%s) from %s g)"
                        .formatted(reading.today(), reading.good(), days.good().table())));
    }

    private Optional<ColumnReading> untouched(Column before) {
        return days.today().column(before.name()).flatMap(from -> readings.plain(before, from));
    }

    private boolean mostlyAgrees(Column before) {
        return untouched(before).filter(reading -> mostly(agreeing(reading))).isPresent();
    }

    private boolean mostly(long rows) {
        return 2 * rows >= pairs.size();
    }

    private long agreeing(ColumnReading reading) {
        return pairs.count(reading.agrees());
    }

    private String share(ColumnReading reading) {
        return String.format(Locale.ROOT, "%,d of %s", agreeing(reading), Words.count(pairs.size(), "shared row"));
    }
}
