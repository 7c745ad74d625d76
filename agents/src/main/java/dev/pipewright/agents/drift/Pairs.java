package dev.pipewright.agents.drift;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.QueryException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows that both days have, each last good row {@code g} beside its one partner {@code t}. */
final class Pairs {
    private static final int SAMPLED_PAIRS = 500;

    private final Days days;
    private final List<ColumnReading> key;
    private final String table;
    private final long size;
    private final Tally paired;
    private @Nullable Tally added;

    private Pairs(Days days, List<ColumnReading> key, String query) {
        this.days = days;
        this.key = key;
        this.table = Days.workTable(days.duck(), query);
        this.size = days.number("select count(*) from " + table);
        this.paired = new Tally(days.duck(), joined());
    }

    static Pairs none(Days days) {
        return new Pairs(days, List.of(), "select 0 as good_row, 0 as today_row where false");
    }

    /** For a key that is unique on both days. */
    static Pairs byUniqueKey(Days days, List<ColumnReading> key) {
        return new Pairs(
                days,
                key,
                "select g.%1$s as good_row, t.%1$s as today_row from %2$s g join %3$s t on %4$s"
                        .formatted(Days.ROW, days.good().table(), days.today().table(), sameKey(key)));
    }

    /** Where the key leads to several rows of today, the partner is the one that agrees on most of the {@code others}. */
    static Pairs by(Days days, List<ColumnReading> key, List<ColumnReading> others) {
        return new Pairs(days, key, """
                select g.%1$s as good_row, t.%1$s as today_row
                from (select * from %2$s g qualify count(*) over (partition by %3$s) = 1) g join %4$s t on %5$s
                qualify row_number() over (partition by g.%1$s order by %6$s desc, t.%1$s) = 1""".formatted(
                        Days.ROW,
                        days.good().table(),
                        key.stream().map(ColumnReading::good).collect(joining(", ")),
                        days.today().table(),
                        sameKey(key),
                        others.stream()
                                .map(reading -> "cast(" + reading.agrees() + " as integer)")
                                .collect(joining(", ", "list_sum([", "])"))));
    }

    private static String sameKey(List<ColumnReading> key) {
        return key.stream()
                .map(part -> "(" + part.good() + " is not distinct from " + part.today() + ")")
                .collect(joining(" and "));
    }

    List<ColumnReading> key() {
        return key;
    }

    long size() {
        return size;
    }

    /** What follows {@code from} in a query on the pairs. */
    String joined() {
        return "%1$s pair join %2$s g on g.%4$s = pair.good_row join %3$s t on t.%4$s = pair.today_row"
                .formatted(table, days.good().table(), days.today().table(), Days.ROW);
    }

    long count(String condition) {
        return size == 0 ? 0 : paired.count(condition);
    }

    long agreeing(ColumnReading reading) {
        return count(reading.agrees());
    }

    boolean any(String condition) {
        return size > 0 && paired.any(condition);
    }

    long agreeingCells(List<ColumnReading> readings) {
        paired.prefetchCounts(readings.stream().map(ColumnReading::agrees));
        return readings.stream().mapToLong(this::agreeing).sum();
    }

    /** The readings that agree on a fair share of a sample of these pairs. One query spares most conversions a closer look. */
    List<ColumnReading> promising(List<ColumnReading> readings, String where) {
        if (size == 0 || readings.size() < 3) {
            return readings;
        }
        String sampled = size <= SAMPLED_PAIRS
                ? where
                : "pair.good_row in (select pair.good_row from %s where %s order by hash(pair.good_row) limit %d)"
                        .formatted(joined(), where, SAMPLED_PAIRS);
        Tally sample = new Tally(days.duck(), joined() + " where " + sampled);
        try {
            sample.prefetchCounts(
                    Stream.concat(Stream.of("true"), readings.stream().map(Pairs::mayAgree)));
        } catch (QueryException oneDoesNotApplyToItsType) {
            return readings;
        }
        return readings.stream()
                .filter(reading -> 4 * sample.count(mayAgree(reading)) > sample.count("true"))
                .toList();
    }

    private static String mayAgree(ColumnReading reading) {
        return "try(" + reading.agrees() + ")";
    }

    /** Today's rows {@code t} that have no partner. */
    Tally added() {
        if (added == null) {
            String query = "select * from %s where %s not in (select today_row from %s)"
                    .formatted(days.today().table(), Days.ROW, table);
            added = new Tally(
                    days.duck(), (size == 0 ? days.today().table() : Days.workTable(days.duck(), query)) + " t");
        }
        return added;
    }
}
