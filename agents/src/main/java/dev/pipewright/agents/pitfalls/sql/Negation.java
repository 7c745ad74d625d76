package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.NEGATION_LOSES_NULLS;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Router's default group gets each row that no group took, also where a condition was null. */
final class Negation implements Rule {
    private static final String KEEP = "Keep the rows for which the condition is null";
    private static final String WHY = "This negation is null for a null, and drops a row that a default group got.";

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes()
                .filter(node -> node.is(CLAUSE, "where", "having", "filter")
                        || (node.is(BRANCH, "when") && node.parent().child(0).is(BRANCH)))
                .flatMap(owner -> {
                    Map<Node, List<Edit>> mended = new LinkedHashMap<>();
                    Conditions.of(owner).stream()
                            .map(Node::bare)
                            .forEach(test -> keepingNulls(code, test, owner.is(CLAUSE))
                                    .ifPresent(edits -> mended.put(test, edits)));
                    if (mended.isEmpty()) {
                        return Stream.empty();
                    }
                    List<Change> changes = Stream.concat(
                                    Stream.of(mended.values().stream()
                                            .flatMap(List::stream)
                                            .toList()),
                                    mended.values().stream())
                            .map(edits -> code.pen().change(KEEP, owner.child(0), edits))
                            .collect(Collectors.toCollection(ArrayList::new));
                    mended.keySet().stream()
                            .flatMap(test -> withoutNullsInList(code, test).stream())
                            .forEach(change -> changes.add(0, change));
                    return Stream.of(code.suspect(
                            NEGATION_LOSES_NULLS, mended.keySet().iterator().next(), WHY, changes));
                });
    }

    private static Optional<List<Edit>> keepingNulls(SqlCode code, Node test, boolean filters) {
        Pen pen = code.pen();
        Node operand = test.child(0).bare();
        if (test.is(OPERATION, "not", "!")) {
            boolean neverNull = operand.is(CALL, "coalesce", "exists", "isnull")
                    || operand.is(OPERATION, "is null", "is not null", "is true", "is distinct from", "<=>");
            return neverNull
                    ? Optional.empty()
                    : Optional.of(pen.replacing(
                            test.child(0),
                            test.head().end() == test.child(0).span().start()
                                    ? " coalesce($1, false)"
                                    : "coalesce($1, false)",
                            operand));
        }
        if (operand.is(CALL, "coalesce", "count") || operand.all().noneMatch(node -> node.is(COLUMN))) {
            return Optional.empty();
        }
        if (test.is(OPERATION, "<>", "!=")) {
            return Optional.of(pen.replacing(test, "$1 is distinct from $2", test.child(0), test.child(1)));
        }
        // A converter also negates "amount > 100" by writing "amount <= 100".
        boolean negated = test.is(OPERATION, "not in", "not like", "not ilike", "not rlike", "not between")
                || (filters
                        && test.is(OPERATION, "<", "<=", ">", ">=")
                        && test.child(1).all().noneMatch(node -> node.is(COLUMN)));
        return negated
                ? Optional.of(pen.replacing(
                        test, "$1 or $2 is null", test, test.child(0).text()))
                : Optional.empty();
    }

    /** One null among them makes NOT IN hold for no row. */
    private static Optional<Change> withoutNullsInList(SqlCode code, Node test) {
        Node list = test.child(1).bare();
        Node value = list.clause("select").child(0).child(0);
        Node where = list.clause("where");
        if (!test.is(OPERATION, "not in")
                || !list.is(SELECT)
                || where.own().anyMatch(node -> node.is(OPERATION, "is not null"))) {
            return Optional.empty();
        }
        String present = code.pen().write("@1 is not null", value);
        return Optional.of(Pen.change(
                "Leave nulls out of the NOT IN list",
                where.exists()
                        ? Conditions.adding(code, where.child(0), present)
                        : List.of(code.pen().insert(list.clause("from").span().end(), " where $1", present))));
    }
}
