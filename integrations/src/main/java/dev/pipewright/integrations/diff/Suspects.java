package dev.pipewright.integrations.diff;

import java.util.List;

/** The rows of each table that may lack a partner. */
record Suspects(String left, String right, boolean none) {
    static final int SMALL_TABLE_ROWS = 20_000;
    private static final int BUCKETS = 1 << 16;

    /** {@code rows} are the sizes of the two tables. */
    static Suspects find(WorkTables work, Alignment tables, long[] rows) {
        if (Math.max(rows[0], rows[1]) > SMALL_TABLE_ROWS) {
            return inDifferingBuckets(work, tables);
        }
        boolean none = rows[0] == rows[1] && (agreeInPlace(work, tables) || haveTheSameRows(work, tables));
        return new Suspects(tables.leftRows(), tables.rightRows(), none);
    }

    /** Two replays mostly give their rows in the same order, and seeing that costs a fraction of grouping them. */
    private static boolean agreeInPlace(WorkTables work, Alignment tables) {
        String side = "(select row(%s) as cells from %%s)".formatted(ComparedColumn.aliases(tables.columns()));
        return work.numbers("select count_if(l.cells is distinct from r.cells) from %s l positional join %s r"
                        .formatted(side.formatted(tables.leftRows()), side.formatted(tables.rightRows())))[0]
                == 0;
    }

    private static boolean haveTheSameRows(WorkTables work, Alignment tables) {
        return work.numbers("select count_if(on_left <> on_right) from (%s)"
                        .formatted(tally(tables.columns(), tables.leftRows(), tables.rightRows())))[0]
                == 0;
    }

    /** Each distinct row, with how often it occurs {@code on_left} and {@code on_right}. */
    static String tally(List<ComparedColumn> columns, String left, String right) {
        return """
                select %1$s, count(*) - sum(side)::bigint as on_left, sum(side)::bigint as on_right
                from (select *, 0::tinyint as side from %2$s union all select *, 1::tinyint from %3$s) group by %1$s""".formatted(ComparedColumn.aliases(columns), left, right);
    }

    /** Buckets whose counts and sums of fingerprints agree hold the same rows, and need no closer look. */
    private static Suspects inDifferingBuckets(WorkTables work, Alignment tables) {
        String bucket = bucket(tables.columns());
        String summary = "(select %s as bucket, count(*) as n, sum(%s) as total from %%s group by 1)"
                .formatted(bucket, Fingerprint.of(tables.columns()));
        String buckets =
                work.create("""
                select bucket, (l.n, l.total) is distinct from (r.n, r.total) as differs
                from %s l full join %s r using (bucket)""".formatted(summary.formatted(tables.leftRows()), summary.formatted(tables.rightRows())));
        long differing = work.numbers("select count_if(differs) from " + buckets)[0];
        String rows = "(from %%s where %s in (select bucket from %s where differs))".formatted(bucket, buckets);
        return new Suspects(rows.formatted(tables.leftRows()), rows.formatted(tables.rightRows()), differing == 0);
    }

    /** Rows that could match within a tolerance must share a bucket. Collisions here only cost time. */
    private static String bucket(List<ComparedColumn> columns) {
        List<ComparedColumn> exact =
                columns.stream().filter(ComparedColumn::exact).toList();
        return exact.isEmpty()
                ? "0::int"
                : "(hash(%s) & %s)::int".formatted(ComparedColumn.aliases(exact), BUCKETS - 1);
    }
}
