package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.AGGREGATOR_LAST_ROW;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An Aggregator gives an ungrouped port's value in the group's last row. */
final class AggregatorLastRow implements Rule {
    private static final int MOST_ORDERS = 4;

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(SELECT)
                .filter(select -> select.clause("group by").exists()
                        && !Grouping.keys(select).isEmpty())
                .flatMap(select -> {
                    List<Node> keys = Grouping.keys(select);
                    return select.clause("select").children().stream()
                            .map(item -> item.child(0).bare())
                            .flatMap(value -> {
                                if (value.is(CALL, "any_value", "arbitrary", "first", "min", "max")
                                        && value.children().size() == 1
                                        && value.child(0).is(COLUMN)) {
                                    return Stream.of(code.suspect(
                                            AGGREGATOR_LAST_ROW,
                                            value,
                                            "An ungrouped port gave the value of the group's last row, which this may not.",
                                            lastOf(code, select, value, value.child(0), List.of())));
                                }
                                if (value.is(CALL, "min_by", "arg_min")
                                        && value.children().size() == 2) {
                                    return Stream.of(code.suspect(
                                            AGGREGATOR_LAST_ROW,
                                            value,
                                            "An ungrouped port gave the value of the last row, not the first.",
                                            Pen.change(
                                                    "Take the value of the last row",
                                                    List.of(new Edit(
                                                            value.head(),
                                                            value.headText()
                                                                    .replace("in", "ax")
                                                                    .replace("IN", "AX"))))));
                                }
                                return value.is(COLUMN) ? ofColumn(code, select, keys, value).stream() : Stream.empty();
                            });
                });
    }

    private static Optional<Suspect> ofColumn(SqlCode code, Node select, List<Node> keys, Node column) {
        List<Node> written = select.clause("group by").children();
        if (written.stream().flatMap(Node::own).noneMatch(column::readsLike)
                && keys.stream().noneMatch(column::readsLike)) {
            return Optional.of(code.failing(
                    AGGREGATOR_LAST_ROW,
                    column,
                    "This column is neither grouped nor aggregated; an Aggregator gave its last value.",
                    lastOf(code, select, column, column, List.of())));
        }
        return IntStream.range(1, keys.size())
                .filter(at -> keys.get(at).readsLike(column))
                .boxed()
                .findFirst()
                .map(at -> {
                    List<Edit> ungrouping = written.size() != keys.size()
                            ? List.of()
                            : List.of(new Edit(
                                    new Span(
                                            written.get(at - 1).span().end(),
                                            written.get(at).span().end()),
                                    ""));
                    return AGGREGATOR_LAST_ROW.at(
                            column.span(),
                            "If this port was not grouped by, it splits the legacy groups.",
                            Set.of(),
                            lastOf(code, select, column, column, ungrouping));
                });
    }

    private static List<Change> lastOf(SqlCode code, Node select, Node place, Node column, List<Edit> more) {
        Node item = place.enclosed().parent();
        String alias = item.label().isEmpty() && !item.name().isEmpty() ? " as $3" : "";
        return RowOrder.likely(
                        code,
                        select,
                        Stream.concat(Grouping.keys(select).stream(), Stream.of(column))
                                .toList())
                .stream()
                .filter(RowOrder::descending)
                .filter(order -> !order.isAsRead() || code.onSpark() || code.onDuckDb())
                .sorted(Comparator.comparing(
                        order -> order.documented() && order.columns().size() > 2))
                .limit(MOST_ORDERS)
                .map(order -> {
                    String by = order.columns().stream()
                            .map(name -> RowOrder.prefix(select) + code.pen().name(name))
                            .collect(joining(", "));
                    String template = order.isAsRead()
                            ? "last($1)"
                            : code.byEngine(
                                    order.columns().size() > 1 ? "max_by($1, struct($2))" : "max_by($1, $2)",
                                    "last($1 order by $2)",
                                    "(array_agg($1 order by ($2) desc))[1]");
                    return new Change(
                            "Take " + column.name() + " from " + order.words("row"),
                            Stream.concat(
                                            code
                                                    .pen()
                                                    .edits(place.span(), template + alias, column, by, item.headText())
                                                    .stream(),
                                            more.stream())
                                    .toList(),
                            false);
                })
                .toList();
    }
}
