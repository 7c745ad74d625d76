package dev.pipewright.integrations.diff;

import dev.pipewright.integrations.data.Duck;

/** Compares two tables as multisets of rows. */
public final class TableDiff {
    private TableDiff() {}

    /** Each relation is anything that can follow {@code from}. It may be read several times. */
    public static Difference compare(Duck duck, String left, String right, DiffOptions options) {
        Alignment tables = Alignment.of(duck, left, right, options);
        try (WorkTables work = new WorkTables(duck)) {
            if (tables.columns().isEmpty()) {
                return withoutCommonColumns(work, tables);
            }
            long[] rows = rowCounts(work, tables);
            Suspects suspects = Suspects.find(work, tables, rows);
            return suspects.none()
                    ? difference(tables, rows, new long[2], Explanation.NOTHING)
                    : among(work, tables, rows, suspects.left(), suspects.right());
        }
    }

    /** Whether an exact comparison would find the same rows, without the work of saying how they differ. */
    public static boolean sameRows(Duck duck, String left, String right) {
        Alignment tables = Alignment.of(duck, left, right, DiffOptions.EXACT);
        try (WorkTables work = new WorkTables(duck)) {
            if (tables.columns().isEmpty()) {
                return withoutCommonColumns(work, tables).sameRows();
            }
            long[] rows = rowCounts(work, tables);
            return rows[0] == rows[1] && Suspects.find(work, tables, rows).none();
        }
    }

    /** The difference of whole tables, given that all rows but these are known to cancel. */
    static Difference among(WorkTables work, Alignment tables, long[] rows, String left, String right) {
        String leftovers = Leftovers.of(work, tables.columns(), left, right);
        long[] lone = loneRows(work, leftovers);
        return difference(
                tables,
                rows,
                lone,
                lone[0] + lone[1] == 0 ? Explanation.NOTHING : Explanation.of(work, tables.columns(), leftovers));
    }

    static long[] rowCounts(WorkTables work, Alignment tables) {
        return work.numbers(
                "select (select count(*) from %s), (select count(*) from %s)".formatted(tables.left(), tables.right()));
    }

    static long[] loneRows(WorkTables work, String surpluses) {
        return work.numbers("select sum(greatest(surplus, 0)), sum(greatest(-surplus, 0)) from " + surpluses);
    }

    /** Each array holds the left table's count, then the right's. */
    static Difference difference(Alignment tables, long[] rows, long[] lone, Explanation explanation) {
        return new Difference(
                rows[0],
                rows[1],
                lone[0],
                lone[1],
                tables.unmatchedColumns(),
                tables.schemaDifferences(),
                explanation.differingColumns(),
                explanation.samples());
    }

    /** Unrelated tables share no row. Tables whose every column is ignored differ only in size. */
    private static Difference withoutCommonColumns(WorkTables work, Alignment tables) {
        long[] rows = rowCounts(work, tables);
        long shared = tables.unmatchedColumns().isEmpty() ? Math.min(rows[0], rows[1]) : 0;
        return difference(tables, rows, new long[] {rows[0] - shared, rows[1] - shared}, Explanation.NOTHING);
    }
}
