package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.OUTER_JOIN_FILTER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A row without a partner has nulls on the optional side, so a WHERE that tests that side drops it. */
final class OuterJoinFilter implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(JOIN, "left", "right", "full").flatMap(join -> {
            List<Node> filters = cancelling(code, join, join.name());
            if (filters.isEmpty()) {
                return Stream.empty();
            }
            List<Edit> moved = new ArrayList<>(Conditions.without(code, where(join), filters));
            moved.addAll(joiningOn(code, join, filters));
            List<Change> changes = new ArrayList<>(List.of(Pen.change("Move the filter into the outer join", moved)));
            sparingUnmatched(code, join, filters)
                    .ifPresent(edits -> changes.add(Pen.change("Let rows without a partner pass the filter", edits)));
            return Stream.of(code.suspect(
                    OUTER_JOIN_FILTER,
                    filters.get(0),
                    "This filter drops the rows that the outer join kept.",
                    changes));
        });
    }

    static Node where(Node join) {
        return join.parent().parent().clause("where");
    }

    /** The conditions of the WHERE that fail for a row without a partner, if the join were of this type. */
    static List<Node> cancelling(SqlCode code, Node join, String type) {
        Node table = join.child(0);
        List<Node> tables = Scope.tables(join.parent().parent());
        List<Node> before = tables.subList(0, tables.indexOf(table));
        return Conditions.of(where(join)).stream()
                .filter(condition -> {
                    Set<Node> read = code.scope().tablesIn(condition);
                    boolean optional =
                            type.equals("right") ? before.stream().anyMatch(read::contains) : read.contains(table);
                    boolean known = read.stream()
                            .allMatch(each -> each == table || before.contains(each) || !tables.contains(each));
                    return optional && known && !allowsNulls(condition);
                })
                .toList();
    }

    private static boolean allowsNulls(Node condition) {
        return condition
                .own()
                .anyMatch(node -> node.is(OPERATION, "is null", "is distinct from")
                        || node.is(CALL, "coalesce", "nvl", "ifnull", "isnull"));
    }

    static List<Edit> joiningOn(SqlCode code, Node join, List<Node> filters) {
        return filters.isEmpty() ? List.of() : joiningOn(code, join, Conditions.joined(code, filters, Node::text));
    }

    /** USING takes no further condition, so there the table is filtered first. */
    static List<Edit> joiningOn(SqlCode code, Node join, String more) {
        Node table = join.child(0);
        return join.clause("on").exists()
                ? Conditions.adding(code, join.clause("on").child(0), more)
                : code.pen().edits(table.span(), "(select * from $1 where $2) $3", table, more, Scope.qualifier(table));
    }

    /** Unlike moving the filter, this still drops a row whose partner fails it. */
    static Optional<List<Edit>> sparingUnmatched(SqlCode code, Node join, List<Node> filters) {
        Node table = join.child(0);
        Stream<String> keys = join.clause("on").exists()
                ? join.clause("on")
                        .own()
                        .filter(node -> node.is(COLUMN)
                                && code.scope().tableOf(node).equals(Optional.of(table))
                                        != join.name().equals("right"))
                        .map(Node::text)
                : join.clause("using").children().stream().map(column -> Scope.qualifier(table) + "." + column.text());
        return keys.findFirst()
                .map(key -> filters.stream()
                        .flatMap(filter -> code.pen().replacing(filter, "$1 or $2 is null", filter, key).stream())
                        .toList());
    }
}
