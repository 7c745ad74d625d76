package dev.pipewright.agents.spellings;

import static dev.pipewright.agents.spellings.Conversion.VALUE;

import dev.pipewright.integrations.sql.Dialect;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** Times as a count since 1970, or the reverse. All in UTC. */
public final class EpochTime implements Respelling {
    /** {@code at1970} is the count at the start of that year. */
    private record Unit(String name, String toMicroseconds, String toSeconds, String fromSeconds, int at1970) {
        Unit(String name, String toMicroseconds, String toSeconds, String fromSeconds) {
            this(name + " since 1970", toMicroseconds, toSeconds, fromSeconds, 0);
        }
    }

    private static final String COUNT = "-?\\d+(\\.\\d+)?([eE]\\+?\\d+)?";
    private static final List<Unit> UNITS = List.of(
            new Unit("seconds", " * 1000000", "", ""),
            new Unit("milliseconds", " * 1000", " / 1000.0", " * 1000"),
            new Unit("microseconds", "", " / 1000000.0", " * 1000000"),
            new Unit("nanoseconds", " // 1000", " / 1000000000.0", " * 1000000000"),
            new Unit("days", " * 86400000000", " * 86400", " / 86400"),
            new Unit("a spreadsheet's day numbers", " * 86400000000", " * 86400", " / 86400 + 25569", 25_569));

    @Override
    public String id() {
        return "epoch-time";
    }

    @Override
    public List<Conversion> conversions(ColumnFacts facts) {
        if (facts.was().isNumber() && facts.is().isTime()) {
            return UNITS.stream()
                    .map(unit -> Conversion.of(
                            id(),
                            "arrives as a time instead of " + unit.name(),
                            dialect ->
                                    facts.castBack("extract(epoch from " + VALUE + ")" + unit.fromSeconds(), dialect)))
                    .toList();
        }
        if (!facts.anyToday(COUNT) || !facts.allToday(COUNT + "|" + DateFormat.ISO)) {
            return List.of();
        }
        List<Conversion> conversions = new ArrayList<>();
        for (Unit unit : UNITS) {
            if (facts.was().isTime()) {
                conversions.add(fromEpoch(
                        facts,
                        unit,
                        (time, dialect) -> facts.was() == Family.ZONED_TIMESTAMP
                                ? "(" + time + " at time zone 'UTC')"
                                : facts.before().type().equals("TIMESTAMP") ? time : facts.castBack(time, dialect)));
            } else if (facts.was() == Family.TEXT && facts.allBefore(".*\\d\\D\\d.*")) {
                TimeFormat.fitting(facts.beforeValues())
                        .forEach(old -> conversions.add(fromEpoch(facts, unit, old::print)));
            }
        }
        return conversions;
    }

    private Conversion fromEpoch(ColumnFacts facts, Unit unit, BiFunction<String, Dialect, String> finish) {
        String time = time(facts, unit, Dialect.DUCKDB);
        boolean mixed = !facts.allToday(COUNT);
        return Conversion.of(
                        id(),
                        "arrives as " + unit.name() + (mixed ? " on some rows" : ""),
                        dialect -> finish.apply(time(facts, unit, dialect), dialect))
                // The wrong unit puts every value within days of 1970, or centuries away.
                .guardedBy("year(%1$s) between 1900 and 2200".formatted(time))
                // With no shared row to vouch for the time zone, a time of day could belong to the next date.
                .guardedBy(mixed && facts.was() == Family.DATE ? "%1$s = cast(%1$s as date)".formatted(time) : "true")
                .guardedBy(
                        facts.beforeValues().stream().anyMatch(value -> value.contains("1970"))
                                ? "true"
                                : "year(%s) <> 1970".formatted(time));
    }

    /** Rows from before the change may still be in ISO form. */
    private static String time(ColumnFacts facts, Unit unit, Dialect dialect) {
        String counted = counted(facts, unit, dialect);
        if (facts.allToday(COUNT)) {
            return counted;
        }
        String iso = facts.was() == Family.ZONED_TIMESTAMP
                ? "cast(" + VALUE + " as timestamptz) at time zone 'UTC'"
                : "cast(" + VALUE + " as timestamp)";
        return "case when %s like '____-__-__%%' then %s else %s end".formatted(VALUE, iso, counted);
    }

    private static String counted(ColumnFacts facts, Unit unit, Dialect dialect) {
        boolean whole = facts.is() == Family.INTEGER || facts.allToday("-?\\d+|" + DateFormat.ISO);
        String count = facts.today().type().equals("BIGINT")
                ? VALUE
                : Conversion.cast(VALUE, whole ? "BIGINT" : "DOUBLE", dialect);
        if (unit.at1970() != 0) {
            count = "(" + count + " - " + unit.at1970() + ")";
        }
        if (dialect != Dialect.DUCKDB) {
            return "(to_timestamp(" + count + unit.toSeconds() + ") at time zone 'UTC')";
        }
        String microseconds = count + unit.toMicroseconds();
        return "make_timestamp(" + (whole ? microseconds : "cast(" + microseconds + " as bigint)") + ")";
    }
}
