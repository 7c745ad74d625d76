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
    private final Days days;
    private final Readings readings;
    private final Pairs pairs;
    private final RowEvidence evidence;
    private final ValueAlarms alarms;

    ColumnJudge(Days days, Readings readings, Pairs pairs) {
        this.days = days;
        this.readings = readings;
        this.pairs = pairs;
        this.evidence = new RowEvidence(days, readings, pairs);
        this.alarms = new ValueAlarms(days, pairs);
        pairs.agreeingCells(readings.inPlace());
        alarms.prefetch(readings.inPlace());
    }

    ColumnDrift judge(Column before) {
        Optional<Column> expected = readings.expected(before);
        if (expected.isEmpty()) {
            return moved(before, days.added()).orElseGet(() -> gone(before));
        }
        Optional<ColumnReading> swapped = evidence.swapped(before);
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
                                .filter(evidence::mostlyAgrees)
                                .isEmpty())
                .toList();
        return pairs.size() == 0 ? inPlace : moved(before, elsewhere).orElse(inPlace);
    }

    private ColumnDrift inPlace(Column before, Column from) {
        Optional<ColumnReading> plain = readings.plain(before, from);
        if (days.nullsBefore(before) == days.good().rows()) {
            return kept(new ColumnReading(before, from, List.of()));
        }
        boolean settled = before.type().equals(from.type())
                && plain.filter(reading -> pairs.agreeing(reading) == pairs.size())
                        .isPresent();
        if (settled && !evidence.mayHaveNewSpellings(plain.orElseThrow())) {
            return unlessAlarming(plain.orElseThrow());
        }
        List<ColumnReading> possible = possible(before, from, plain);
        List<ColumnReading> redated = possible.stream()
                .filter(reading -> evidence.restoresIsoDates(reading, plain))
                .toList();
        List<ColumnReading> candidates = !redated.isEmpty()
                ? redated
                : possible.stream()
                        .filter(reading -> reading.isPlain() || evidence.fits(reading, plain))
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
        if (2 * pairs.agreeing(best.get()) < pairs.size()
                && alarms.lost(best.get()).isEmpty()) {
            return evidence.movedOn(best.get())
                    ? ColumnDrift.readable(Verdict.VOLATILE, best.get(), "It moves on with every load.")
                    : ColumnDrift.unreadable(
                            before,
                            Verdict.UNEXPLAINED,
                            "Only " + share(best.get())
                                    + " kept their value, and no known conversion explains the rest.");
        }
        return alarms.mixed(best.get(), possible).orElseGet(() -> unlessAlarming(best.get()));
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
                        && !evidence.changesNoNewRow(reading, plain)
                        && readings.readsEveryValue(reading)
                        && !alarms.isOutOfTime(reading))
                .toList();
    }

    private Optional<ColumnDrift> moved(Column before, List<Column> homes) {
        // Where a column holds the very same values, trying every conversion of every other would be wasted.
        List<ColumnReading> identical = homes.stream()
                .filter(from -> from.type().equals(before.type()) && Family.of(before) != Family.TEXT)
                .flatMap(from -> readings.plain(before, from).stream())
                .filter(reading -> pairs.size() > 0 && pairs.agreeing(reading) == pairs.size())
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
                .filter(reading ->
                        pairs.size() == 0 ? evidence.hasTheSameCodes(reading) : evidence.matchesExactly(reading))
                .filter(reading -> !evidence.onlySharesAConstant(reading))
                .toList();
        return candidates.stream()
                .min(bestFirst())
                .map(best -> ambiguity(best, candidates).orElseGet(() -> unlessAlarming(best)));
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
                .filter(reading -> pairs.agreeing(reading) > 0 || days.added().contains(reading.from()))
                .min(bestFirst())
                .map(reading -> days.added().contains(reading.from())
                        ? " The closest is the new column %s, which agrees on %s."
                                .formatted(reading.from().name(), share(reading))
                        : " The closest, %s, agrees on %s and was there before."
                                .formatted(reading.from().name(), share(reading)))
                .orElse("");
        return ColumnDrift.unreadable(before, Verdict.GONE, "No new column holds its values." + closest);
    }

    private Optional<ColumnDrift> ambiguity(ColumnReading best, List<ColumnReading> candidates) {
        return candidates.stream()
                .filter(other -> pairs.agreeing(other) == pairs.agreeing(best))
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
        List<String> sentences = new ArrayList<>();
        if (readings.announced(reading.before()).isPresent()) {
            sentences.add("Upstream's DDL renames %s to %s."
                    .formatted(reading.before().name(), reading.from().name()));
        }
        if (pairs.size() > 0 && days.nullsBefore(reading.before()) < days.good().rows()) {
            sentences.add("%s%s holds the values of the last good %s on %s, matched by %s."
                    .formatted(
                            reading.isPlain() ? "" : "Once converted, ",
                            reading.from().name(),
                            reading.before().name(),
                            share(reading),
                            Words.list(pairs.key().stream()
                                    .map(part -> part.before().name())
                                    .toList())));
        } else if (sentences.isEmpty()) {
            sentences.add("No row is shared with the last good run; the values of "
                    + reading.from().name() + " are of the same kind.");
        }
        if (!reading.isPlain()) {
            sentences.add("The conversion reads every one of today's values.");
        }
        return ColumnDrift.readable(Verdict.RESTORABLE, reading, String.join(" ", sentences));
    }

    private Comparator<ColumnReading> bestFirst() {
        return Comparator.comparingLong((ColumnReading reading) -> -pairs.agreeing(reading))
                .thenComparingLong(reading -> Family.of(reading.before()) == Family.TEXT || reading.isCosmetic()
                        ? -days.countToday(days.wasSeen(reading))
                        : 0);
    }

    private String share(ColumnReading reading) {
        return String.format(
                Locale.ROOT, "%,d of %s", pairs.agreeing(reading), Words.count(pairs.size(), "shared row"));
    }
}
