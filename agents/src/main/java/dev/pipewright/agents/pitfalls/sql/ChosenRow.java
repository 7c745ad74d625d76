package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LOOKUP_MULTIPLE_MATCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One row of several is kept, but perhaps from the other end, or in another order than the legacy system's. */
final class ChosenRow implements Rule {
    private static final int MOST_OTHER_ORDERS = 10;

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> windows = code.nodes(CALL, "row_number", "first_value", "last_value")
                .map(call -> call.clause("over"))
                .filter(over -> over.clause("partition by").exists())
                .map(over -> suspect(code, over, over.clause("partition by").children(), 0));
        Stream<Suspect> sorts = code.nodes(SELECT)
                .filter(select -> select.clause("order by").exists())
                .flatMap(select -> {
                    List<Node> sort = select.clause("order by").children();
                    List<Node> keys = sort.stream()
                            .map(key -> key.child(0))
                            .takeWhile(key -> select.clause("select").headText().contains(key.text()))
                            .toList();
                    boolean keepsOne = select.clause("select").label().equals("distinct on")
                            ? keys.size() < sort.size()
                            : select.clause("limit").child(0).is(NUMBER, "1");
                    return keepsOne ? Stream.of(suspect(code, select, keys, keys.size())) : Stream.empty();
                });
        return Stream.concat(windows, sorts);
    }

    /** {@code fixed} is the number of sort keys that only repeat the keys. */
    private static Suspect suspect(SqlCode code, Node owner, List<Node> keys, int fixed) {
        Node select = owner.is(SELECT) ? owner : owner.within(SELECT).orElse(owner);
        List<Node> sort =
                owner.clause("order by").children().stream().skip(fixed).toList();
        List<Change> changes = new ArrayList<>();
        if (!sort.isEmpty()) {
            changes.add(Pen.change(
                    "Keep the row at the other end of the order",
                    sort.stream().map(key -> reversed(code, key)).toList()));
            changes.add(Pen.change("Reverse the first key of the order", List.of(reversed(code, sort.get(0)))));
        }
        RowOrder.likely(code, select, keys).stream()
                .filter(order -> !order.isAsRead())
                .limit(MOST_OTHER_ORDERS)
                .forEach(order -> {
                    String written = order.written(code, RowOrder.prefix(select));
                    changes.add(Pen.guess(Pen.change(
                            "Keep " + order.words("row"),
                            sort.isEmpty()
                                    ? List.of(code.pen()
                                            .insert(
                                                    owner.clause("partition by")
                                                            .span()
                                                            .end(),
                                                    " order by $1",
                                                    written))
                                    : code.pen()
                                            .edits(
                                                    sort.get(0)
                                                            .span()
                                                            .through(sort.get(sort.size() - 1)
                                                                    .span()),
                                                    "$1",
                                                    written))));
                });
        return code.suspect(
                LOOKUP_MULTIPLE_MATCH,
                sort.isEmpty() ? owner : owner.clause("order by"),
                "The legacy system may have kept another of these rows.",
                changes);
    }

    private static Edit reversed(SqlCode code, Node key) {
        String nulls = key.label().isEmpty() ? "" : key.label().equals("first") ? " nulls last" : " nulls first";
        return new Edit(
                new Span(key.child(0).span().end(), key.span().end()),
                code.pen().write((key.name().equals("asc") ? " desc" : "") + nulls));
    }
}
