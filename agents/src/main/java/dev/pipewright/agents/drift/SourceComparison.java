package dev.pipewright.agents.drift;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.ColumnDrift.Verdict;
import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One source compared across the two days, and the queries for the inputs on which a fix is then proven. */
final class SourceComparison {
    private final Days days;
    private final Readings readings;
    private final Pairs pairs;
    private final List<ColumnDrift> columns;
    private final Repeats repeats;

    SourceComparison(Days days, List<Respelling> respellings, Map<String, String> announcedRenames) {
        this.days = days;
        this.readings = new Readings(days, respellings, announcedRenames);
        this.pairs = new RowMatcher(days, readings).match();
        ColumnJudge judge = new ColumnJudge(days, readings, pairs);
        this.columns =
                oneHomeEach(days.good().columns().stream().map(judge::judge).toList());
        this.repeats = Repeats.of(days, columns);
    }

    /** Two old columns that fit one new column cannot both have become it. */
    private static List<ColumnDrift> oneHomeEach(List<ColumnDrift> judged) {
        Map<Column, Long> claims = judged.stream()
                .flatMap(column -> column.repair().stream())
                .collect(Collectors.groupingBy(ColumnReading::from, Collectors.counting()));
        return judged.stream()
                .map(column -> column.repair()
                        .filter(reading -> reading.isRenamed() && claims.getOrDefault(reading.from(), 0L) > 1)
                        .map(reading -> ColumnDrift.unreadable(
                                column.column(),
                                Verdict.AMBIGUOUS,
                                reading.from().name() + " holds its values, but those of another lost column too."))
                        .orElse(column))
                .toList();
    }

    SourceDrift describe(String source, String oldTable, String table, long oldRows, List<String> profileChanges) {
        List<Column> added = new ArrayList<>(days.added());
        columns.forEach(column -> column.repair().ifPresent(reading -> added.remove(reading.from())));
        long before = oldRows == days.good().delivered() ? days.good().rows() : oldRows;
        return new SourceDrift(
                source,
                oldTable,
                table,
                before,
                days.today().rows(),
                pairs.size(),
                columns,
                added,
                repeats,
                profileChanges);
    }

    /** Why the readings of these columns might be wrong although they fit, a sentence each. */
    List<String> doubts(List<ColumnDrift> used) {
        Doubts doubts = new Doubts(days, readings, pairs);
        return used.stream()
                .flatMap(column -> Optional.ofNullable(column.reading()).flatMap(doubts::about).stream())
                .toList();
    }

    /** A {@code select *} in a union goes by position, so a new order of columns is a new shape. */
    boolean isReordered() {
        List<Column> order = columns.stream()
                .map(ColumnDrift::reading)
                .filter(Objects::nonNull)
                .map(ColumnReading::from)
                .distinct()
                .toList();
        return !days.today().columns().stream().filter(order::contains).toList().equals(order);
    }

    long pairedRows() {
        return pairs.size();
    }

    /** Whether today's table is plausibly the old one: most rows are found again, and most columns. */
    boolean isSameTable() {
        return pairs.size() > 0
                && 2 * pairs.size() >= Math.min(days.good().rows(), days.today().rows())
                && 2 * columns.stream().filter(ColumnDrift::isBeyondRepair).count() < columns.size();
    }

    /** Today's rows in the old shape: what the old code would have got had upstream changed nothing but add and update rows. */
    String restored(Predicate<String> keepsNewColumn) {
        Stream<String> old = columns.stream()
                .map(column -> restoredValue(column) + " as "
                        + Sql.identifier(column.column().name()));
        return rows(
                Stream.concat(old, newColumns(keepsNewColumn)),
                days.today().table() + " t",
                repeats.canBeDropped() ? "1" : "t." + Days.COPIES,
                "true",
                "t");
    }

    private Stream<String> newColumns(Predicate<String> isKept) {
        return days.added().stream().map(Column::name).filter(isKept).map(name -> "t." + Sql.identifier(name));
    }

    private String restoredValue(ColumnDrift column) {
        ColumnReading reading = column.reading();
        if (reading != null) {
            return reading.today();
        }
        return days.today()
                .column(column.column().name())
                .map(same -> "t." + Sql.identifier(same.name()))
                .orElse("cast(null as " + column.column().type() + ")");
    }

    /** Whether anything but the fix itself says what the answers should be. */
    boolean hasSharedRows() {
        return pairs.size() > 0 ? pairs.count(unchanged()) > 0 : isToldByDdl();
    }

    /** The shared rows as the last good day had them. */
    String sharedBefore(Predicate<String> keepsNewColumn) {
        Stream<String> old = days.good().columns().stream().map(column -> "g." + Sql.identifier(column.name()));
        if (pairs.size() == 0) {
            return rows(old, days.good().table() + " g", "g." + Days.COPIES, String.valueOf(isToldByDdl()), "g");
        }
        return rows(Stream.concat(old, newColumns(keepsNewColumn)), pairs.joined(), fewerCopies(), unchanged(), "t");
    }

    /** The shared rows exactly as they were delivered today, repeats included. */
    String sharedToday() {
        boolean paired = pairs.size() > 0;
        Stream<String> values = days.today().columns().stream().map(column -> {
            Optional<ColumnDrift> origin = columns.stream()
                    .filter(drift ->
                            drift.reading() != null && drift.reading().from().equals(column))
                    .findFirst();
            Optional<String> old = origin.filter(drift -> !paired || drift.verdict() == Verdict.VOLATILE)
                    .map(drift -> "g." + Sql.identifier(drift.column().name()));
            String name = Sql.identifier(column.name());
            return old.orElse(paired ? "t." + name : "cast(null as " + column.type() + ")") + " as " + name;
        });
        return paired
                ? rows(
                        values,
                        pairs.joined(),
                        repeats.canBeDropped() ? "t." + Days.COPIES : fewerCopies(),
                        unchanged(),
                        "t")
                : rows(values, days.good().table() + " g", "g." + Days.COPIES, String.valueOf(isToldByDdl()), "g");
    }

    /** With no row in common, the last good rows can still be given today's shape, if DDL says what that is. */
    private boolean isToldByDdl() {
        return days.good().rows() > 0
                && !repeats.canBeDropped()
                && columns.stream()
                        .flatMap(column -> column.repair().stream())
                        .allMatch(reading -> reading.isPlain()
                                && readings.announced(reading.before()).isPresent());
    }

    /** Rows that were updated are not shared. Columns beyond repair play no part, so a patch cannot pass by ignoring them. */
    private String unchanged() {
        return columns.stream()
                .filter(column -> column.verdict() != Verdict.VOLATILE)
                .map(ColumnDrift::reading)
                .filter(Objects::nonNull)
                .filter(reading ->
                        days.nullsBefore(reading.before()) < days.good().rows())
                .map(reading -> " and " + reading.agrees())
                .collect(joining("", "true", ""));
    }

    private static String fewerCopies() {
        return "least(g." + Days.COPIES + ", t." + Days.COPIES + ")";
    }

    private static String rows(Stream<String> values, String from, String copies, String condition, String orderedBy) {
        return "select * exclude (%1$s, %2$s) from (select %3$s, %4$s.%1$s, unnest(range(%5$s)) as %2$s from %6$s where %7$s) order by %1$s"
                .formatted(Days.ROW, Days.COPIES, values.collect(joining(", ")), orderedBy, copies, from, condition);
    }
}
