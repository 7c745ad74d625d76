package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DATE_TRUNC;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** TRUNC of a date, with no unit or a legacy one. Spark's own gives NULL for any unit below a week. */
final class DateTruncation implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> legacy = code.calls(1, 2, "trunc").flatMap(call -> {
            Type type = code.typeOf(call.child(0));
            boolean ofDate = type.isTime()
                    || (type == Type.UNKNOWN
                            && (code.onSpark() || code.expectedType(call).isTime()));
            Optional<DateUnit> unit = call.child(1).is(STRING)
                    ? DateUnit.of(call.child(1))
                    : Optional.of(DateUnit.DAY)
                            .filter(day -> ofDate && !call.child(1).exists());
            boolean works =
                    code.onSpark() && call.child(1).label().matches("(?i)year|yyyy|yy|quarter|month|mm|mon|week");
            return unit.filter(found -> !works).map(found -> suspect(code, call, call.child(0), found)).stream();
        });
        Stream<Suspect> misnamed = code.calls(2, 2, "date_trunc").flatMap(call -> {
            int unitAt = call.child(1).is(STRING) && !call.child(0).is(STRING) ? 1 : 0;
            Node written = call.child(unitAt);
            return DateUnit.of(written)
                    .filter(unit -> written.is(STRING)
                            && (unitAt == 1
                                    || !(written.label()
                                                    .toLowerCase(Locale.ROOT)
                                                    .startsWith(unit.word())
                                            || (code.onSpark()
                                                    && written.label().matches("(?i)yyyy|yy|mm|mon|dd")))))
                    .map(unit -> suspect(code, call, call.child(1 - unitAt), unit))
                    .stream();
        });
        return Stream.concat(legacy, misnamed);
    }

    private static Suspect suspect(SqlCode code, Node call, Node date, DateUnit unit) {
        String truncated = "date_trunc('" + unit.word() + "', $1)";
        boolean asDate = code.expectedType(call) == Type.DATE && call.parent().is(ITEM);
        return code.suspect(
                DATE_TRUNC,
                call,
                "The engine does not truncate a date in this way.",
                code.pen()
                        .rewrite(
                                "Truncate the date to the " + unit.word(),
                                call,
                                asDate ? "cast(" + truncated + " as date)" : truncated,
                                date));
    }
}
