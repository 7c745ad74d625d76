package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LOOKUP_NULL_KEY;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STAR;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Null keys match in a cached Lookup, and never in a Joiner. */
final class NullKeys implements Rule {
    private static final String WHY = "Null keys match in a cached Lookup, and here they never do.";

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Map<Node, List<Node>> byClause = comparisons(code)
                .collect(Collectors.groupingBy(
                        test -> test.within(CLAUSE).orElseThrow(), LinkedHashMap::new, Collectors.toList()));
        return Stream.concat(
                byClause.values().stream().map(tests -> suspect(code, tests)),
                code.nodes(CLAUSE, "using").flatMap(using -> ofUsing(code, using).stream()));
    }

    /** The equalities between two tables. */
    static Stream<Node> comparisons(SqlCode code) {
        return code.nodes(CLAUSE, "on", "where")
                .flatMap(clause -> Conditions.of(clause).stream())
                .map(Node::bare)
                .filter(Conditions::isEquality)
                .filter(test -> test.children().stream()
                                .noneMatch(side -> code.scope().tablesIn(side).isEmpty())
                        && code.scope().tablesIn(test).size() > 1);
    }

    private static Suspect suspect(SqlCode code, List<Node> tests) {
        List<Node> plain =
                tests.stream().filter(test -> test.is(OPERATION, "=", "==")).toList();
        if (plain.isEmpty()) {
            return code.suspect(
                    LOOKUP_NULL_KEY,
                    tests.get(0),
                    "Null keys never match in a Joiner, and here they do.",
                    compared(code, tests, "Let null keys match nothing", "="));
        }
        return code.suspect(
                LOOKUP_NULL_KEY,
                plain.get(0),
                WHY,
                Stream.concat(Stream.of(plain), plain.stream().map(List::of))
                        .map(chosen -> compared(code, chosen, "Let null keys match", code.nullSafeEquals()))
                        .toList());
    }

    private static Change compared(SqlCode code, List<Node> tests, String description, String operator) {
        return Pen.change(
                description,
                tests.stream()
                        .map(test -> new Edit(
                                new Span(
                                        /* start= */ test.child(0).span().end(),
                                        /* end= */ test.child(1).span().start()),
                                code.pen().write(" " + operator + " ")))
                        .toList());
    }

    /** With ON the key is there twice, so its bare mentions need a table, and a bare star would gain a column. */
    private static Optional<Suspect> ofUsing(SqlCode code, Node using) {
        Node select = using.parent().parent().parent();
        String right = Scope.qualifier(using.parent().child(0));
        List<Edit> edits = new ArrayList<>();
        List<String> tests = new ArrayList<>();
        for (Node key : using.children()) {
            String left = code.scope().tableOf(key).map(Scope::qualifier).orElse("");
            if (left.isEmpty() || right.isEmpty() || left.equals(right)) {
                return Optional.empty();
            }
            tests.add(code.pen().write("$1.$3 " + code.nullSafeEquals() + " $2.$3", left, right, key));
            select.own()
                    .filter(node -> node.is(COLUMN, key.name())
                            && node.label().isEmpty()
                            && !node.parent().is(CLAUSE, "using"))
                    .forEach(column -> edits.add(code.pen().insert(column.span().start(), "$1.", left)));
        }
        edits.add(new Edit(
                using.span(), code.pen().write("on $1", String.join(code.pen().write(" and "), tests))));
        boolean starred = select.clause("select").children().stream()
                .anyMatch(
                        item -> item.child(0).is(STAR) && item.child(0).label().isEmpty());
        return Optional.of(code.suspect(
                LOOKUP_NULL_KEY,
                using,
                WHY,
                starred || tests.isEmpty() ? List.of() : List.of(Pen.change("Let null keys match", edits))));
    }
}
