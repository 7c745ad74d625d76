package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.List;
import java.util.stream.Stream;

/** SYSDATE and TO_DATE carry a time of day, which Spark's dates do not. */
final class LostTime implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> now = code.functions("current_date", "curdate")
                .map(call -> suspect(code, call, code.pen().callInstead(call, "current_timestamp")));
        Stream<Suspect> parsed = code.functions("to_date")
                .filter(call -> call.argument(1, "format").isEmpty()
                        ? call.argument(0, "col")
                                .filter(value -> code.values().typeOf(value) != Type.DATE)
                                .isPresent()
                        : call.argument(1, "format")
                                .flatMap(code::text)
                                .filter(mask -> mask.matches(".*HH.?mm.*") && !mask.matches(".*[YD].*"))
                                .isPresent())
                .filter(call -> keepsTime(code, call))
                .map(call -> suspect(code, call, code.pen().callInstead(call, "to_timestamp")));
        Stream<Suspect> cast = code.methods("cast")
                .filter(call -> code.values().castTo(call).equals("date")
                        && !code.isNone(call)
                        && code.values().typeOf(Code.receiver(call)) != Type.DATE
                        && keepsTime(code, call))
                .map(call -> suspect(
                        code, call, code.pen().replace(call.arguments().get(0).value(), "\"timestamp\"")));
        return Stream.of(now, parsed, cast).flatMap(found -> found);
    }

    private static boolean keepsTime(Code code, Call call) {
        return code.values().expectedType(call) != Type.DATE;
    }

    private static Suspect suspect(Code code, Call call, Edit edit) {
        return MigrationIssue.SYSDATE_TIME.at(
                call.span(),
                "A legacy date has a time of day, which this drops.",
                code.values().namesOf(call),
                List.of(code.pen().change("Keep the time of day", edit)));
    }
}
