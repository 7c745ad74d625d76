package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** TO_INTEGER rounds, and a cast cuts the fraction off. */
final class IntegerRounding implements Rule {
    private static final String ROUND = "Round before casting to a whole number";

    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> casts = code.methods("cast", "astype", "try_cast")
                .filter(cast -> code.values().castTo(cast).matches("(tiny|small|big)?int|integer|long|short|byte")
                        && !code.isNone(cast))
                .flatMap(cast -> suspect(code, cast).stream());
        Stream<Suspect> modes = code.functions("bround", "floor")
                .filter(call -> code.functionName(call).equals("bround")
                        || code.values().definitions().stream().anyMatch(definition -> call.is(definition.value())))
                .map(call -> MigrationIssue.ROUNDING_MODE.at(
                        call.span(),
                        "The legacy system rounds a half away from zero.",
                        code.values().namesOf(call),
                        List.of(code.pen()
                                .change(
                                        "Round a half away from zero",
                                        code.pen().callInstead(call, "round")))));
        return Stream.concat(casts, modes);
    }

    private static Optional<Suspect> suspect(Code code, Call cast) {
        Expression value = Code.receiver(cast);
        Type type = code.values().typeOf(value);
        List<Change> changes = new ArrayList<>();
        if (value instanceof Call floor && code.functionName(floor).equals("floor")) {
            changes.add(code.pen().change(ROUND, code.pen().callInstead(floor, "round")));
        } else if (type == Type.TEXT) {
            changes.add(code.pen().change(ROUND, code.pen().replace(value, "@round(%s.cast(\"double\"))", value)));
            changes.add(code.pen()
                    .guess(
                            ROUND + ", and read other text as 0",
                            code.pen()
                                    .replace(
                                            value,
                                            "@when(%s.isNull(), None).otherwise(@coalesce(@round(%s.try_cast(\"double\")), @lit(0)))",
                                            value,
                                            value)));
        } else if (type.mayHaveFraction()) {
            changes.add(
                    value instanceof Expression.Parenthesized
                            ? code.pen().change(ROUND, code.pen().before(value, "@round"))
                            : code.pen()
                                    .change(
                                            ROUND,
                                            code.pen().before(value, "@round("),
                                            code.pen().after(value, ")")));
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.INTEGER_ROUNDING.at(
                        cast.span(),
                        "TO_INTEGER rounds to the nearest whole number, and a cast cuts the fraction off.",
                        code.values().namesOf(cast),
                        changes));
    }
}
