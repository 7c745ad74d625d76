package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** DATE_DIFF gives a fraction of the unit asked for. Converters divide seconds by the wrong number, or count whole days. */
final class DateDifference implements Rule {
    private static final Map<Integer, String> UNITS = Map.of(60, "minutes", 3600, "hours", 86400, "days");

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.concat(
                code.python()
                        .all(Binary.class)
                        .filter(division -> division.operator().equals("/"))
                        .flatMap(division -> divided(code, division).stream()),
                code.functions("datediff", "date_diff")
                        .filter(call -> call.arguments().size() == 2)
                        .flatMap(call -> wholeDays(code, call).stream()));
    }

    private static Optional<Suspect> divided(Code code, Binary division) {
        int divisor = code.number(division.right()).map(Double::intValue).orElse(0);
        boolean dividedAgain = code.parent(division) instanceof Binary outer
                && outer.operator().equals("/");
        if (!UNITS.containsKey(divisor) || dividedAgain || !isSeconds(code, division.left())) {
            return Optional.empty();
        }
        int named = namedUnit(code, division);
        List<Integer> others = named != 0 ? List.of(named) : divisor == 60 ? List.of(3600, 86400) : List.of();
        List<Change> changes = others.stream()
                .filter(other -> other != divisor)
                .map(other -> code.pen()
                        .change(
                                "Divide the seconds into " + UNITS.get(other),
                                code.pen()
                                        .replace(
                                                division.right(),
                                                code.function(division.right(), "lit")
                                                                .isPresent()
                                                        ? "@lit(%s)"
                                                        : "%s",
                                                other)))
                .toList();
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.DATE_DIFF_UNIT.at(
                        division.span(),
                        "Seconds divided by " + divisor + " are " + UNITS.get(divisor)
                                + ", which may not be the unit of DATE_DIFF.",
                        code.values().namesOf(division),
                        changes));
    }

    private static boolean isSeconds(Code code, Expression written) {
        Expression value = code.python()
                .resolve(code.columnName(written)
                        .flatMap(name -> code.values().definitionBefore(name, written))
                        .map(Values.Definition::value)
                        .orElse(written));
        return !(value instanceof Binary division && division.operator().equals("/"))
                && code.inside(value).stream()
                        .anyMatch(part -> (part instanceof Binary difference
                                        && difference.operator().equals("-"))
                                || code.function(part, "timestamp_diff").isPresent());
    }

    private static int namedUnit(Code code, Expression value) {
        String names = String.join(" ", code.values().namesOf(value));
        return names.matches(".*(hour|hrs|(\\b|_)(hr|hh)(\\b|_)).*")
                ? 3600
                : names.matches(".*(minute|(\\b|_)mins?(\\b|_)).*") ? 60 : names.contains("days") ? 86400 : 0;
    }

    private static Optional<Suspect> wholeDays(Code code, Call call) {
        List<Expression> times = Stream.of(call.argument(0, "end"), call.argument(1, "start"))
                .flatMap(Optional::stream)
                .toList();
        if (times.size() < 2 || times.stream().allMatch(time -> code.values().typeOf(time) == Type.DATE)) {
            return Optional.empty();
        }
        Expression whole = call;
        int seconds = namedUnit(code, call) == 0 ? 86400 : namedUnit(code, call);
        if (code.parent(call) instanceof Binary product && product.operator().equals("*")) {
            boolean toHours =
                    code.number(product.right()).filter(factor -> factor == 24).isPresent();
            whole = toHours ? product : call;
            seconds = toHours ? 3600 : 86400;
        }
        String exact = code.pen()
                .write("(@unix_timestamp(%s) - @unix_timestamp(%s)) / %s", times.get(0), times.get(1), seconds);
        Change change = code.pen()
                .change(
                        "Count fractions of " + UNITS.get(seconds) + " too",
                        code.pen().replaceWithOperation(whole, exact));
        return Optional.of(MigrationIssue.DATE_DIFF_UNIT.at(
                call.span(),
                "Spark's datediff counts calendar days, where DATE_DIFF gives the exact fraction.",
                code.values().namesOf(call),
                List.of(change)));
    }
}
