package dev.pipewright.agents.spellings;

import static dev.pipewright.agents.spellings.Conversion.VALUE;

import dev.pipewright.integrations.sql.Dialect;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Dates and times in another format, on every row or only on those that came after the change. */
public final class DateFormat implements Respelling {
    static final String ISO = "\\d{4}-\\d{2}-\\d{2}([ T].*)?";

    @Override
    public String id() {
        return "date-format";
    }

    @Override
    public List<Conversion> conversions(ColumnFacts facts) {
        if (facts.was().isTime()) {
            return readings(facts, (time, dialect) -> facts.castBack(time, dialect));
        }
        boolean couldBeDates =
                facts.allBefore(".*\\d\\d.*\\d\\d.*") && (facts.was() == Family.TEXT || facts.was() == Family.INTEGER);
        if (!couldBeDates) {
            return List.of();
        }
        // The pipeline parses the text itself, so it gets the old spelling back.
        return TimeFormat.fitting(facts.beforeValues()).stream()
                .flatMap(old -> {
                    BiFunction<String, Dialect, String> print = (time, dialect) -> facts.was() == Family.TEXT
                            ? old.print(time, dialect)
                            : facts.castBack(old.print(time, dialect), dialect);
                    return facts.is().isTime()
                            ? Stream.of(Conversion.of(
                                    id(),
                                    "arrives as " + facts.today().type() + " instead of " + old.pattern(),
                                    dialect -> print.apply(VALUE, dialect)))
                            : readings(facts, print).stream();
                })
                .toList();
    }

    private List<Conversion> readings(ColumnFacts facts, BiFunction<String, Dialect, String> finish) {
        if (facts.is() != Family.TEXT && facts.is() != Family.INTEGER) {
            return List.of();
        }
        List<String> others = facts.todayValues().stream()
                .filter(value -> !value.matches(ISO))
                .toList();
        boolean mixed = !others.isEmpty() && others.size() < facts.todayValues().size();
        List<Conversion> conversions = new ArrayList<>();
        for (TimeFormat format : TimeFormat.fitting(mixed ? others : facts.todayValues())) {
            Function<Dialect, String> time = dialect ->
                    parse(format, facts.is() == Family.TEXT ? VALUE : "cast(" + VALUE + " as varchar)", mixed, dialect);
            Conversion conversion = Conversion.of(
                    id(),
                    "is written as " + format.pattern() + (mixed ? " on some rows" : ""),
                    dialect -> finish.apply(time.apply(dialect), dialect));
            boolean couldCutTime = facts.was() == Family.DATE && (format.hasTime() || mixed);
            conversions.add(
                    couldCutTime
                            ? conversion.guardedBy("%1$s = cast(%1$s as date)".formatted(time.apply(Dialect.DUCKDB)))
                            : conversion);
        }
        return conversions;
    }

    private static String parse(TimeFormat format, String text, boolean mixed, Dialect dialect) {
        return mixed
                ? "case when %1$s like '____-__-__%%' then cast(%1$s as timestamp) else %2$s end"
                        .formatted(text, format.parse(text, dialect))
                : format.parse(text, dialect);
    }
}
