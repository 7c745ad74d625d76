package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What belongs in an outer join's condition stands in a filter after it, which drops the unmatched rows. */
final class FilterAfterJoin implements Rule {
    private static final String WHY = "A filter on the outer side of a join drops the rows without a match.";

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.concat(
                Join.all(code)
                        .filter(join -> Set.of("left", "inner").contains(join.how()))
                        .flatMap(join -> code.frames()
                                .future(join.call())
                                .filter(step -> follows(code, step, join.call()))
                                .flatMap(filter -> moved(code, join, filter).stream())),
                code.methods("crossJoin", "join")
                        .filter(join -> join.arguments().size() == 1)
                        .flatMap(join -> code.frames()
                                .future(join)
                                .filter(step -> follows(code, step, join))
                                .limit(1)
                                .map(filter -> commaJoin(code, join, filter))));
    }

    private static boolean follows(Code code, Call step, Call join) {
        return code.isMethod(step, Frames.FILTERS)
                && step.arguments().size() == 1
                && code.frames().history(step).stream()
                        .filter(earlier -> earlier.is(join)
                                || !code.isMethod(earlier, "select", "drop", "join", "withColumn", "filter", "where"))
                        .findFirst()
                        .filter(join::is)
                        .isPresent();
    }

    private static Optional<Suspect> moved(Code code, Join join, Call filter) {
        List<Expression> conditions = code.operands(filter.arguments().get(0).value(), "&");
        List<Expression> outer = conditions.stream()
                .filter(condition -> isAboutRight(code, join, condition))
                .toList();
        if (outer.isEmpty()) {
            return Optional.empty();
        }
        List<Expression> kept = conditions.stream()
                .filter(condition -> !outer.contains(condition))
                .toList();
        List<Edit> edits = new ArrayList<>();
        edits.add(
                kept.isEmpty()
                        ? code.pen().removeStep(filter)
                        : code.pen().replace(filter.arguments().get(0).value(), "%s", all(code, kept)));
        if (!join.sharedKeys().isEmpty()
                || code.python().resolve(outer.get(0)) instanceof Literal
                || !code.items(join.on()).contains(join.on())) {
            edits.add(code.pen().after(join.table(), ".filter(%s)", all(code, outer)));
        } else {
            edits.add(code.pen()
                    .replace(
                            join.on(),
                            "%s & %s",
                            join.conditions().size() > 1
                                    ? code.source(join.on())
                                    : code.pen().operand(join.on()),
                            outer.stream().map(code.pen()::operand).collect(Collectors.joining(" & "))));
        }
        if (join.how().equals("inner")) {
            edits.add(join.as("left"));
        }
        return Optional.of(MigrationIssue.OUTER_JOIN_FILTER.at(
                Code.step(filter),
                WHY,
                Set.of(),
                List.of(code.pen()
                        .change("Keep unmatched rows by filtering the outer side within the join", edits, true))));
    }

    private static boolean isAboutRight(Code code, Join join, Expression condition) {
        String text = code.source(code.python().resolve(condition));
        if (text.matches("(?is).*is\\s*null.*")) {
            return false;
        }
        return code.python().resolve(condition) instanceof Literal
                ? join.rightColumns().stream().anyMatch(column -> Naming.mentions(text, column))
                        && code.columns().of(join.left()).stream().noneMatch(column -> Naming.mentions(text, column))
                : code.inside(condition).stream()
                        .anyMatch(part -> !(part instanceof Literal)
                                && code.columnName(part).isPresent()
                                && join.isOfRight(part));
    }

    private static String all(Code code, List<Expression> conditions) {
        return conditions.size() == 1
                ? code.source(conditions.get(0).bare())
                : conditions.stream().map(code.pen()::operand).collect(Collectors.joining(" & "));
    }

    private static Suspect commaJoin(Code code, Call join, Call filter) {
        Expression condition = filter.arguments().get(0).value();
        List<Expression> conditions = code.operands(condition, "&");
        List<Change> changes = new ArrayList<>();
        for (String type : List.of("left", "right")) {
            // A condition on the kept side alone still filters; the others say which rows match.
            Join whole = new Join(code, join, join.arguments().get(0).value(), condition, type);
            List<Expression> matching = conditions.stream()
                    .filter(each -> type.equals("right") || isAboutRight(code, whole, each))
                    .toList();
            List<Expression> on = matching.isEmpty() ? conditions : matching;
            List<Expression> rest =
                    conditions.stream().filter(each -> !on.contains(each)).toList();
            String written = code.pen()
                    .write(code.python().resolve(condition) instanceof Literal ? "@expr(%s)" : "%s", all(code, on));
            changes.add(code.pen()
                    .change(
                            "Make the comma join a " + type + " join",
                            new Edit(join.nameSpan(), "join"),
                            code.pen().addArgument(join, "on", written),
                            code.pen().addArgument(join, "how", code.pen().write("%q", type)),
                            rest.isEmpty()
                                    ? code.pen().removeStep(filter)
                                    : code.pen().replace(condition, "%s", all(code, rest))));
        }
        return MigrationIssue.JOIN_TYPE.at(
                Code.step(join),
                "A cross join with a filter is an inner join, whatever the comma join was.",
                Set.of(),
                changes);
    }
}
