package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.SEQUENCE_GAPS;
import static dev.pipewright.agents.pitfalls.MigrationIssue.UNSTABLE_ROW_ID;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.Stream;

/** {@code monotonically_increasing_id()} starts at 0, leaps between partitions, and may differ each time it is computed. */
final class GeneratedIds implements Rule {
    private static final int MOST_ORDERS = 4;

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> keys = code.nodes()
                .filter(node -> (node.is(CALL, "monotonically_increasing_id")
                                && code.expectedColumn(node).isPresent()
                                && node.within(CLAUSE, "over").isEmpty())
                        || (node.is(COLUMN, "nextval") && !node.label().isEmpty()))
                .map(id -> {
                    String why = "A Sequence Generator counts on without gaps, and this does not.";
                    return id.is(CALL)
                            ? code.suspect(SEQUENCE_GAPS, id, why, numbering(code, id))
                            : code.failing(SEQUENCE_GAPS, id, "The engine has no such sequence.", numbering(code, id));
                });
        Stream<Suspect> rejoins = NullKeys.comparisons(code)
                .filter(test -> test.children().stream()
                        .allMatch(side -> side.is(COLUMN) && side.name().matches(".*(sys_row_id|source_record_id)")))
                .map(test -> code.suspect(
                        UNSTABLE_ROW_ID,
                        test,
                        "Each branch may have computed other row ids, or equal rows the same one."));
        return Stream.concat(keys, rejoins);
    }

    private static List<Change> numbering(SqlCode code, Node id) {
        Node select = id.within(SELECT).orElse(id);
        Node place = id.parent().is(OPERATION, "+") && id.parent().child(1).is(NUMBER, "1") ? id.parent() : id;
        return RowOrder.likely(code, select, List.of()).stream()
                .filter(order -> !order.descending())
                .limit(MOST_ORDERS)
                .map(order -> Pen.guess(code.pen()
                        .rewrite(
                                "Number the rows from " + order.words("row"),
                                place,
                                order.isAsRead()
                                        ? code.onSpark()
                                                ? "row_number() over (order by monotonically_increasing_id())"
                                                : "row_number() over ()"
                                        : "row_number() over (order by $1)",
                                order.written(code, RowOrder.prefix(select)))))
                .toList();
    }
}
