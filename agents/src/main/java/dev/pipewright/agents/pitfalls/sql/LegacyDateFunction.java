package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** PowerCenter's and Oracle's functions that compute with dates. */
final class LegacyDateFunction implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.calls(1, 3).flatMap(call -> {
            List<Change> changes = templates(code, call).stream()
                    .map(template -> LegacyFunction.translated(code, call, template))
                    .toList();
            return changes.isEmpty() ? Stream.empty() : Stream.of(LegacyFunction.suspect(code, call, changes));
        });
    }

    private static List<String> templates(SqlCode code, Node call) {
        UnaryOperator<String> typed =
                template -> code.expectedType(call) == Type.DATE ? "cast(" + template + " as date)" : template;
        return switch (call.name() + "/" + call.arguments().size()) {
            case "add_to_date/3" ->
                unit(call.child(1))
                        .flatMap(unit -> added(code, unit, "@3"))
                        .map(typed)
                        .toList();
            case "add_months/2" ->
                code.onSpark()
                        ? List.of()
                        : added(code, DateUnit.MONTH, "@2").map(typed).toList();
            case "get_date_part/2" ->
                unit(call.child(1))
                        .map(unit -> "extract(" + unit.word() + " from $1)")
                        .toList();
            case "date_diff/3" ->
                unit(call.child(2))
                        .filter(unit -> unit.seconds > 0)
                        .map(unit -> DateDifference.exact(code, unit))
                        .toList();
            case "months_between/2" ->
                code.onDuckDb()
                        ? List.of(
                                "date_diff('month', $2, $1) + case when @1 = last_day($1) and @2 = last_day($2) then 0 else (day($1) - day($2)) / 31 end")
                        : List.of();
            case "last_day/1" ->
                code.onSpark() || code.onDuckDb() ? List.of() : List.of("cast(" + lastDay(code, "$1") + " as date)");
            default -> List.of();
        };
    }

    private static Stream<DateUnit> unit(Node written) {
        return DateUnit.of(written).filter(unit -> written.is(STRING)).stream();
    }

    /** From the last day of a month, the legacy system goes to the last day of the other. */
    private static Stream<String> added(SqlCode code, DateUnit unit, String amount) {
        String sum = "@1 + " + amount + " * interval '1' " + unit.word();
        return unit != DateUnit.MONTH
                ? Stream.of(sum)
                : Stream.of(
                        "case when @1 = " + lastDay(code, "$1") + " then " + lastDay(code, sum) + " else " + sum
                                + " end",
                        sum);
    }

    private static String lastDay(SqlCode code, String date) {
        return code.onSpark() || code.onDuckDb()
                ? "last_day(" + date + ")"
                : "date_trunc('month', " + date + ") + interval '1 month - 1 day'";
    }
}
