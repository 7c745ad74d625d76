package dev.pipewright.integrations.diff;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.data.Duck;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures results against one reference, all by the key that the first result suggests, so that their costs compare. */
final class Distances {
    private static final int WIDEST_KEY = 3;

    /** A value that is lacking weighs more than one too many: rows that come back may be multiplied by another fault. */
    private static final int LACKING = 3;

    private final Duck duck;
    private final Predicate<String> isNatural;
    private List<String> key = List.of();

    /** Of the values of one expression: how many lack a partner, and how many distinct ones both sides have. */
    private record Tally(long left, long right, long onlyLeft, long onlyRight, long shared, String fingerprint) {
        static final Tally EMPTY = new Tally(0, 0, 0, 0, 0, "");

        long cost() {
            return LACKING * onlyLeft + onlyRight;
        }

        long changed() {
            return Math.min(onlyLeft, onlyRight);
        }
    }

    Distances(Duck duck, Predicate<String> isNatural) {
        this.duck = duck;
        this.isNatural = isNatural;
    }

    /** Empty until a result has shared a value with the reference. */
    List<String> key() {
        return key;
    }

    Distance of(Alignment tables) {
        List<ComparedColumn> columns = tables.columns();
        try (WorkTables work = new WorkTables(duck)) {
            String cells = work.create(
                    hashes(tables, "1", tables.leftRows()) + " union all " + hashes(tables, "-1", tables.rightRows()));
            if (key.isEmpty() && !columns.isEmpty()) {
                key = inferKey(
                        columns,
                        tally(cells, columns.stream().map(ComparedColumn::alias).toList()));
            }
            String keyCells = cellsOf(columns.stream().filter(column -> key.contains(column.name())));
            List<String> measured =
                    new ArrayList<>(List.of("hash(" + cellsOf(columns.stream()) + ")", "hash(" + keyCells + ")"));
            columns.forEach(column -> measured.addAll(
                    List.of(column.alias(), "hash(hash(%s), %s, 1)".formatted(keyCells, column.alias()))));
            return distance(tables, tally(cells, measured));
        }
    }

    /** The tallies are of whole rows, of the key, and then of each column alone and beside the key. */
    private static Distance distance(Alignment tables, List<Tally> tallies) {
        Tally rows = tallies.get(0);
        Tally keys = tallies.get(1);
        Map<String, Distance.Part> parts = new LinkedHashMap<>();
        boolean mayBeSame =
                rows.left() == rows.right() && tables.unmatchedColumns().isEmpty();
        for (int index = 0; index < tables.columns().size(); index++) {
            ComparedColumn column = tables.columns().get(index);
            Tally alone = tallies.get(2 + 2 * index);
            Tally placed = tallies.get(3 + 2 * index);
            boolean differs = alone.changed() > 0 || placed.changed() > keys.changed();
            parts.put(
                    column.name().toLowerCase(Locale.ROOT),
                    new Distance.Part(alone.cost() + placed.cost(), differs, placed.fingerprint()));
            mayBeSame &= !differs || !column.exact();
        }
        long worst = 1 + 2 * (LACKING * rows.left() + rows.right());
        tables.unmatchedColumns()
                .forEach(name -> parts.put(name.toLowerCase(Locale.ROOT), new Distance.Part(worst, true, "")));
        return new Distance(
                rows.cost()
                        + parts.values().stream().mapToLong(Distance.Part::cost).sum(),
                keys.onlyLeft(),
                keys.onlyRight(),
                parts,
                mayBeSame,
                rows.fingerprint() + tables.unmatchedColumns());
    }

    /** The column that pairs the most rows. A generated number may pair them all wrongly, so one that was handed on comes first. */
    private List<String> inferKey(List<ComparedColumn> columns, List<Tally> tallies) {
        List<Integer> ranked = IntStream.range(0, columns.size())
                .filter(index ->
                        columns.get(index).exact() && tallies.get(index).shared() > 0)
                .boxed()
                .sorted(Comparator.comparingLong(
                        (Integer index) -> -tallies.get(index).shared()
                                * (isNatural.test(columns.get(index).name()) ? 3 : 2)))
                .toList();
        if (ranked.isEmpty()) {
            return List.of();
        }
        Tally first = tallies.get(ranked.get(0));
        return ranked.stream()
                .filter(index ->
                        index.equals(ranked.get(0)) || tallies.get(index).changed() == 0)
                .limit(first.shared() + first.onlyLeft() == first.left() ? 1 : WIDEST_KEY)
                .map(index -> columns.get(index).name())
                .toList();
    }

    private static String cellsOf(Stream<ComparedColumn> columns) {
        return Stream.concat(columns.map(ComparedColumn::alias), Stream.of("0")).collect(Collectors.joining(", "));
    }

    private static String hashes(Alignment tables, String side, String rows) {
        return tables.columns().isEmpty()
                ? "select %s as side from %s".formatted(side, side.equals("1") ? tables.left() : tables.right())
                : "select %s as side, %s from %s"
                        .formatted(side, ComparedColumn.list(tables.columns(), Distances::hash), rows);
    }

    /** The last digits of a float depend on the order of its sum. */
    private static String hash(ComparedColumn column) {
        return (column.exact()
                        ? "hash(%1$s) as %1$s"
                        : "hash(coalesce(printf('%%.11g', try_cast(%1$s as double) + 0), %1$s::varchar)) as %1$s")
                .formatted(column.alias());
    }

    private List<Tally> tally(String cells, List<String> expressions) {
        List<Tally> tallies = new ArrayList<>(Collections.nCopies(expressions.size(), Tally.EMPTY));
        duck.rows("""
                select nth, sum(l), sum(r), sum(greatest(l - r, 0)), sum(greatest(r - l, 0)), count_if(l > 0 and r > 0), sum(cell::hugeint * r)
                from (select nth, cell, count(*) filter (side = 1) as l, count(*) filter (side = -1) as r
                      from (select side, unnest(range(%d)) as nth, unnest([%s]) as cell from %s) group by nth, cell)
                group by nth""".formatted(expressions.size(), String.join(", ", expressions), cells))
                .forEach(row -> {
                    long[] counts = row.stream()
                            .limit(6)
                            .mapToLong(count -> Long.parseLong(requireNonNull(count)))
                            .toArray();
                    tallies.set(
                            (int) counts[0],
                            new Tally(
                                    counts[1], counts[2], counts[3], counts[4], counts[5], requireNonNull(row.get(6))));
                });
        return tallies;
    }
}
