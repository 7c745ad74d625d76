package dev.pipewright.agents.drift;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * One source on the last good day and today, as work tables of distinct rows. Each row knows its position ({@link #ROW})
 * and how often it was delivered ({@link #COPIES}). Queries call the two sides {@code g} and {@code t}.
 */
final class Days {
    static final String ROW = "pipewright_row";
    static final String COPIES = "pipewright_copies";
    private static final AtomicLong NAMES = new AtomicLong();

    /** {@code rows} counts distinct rows; {@code delivered} counts all. */
    record Side(String table, List<Column> columns, long rows, long delivered) {
        Optional<Column> column(String name) {
            return columns.stream()
                    .filter(column -> column.name().equalsIgnoreCase(name))
                    .findFirst();
        }
    }

    private final Duck duck;
    private final Side good;
    private final Side today;
    private final Tally goodRows;
    private final Tally todayRows;
    private final Map<String, Long> numbers = new HashMap<>();

    Days(Duck duck, String goodRelation, String todayRelation) {
        this.duck = duck;
        this.good = load(duck, goodRelation);
        this.today = load(duck, todayRelation);
        this.goodRows = new Tally(duck, good.table() + " g");
        this.todayRows = new Tally(duck, today.table() + " t");
        goodRows.prefetchCounts(good.columns().stream().map(column -> isNull("g", column)));
        todayRows.prefetchCounts(today.columns().stream().map(column -> isNull("t", column)));
    }

    private static Side load(Duck duck, String relation) {
        List<Column> columns = duck.columns(relation);
        String names =
                columns.stream().map(column -> Sql.identifier(column.name())).collect(joining(", "));
        String table = workTable(
                duck,
                "select %1$s, min(%2$s) as %2$s, count(*) as %3$s from (select *, row_number() over () as %2$s from %4$s) group by %1$s"
                        .formatted(names, ROW, COPIES, relation));
        Tally rows = new Tally(duck, table);
        String delivered = "coalesce(sum(" + COPIES + "), 0)";
        rows.prefetch(Stream.of("count(*)", delivered));
        return new Side(table, columns, (long) rows.figure("count(*)"), (long) rows.figure(delivered));
    }

    private static String isNull(String side, Column column) {
        return side + "." + Sql.identifier(column.name()) + " is null";
    }

    /** Not temporary, since other sessions export from it. */
    static String workTable(Duck duck, String query) {
        String name = "pipewright_work_" + NAMES.incrementAndGet();
        duck.execute("create table " + name + " as " + query);
        return name;
    }

    Duck duck() {
        return duck;
    }

    Side good() {
        return good;
    }

    Side today() {
        return today;
    }

    /** Today's columns that the last good day did not have. */
    List<Column> added() {
        return today.columns().stream()
                .filter(column -> good.column(column.name()).isEmpty())
                .toList();
    }

    /** The work tables never change, so an answer is remembered. */
    long number(String query) {
        return numbers.computeIfAbsent(query, duck::number);
    }

    Tally goodRows() {
        return goodRows;
    }

    Tally todayRows() {
        return todayRows;
    }

    long countGood(String condition) {
        return goodRows.count(condition);
    }

    long countToday(String condition) {
        return todayRows.count(condition);
    }

    long nullsBefore(Column column) {
        return countGood(isNull("g", column));
    }

    long distinctBefore(List<Column> columns) {
        return number("select count(*) from (select distinct %s from %s)"
                .formatted(
                        columns.stream()
                                .map(column -> Sql.identifier(column.name()))
                                .collect(joining(", ")),
                        good.table()));
    }

    /** Whether no two of today's distinct rows have the same values here, and none has a null. */
    boolean isKeyToday(List<ColumnReading> key) {
        return key.stream().allMatch(part -> countToday(part.today() + " is null") == 0)
                && number("select count(*) from (select distinct %s from %s t)"
                                .formatted(
                                        key.stream().map(ColumnReading::today).collect(joining(", ")), today.table()))
                        == today.rows();
    }

    boolean wasKey(List<Column> columns) {
        return good.rows() > 0 && distinctBefore(columns) == good.rows();
    }

    /** How many values the two days have in common under this reading, whichever rows they are on. */
    long overlap(ColumnReading reading) {
        return number("""
                select sum(least(g.n, t.n))
                from (select %s as v, count(*) as n from %s g group by 1) g
                join (select %s as v, count(*) as n from %s t group by 1) t on g.v = t.v""".formatted(reading.good(), good.table(), reading.today(), today.table()));
    }

    /** Whether the reading's value on row {@code t} occurred on the last good day; never null. */
    String wasSeen(ColumnReading reading) {
        return "coalesce(%s in (select %s from %s g where %s is not null), %s)"
                .formatted(
                        reading.today(),
                        reading.good(),
                        good.table(),
                        reading.good(),
                        nullsBefore(reading.before()) > 0);
    }
}
