package dev.pipewright.integrations.diff;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says where the rows without a partner differ. */
record Explanation(Map<String, Long> differingColumns, List<String> samples) {
    static final Explanation NOTHING = new Explanation(Map.of(), List.of());
    static final int SAMPLES_OF_A_KIND = 5;

    static Explanation of(WorkTables work, List<ComparedColumn> columns, String leftovers) {
        List<ComparedColumn> key = columns.stream().filter(ComparedColumn::key).toList();
        return key.isEmpty() ? byValues(work, columns, leftovers) : byKey(work, columns, key, leftovers);
    }

    private static Explanation byValues(WorkTables work, List<ComparedColumn> columns, String leftovers) {

        List<String> samples = new ArrayList<>(loneRows(work, columns, "left", leftovers + " where surplus > 0"));
        samples.addAll(loneRows(work, columns, "right", leftovers + " where surplus < 0"));
        return new Explanation(loneValues(work, columns, leftovers), samples);
    }

    /** How many of each column's values have no partner, where any have none. */
    static Map<String, Long> loneValues(WorkTables work, List<ComparedColumn> columns, String leftovers) {
        // One query for each column: hundreds of subqueries in one overflow the engine's stack.
        return nonZero(
                columns,
                columns.stream()
                        .mapToLong(column -> loneValuesOf(work, column, leftovers))
                        .toArray());
    }

    private static long loneValuesOf(WorkTables work, ComparedColumn column, String leftovers) {
        List<ComparedColumn> alone = List.of(column);
        String surpluses = "(select %1$s, sum(surplus)::bigint as surplus from %2$s group by %1$s)"
                .formatted(column.alias(), leftovers);
        long[] lone = TableDiff.loneRows(work, surpluses);
        if (!column.exact() && lone[0] > 0 && lone[1] > 0) {
            lone = TableDiff.loneRows(
                    work, Leftovers.of(work, alone, copies(alone, leftovers, ""), copies(alone, leftovers, "-")));
        }
        return Math.max(lone[0], lone[1]);
    }

    /** Rows that share a key are paired in the order of their values. */
    private static Explanation byKey(
            WorkTables work, List<ComparedColumn> columns, List<ComparedColumn> key, String leftovers) {
        String ranked = "(select *, row_number() over (partition by %s order by %s) as nth from %%s)"
                .formatted(ComparedColumn.aliases(key), ComparedColumn.aliases(columns));
        String pairs = work.create(
                "select %s, l.nth as left_nth, r.nth as right_nth from %s l full join %s r on l.nth = r.nth and %s"
                        .formatted(
                                ComparedColumn.list(
                                        columns,
                                        column -> "if(l.nth is null, r.%1$s, l.%1$s) as %1$s, r.%1$s as right_%1$s"
                                                .formatted(column.alias())),
                                ranked.formatted(copies(columns, leftovers, "")),
                                ranked.formatted(copies(columns, leftovers, "-")),
                                key.stream()
                                        .map(column -> "l.%1$s is not distinct from r.%1$s".formatted(column.alias()))
                                        .collect(joining(" and "))));
        String changed = pairs + " where left_nth = right_nth";
        long[] counts = work.numbers("select %s from %s"
                .formatted(ComparedColumn.list(columns, column -> "count_if(" + differs(column) + ")"), changed));
        List<String> samples = new ArrayList<>(changedRows(work, columns, changed));
        samples.addAll(loneRows(work, columns, "left", pairs + " where right_nth is null"));
        samples.addAll(loneRows(work, columns, "right", pairs + " where left_nth is null"));
        return new Explanation(nonZero(columns, counts), samples);
    }

    private static String copies(List<ComparedColumn> columns, String leftovers, String sign) {
        return "(select %1$s from (select %1$s, unnest(range(%2$ssurplus)) from %3$s))"
                .formatted(ComparedColumn.aliases(columns), sign, leftovers);
    }

    /** Doubles are precise enough to attribute a difference that is already established. */
    private static String differs(ComparedColumn column) {
        String unequal = "%1$s is distinct from right_%1$s".formatted(column.alias());
        Closeness closeness = column.closeness();
        if (closeness == null) {
            return unequal;
        }
        String left = "try_cast(%s as double)".formatted(column.alias());
        String right = "try_cast(right_%s as double)".formatted(column.alias());
        return """
                (%1$s and not coalesce(isfinite(%2$s - %3$s) and abs(%2$s - %3$s) <= greatest(%4$s,
                %5$s * greatest(abs(%2$s), abs(%3$s))) + least(%4$s * 1e-3, 4e-16 * abs(%2$s)), false))""".formatted(
                        unequal,
                        left,
                        right,
                        closeness.absolute().doubleValue() + "::double",
                        closeness.relative().doubleValue());
    }

    private static List<String> changedRows(WorkTables work, List<ComparedColumn> columns, String rows) {
        String cells = ComparedColumn.list(
                columns,
                column -> "%1$s::varchar, right_%1$s::varchar, %2$s".formatted(column.alias(), differs(column)));
        return sample(work, columns, cells, rows)
                .map(row -> SampleText.changed(columns, row))
                .toList();
    }

    private static List<String> loneRows(WorkTables work, List<ComparedColumn> columns, String side, String rows) {
        String cells = ComparedColumn.list(columns, column -> column.alias() + "::varchar");
        return sample(work, columns, cells, rows)
                .map(row -> SampleText.lone(side, columns, row))
                .toList();
    }

    private static Stream<List<@Nullable String>> sample(
            WorkTables work, List<ComparedColumn> columns, String cells, String rows) {
        String query = "select %s from %s order by %s limit %s";
        return work
                .duck()
                .rows(query.formatted(cells, rows, ComparedColumn.aliases(columns), SAMPLES_OF_A_KIND))
                .stream();
    }

    private static Map<String, Long> nonZero(List<ComparedColumn> columns, long[] counts) {
        Map<String, Long> differing = new LinkedHashMap<>();
        for (int index = 0; index < counts.length; index++) {
            if (counts[index] > 0) {
                differing.put(columns.get(index).name(), counts[index]);
            }
        }
        return differing;
    }
}
