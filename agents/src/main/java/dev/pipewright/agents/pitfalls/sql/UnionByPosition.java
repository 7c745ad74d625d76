package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.UNION_BY_POSITION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SET_OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STAR;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The Union transformation connects ports by name, and SQL's by position. */
final class UnionByPosition implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(SET_OPERATION)
                .filter(union -> UnionDuplicates.isUnion(union) && !union.name().endsWith("name"))
                .flatMap(union -> {
                    Node select = Scope.body(union.child(1));
                    List<String> wanted = names(code, Scope.branches(union).get(0));
                    List<String> given = names(code, select);
                    boolean shuffled = wanted.size() == given.size()
                            && IntStream.range(0, given.size())
                                    .anyMatch(at -> wanted.contains(given.get(at))
                                            && !wanted.get(at).equals(given.get(at)));
                    return !shuffled
                            ? Stream.empty()
                            : Stream.of(UNION_BY_POSITION.at(
                                    select.clause("select").span(),
                                    "These columns stand in another order than in the union's first select.",
                                    Set.of(),
                                    List.of(Pen.change(
                                            "List the union's columns in one order",
                                            reordered(
                                                    code,
                                                    select.clause("select").children(),
                                                    wanted,
                                                    given)))));
                });
    }

    private static List<String> names(SqlCode code, Node select) {
        return select.clause("select").children().stream()
                .flatMap(item -> item.child(0).is(STAR)
                        ? code.scope().expand(item.child(0)).stream()
                                .map(field -> field.name().toLowerCase(Locale.ROOT))
                        : Stream.of(item.name()))
                .toList();
    }

    /** Columns that have no namesake fill the free places in their order. */
    private static List<Edit> reordered(SqlCode code, List<Node> items, List<String> wanted, List<String> given) {
        Deque<Integer> others = IntStream.range(0, given.size())
                .filter(at -> given.get(at).isEmpty() || !wanted.contains(given.get(at)))
                .boxed()
                .collect(Collectors.toCollection(ArrayDeque::new));
        List<Integer> order = new ArrayList<>();
        wanted.forEach(name -> order.add(
                !name.isEmpty() && given.contains(name)
                        ? given.indexOf(name)
                        : Objects.requireNonNullElse(others.poll(), 0)));
        if (items.size() == 1) {
            return List.of(new Edit(
                    items.get(0).span(),
                    order.stream().map(given::get).map(code.pen()::name).collect(joining(", "))));
        }
        return items.size() != given.size()
                ? List.of()
                : IntStream.range(0, items.size())
                        .filter(at -> order.get(at) != at)
                        .mapToObj(at -> new Edit(
                                items.get(at).span(), items.get(order.get(at)).text()))
                        .toList();
    }
}
