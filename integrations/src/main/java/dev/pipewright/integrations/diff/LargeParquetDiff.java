package dev.pipewright.integrations.diff;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Duck;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Compares two large Parquet files while decoding each at most once, since decoding is most of the work. */
final class LargeParquetDiff {
    private static final int BUCKETS = 4096;
    private static final int MOST_MOVED_ROWS = 100_000;
    private static final int MOST_ROWS_FETCHED_WITHOUT_KEY = 20;

    private final WorkTables work;
    private final Alignment tables;
    private final ParquetFile left;
    private final ParquetFile right;
    private final long[] rows;

    private LargeParquetDiff(WorkTables work, Alignment tables, ParquetFile left, ParquetFile right) {
        this.work = work;
        this.tables = tables;
        this.left = left;
        this.right = right;
        rows = TableDiff.rowCounts(work, tables);
    }

    /** Empty where the general comparison must be used, or is as quick. */
    static Optional<Difference> compare(Duck duck, ParquetFile left, ParquetFile right, DiffOptions options) {
        Alignment tables = Alignment.of(duck, left.relation(), right.relation(), options);
        boolean positionHidden = Stream.of(tables.left(), tables.right())
                .flatMap(relation -> duck.columns(relation).stream())
                .anyMatch(column -> column.name().equalsIgnoreCase(ParquetFile.POSITION));
        if (positionHidden
                || tables.columns().isEmpty()
                || !tables.columns().stream().allMatch(ComparedColumn::exact)) {
            return Optional.empty();
        }
        try (WorkTables work = new WorkTables(duck)) {
            LargeParquetDiff diff = new LargeParquetDiff(work, tables, left, right);
            return Math.max(diff.rows[0], diff.rows[1]) <= Suspects.SMALL_TABLE_ROWS
                    ? Optional.empty()
                    : Optional.of(diff.byPosition().orElseGet(diff::byFingerprint));
        }
    }

    /** A rerun usually keeps the order of rows and changes few columns. Rows equal in place cancel exactly. */
    private Optional<Difference> byPosition() {
        Set<String> identical = rows[0] == rows[1] ? left.columnsIdenticalTo(work.duck(), right) : Set.of();
        // A nested column's chunks have paths, not its name, so it is always decoded.
        List<ComparedColumn> changed = tables.columns().stream()
                .filter(column ->
                        !identical.contains(column.name()) || column.name().contains(","))
                .toList();
        if (changed.isEmpty()) {
            return Optional.of(TableDiff.difference(tables, rows, new long[2], Explanation.NOTHING));
        }
        if (changed.size() == tables.columns().size()) {
            return Optional.empty();
        }
        String side = "(select " + ParquetFile.POSITION + " as place, %s from %s)";
        String changes = work.create("select r.*, %s from %s l positional join %s r where %s limit %s"
                .formatted(
                        ComparedColumn.list(changed, column -> "l.%1$s as left_%1$s".formatted(column.alias())),
                        side.formatted(leftValues(changed), left.relation()),
                        side.formatted(
                                ComparedColumn.list(
                                        changed, column -> column.form().right() + " as " + column.alias()),
                                right.relation()),
                        changed.stream()
                                .map(column -> "l.%1$s is distinct from r.%1$s".formatted(column.alias()))
                                .collect(joining(" or ")),
                        MOST_MOVED_ROWS));
        long count = work.numbers("select count(*) from " + changes)[0];
        if (count >= MOST_MOVED_ROWS) {
            return Optional.empty();
        }
        return Optional.of(
                isWorthFetching(count) ? amongChanged(changes, changed) : fetchingFew(changes, count, changed));
    }

    /** Scattered rows cost nearly a second reading, which only pairing them by a key needs. */
    private boolean isWorthFetching(long differing) {
        return differing <= MOST_ROWS_FETCHED_WITHOUT_KEY
                || tables.columns().stream().anyMatch(ComparedColumn::key);
    }

    /**
     * A changed row can have a partner in another place only if its changed values occur on the other side. So only
     * such rows and a few samples are fetched, and each of the others counts once on each side.
     */
    private Difference fetchingFew(String changes, long count, List<ComparedColumn> changed) {
        String before = ComparedColumn.list(changed, column -> "left_%1$s as %1$s".formatted(column.alias()));
        String after = ComparedColumn.aliases(changed);
        String sides = "select place, 1 as side, %2$s from %1$s union all select place, -1, %3$s from %1$s"
                .formatted(changes, before, after);
        String doubtful = "select unnest(list(place)) from (%s) group by %s having min(side) <> max(side)"
                .formatted(sides, after);
        String fetched = work.create(
                "from %1$s where place in (%2$s) union all (from %1$s where place not in (%2$s) order by place limit %3$s)"
                        .formatted(changes, doubtful, Explanation.SAMPLES_OF_A_KIND));
        Difference some = amongChanged(fetched, changed);
        long others = count - work.numbers("select count(*) from " + fetched)[0];
        String surpluses = "(select * exclude (side), side as surplus from (%s))".formatted(sides);
        return TableDiff.difference(
                tables,
                rows,
                new long[] {some.onlyLeft() + others, some.onlyRight() + others},
                new Explanation(Explanation.loneValues(work, changed, surpluses), some.samples()));
    }

    private static String leftValues(List<ComparedColumn> columns) {
        return ComparedColumn.list(columns, column -> column.form().left() + " as " + column.alias());
    }

    /** The right rows are the left ones with their changes, so only one file is fetched from. */
    private Difference amongChanged(String changes, List<ComparedColumn> changed) {
        String fetched = work.create("select %s as place, %s from %s"
                .formatted(
                        ParquetFile.POSITION,
                        leftValues(tables.columns()),
                        left.rowsAt(listed("select place from " + changes))));
        String leftRows = "(select * exclude (place) from %s)".formatted(fetched);
        String rightRows = "(select %s from %s l join %s r using (place))"
                .formatted(
                        ComparedColumn.list(
                                tables.columns(), column -> (changed.contains(column) ? "r." : "l.") + column.alias()),
                        fetched,
                        changes);
        return TableDiff.among(work, tables, rows, leftRows, rightRows);
    }

    private Difference byFingerprint() {
        String places = placesInDifferingBuckets();
        String unmatched = work.create(
                "select print, sum(side) as surplus from %s group by print having surplus <> 0".formatted(places));
        long[] lone = TableDiff.loneRows(work, unmatched);
        String at = "select place from " + places + " join " + unmatched + " using (print) where side = ";
        if (isWorthFetching(lone[0] + lone[1])) {
            return among(at + "1", at + "-1");
        }
        // Only the samples are fetched.
        String first =
                "%s%s and sign(surplus) = side qualify row_number() over (partition by print order by place) <= abs(surplus)"
                        + " order by place limit " + Explanation.SAMPLES_OF_A_KIND;
        List<String> samples =
                among(first.formatted(at, 1), first.formatted(at, -1)).samples();
        return TableDiff.difference(tables, rows, lone, new Explanation(Map.of(), samples));
    }

    /** A table keeps the order in which it was filled, so a fingerprint's rowid is its row's place in the file. */
    private String placesInDifferingBuckets() {
        String prints = "select " + Fingerprint.of(tables.columns()) + " as print from ";
        String leftPrints = work.create(prints + tables.leftRows());
        String rightPrints = work.create(prints + tables.rightRows());
        String bucket = "(print & %s::ubigint)::usmallint".formatted(BUCKETS - 1);
        String sums = "(select " + bucket + " as bucket, count(*) as n, sum(print) as total from %s group by 1)";
        String differing = work.create(
                "select bucket from %s l full join %s r using (bucket) where (l.n, l.total) is distinct from (r.n, r.total)"
                        .formatted(sums.formatted(leftPrints), sums.formatted(rightPrints)));
        String places =
                "select print, rowid as place, %s as side from %s where " + bucket + " in (from " + differing + ")";
        return work.create(places.formatted(1, leftPrints) + " union all " + places.formatted(-1, rightPrints));
    }

    private Difference among(String leftPlaces, String rightPlaces) {
        Alignment some = tables.over(left.rowsAt(listed(leftPlaces)), right.rowsAt(listed(rightPlaces)));
        return TableDiff.among(work, tables, rows, some.leftRows(), some.rightRows());
    }

    /** Row groups are skipped for a list of constants, but not always for a subquery. */
    private String listed(String query) {
        int longest = 1000;
        List<String> places = work.duck().texts("from (%s) limit %s".formatted(query, longest));
        if (places.isEmpty()) {
            return "-1";
        }
        return places.size() < longest ? String.join(", ", places) : query;
    }
}
