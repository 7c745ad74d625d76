package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Unary;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A router sends a row to every group whose condition holds, not only to the first. */
final class RouterOverlap implements Rule {
    private static final String WHY =
            "A router sends a row to every group that matches, and this sends it only to the first.";
    private static final String EVERY = "Send each row to every group that matches";

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.concat(
                Branches.all(code)
                        .filter(chain -> isWholeColumn(code, chain))
                        .map(chain -> chain.flattened(code))
                        .filter(chain -> routes(code, chain))
                        .map(chain -> chained(code, chain)),
                code.methods(Frames.FILTERS)
                        .filter(filter -> filter.arguments().size() == 1)
                        .flatMap(filter -> excluding(code, filter).stream()));
    }

    private static boolean isWholeColumn(Code code, Branches chain) {
        return code.values().definitions().stream()
                .anyMatch(definition -> chain.last().is(code.python().resolve(definition.value())));
    }

    private static boolean routes(Code code, Branches chain) {
        Set<String> names = code.values().namesOf(chain.last());

        return chain.conditions().size() > 1
                && !areExclusive(code, chain.conditions())
                && chain.values().stream()
                        .allMatch(value -> code.text(value).isPresent()
                                || code.number(value).isPresent())
                && !code.legacy().typeAt(chain.last()).equals("update_strategy")
                && names.stream().noneMatch(UpdateStrategy::isAction)
                && (code.values().isFilteredBy(chain.last())
                        || names.stream().anyMatch(name -> name.matches(".*(group|grp|route|rtr).*"))
                        || code.legacy().typeAt(chain.last()).equals("router")
                        || code.legacy().hintsAt(chain.last(), "router|rtr_"));
    }

    private static boolean areExclusive(Code code, List<Expression> conditions) {
        List<String> tested = conditions.stream()
                .map(condition -> code.python().resolve(condition) instanceof Binary test
                                && test.operator().equals("==")
                        ? code.source(test.left())
                        : "")
                .distinct()
                .toList();
        return tested.size() == 1 && !tested.get(0).isEmpty();
    }

    /** One row for each group serves whatever follows: filters by group, an aggregation, or one target for all. */
    private static Suspect chained(Code code, Branches chain) {
        List<String> groups = new ArrayList<>();
        for (int index = 0; index < chain.conditions().size(); index++) {
            groups.add(code.pen()
                    .write(
                            "@when(%s, %s)",
                            chain.conditions().get(index), chain.values().get(index)));
        }
        Expression otherwise = chain.otherwise();
        if (otherwise != null && !code.isNone(otherwise)) {
            String any = chain.conditions().stream().map(code.pen()::operand).collect(Collectors.joining(" | "));
            groups.add(code.pen().write("@when(~@coalesce(%s, @lit(False)), %s)", any, otherwise));
        }
        Edit edit = code.pen()
                .replace(
                        chain.last(),
                        "@explode_outer(@array_compact(@array(%s)))",
                        code.pen().oneALine(chain.last(), groups));
        return MigrationIssue.ROUTER_OVERLAP.at(
                chain.last().span(), WHY, Set.of(), List.of(code.pen().change(EVERY, edit)));
    }

    private static Optional<Suspect> excluding(Code code, Call filter) {
        Expression condition = filter.arguments().get(0).value();
        List<Expression> others = RouterDefault.groups(code, filter).stream()
                .filter(other -> !other.is(filter))
                .map(other -> other.arguments().get(0).value())
                .flatMap(other -> Stream.concat(Stream.of(other), code.operands(other, "&").stream()))
                .toList();
        List<Expression> parts = code.operands(condition, "&");
        List<Expression> own =
                parts.stream().filter(part -> !excludes(code, part, others)).toList();
        if (own.isEmpty() || own.size() == parts.size()) {
            return Optional.empty();
        }
        Change change = code.pen()
                .change(
                        EVERY,
                        code.pen()
                                .replace(
                                        condition,
                                        "%s",
                                        own.size() == 1
                                                ? own.get(0).bare()
                                                : own.stream()
                                                        .map(code.pen()::operand)
                                                        .collect(Collectors.joining(" & "))));
        return Optional.of(MigrationIssue.ROUTER_OVERLAP.at(condition.span(), WHY, Set.of(), List.of(change)));
    }

    private static boolean excludes(Code code, Expression part, List<Expression> others) {
        if (!(code.python().resolve(part) instanceof Unary not)
                || !not.operator().equals("~")) {
            return false;
        }
        Expression negated = code.function(not.operand(), "coalesce")
                .flatMap(call -> call.argument(0))
                .orElse(not.operand());
        return others.stream().anyMatch(other -> code.same(negated, other))
                || code.operands(negated, "|").stream()
                        .allMatch(each -> others.stream().anyMatch(other -> code.same(each, other)));
    }
}
