package dev.pipewright.agents.proof;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.spellings.Family;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Half of a change can be undone and its other half kept, such as a filter on a code that then no longer occurs. */
final class EmptiedColumns {
    private EmptiedColumns() {}

    /**
     * The columns, as {@code model.column}, that have values with the healthy code and only nulls or zeros once part
     * of the broken code is undone. One that the broken code empties too was emptied by its author.
     */
    static List<String> of(Duck duck, Run healthy, Run broken, Run undone) {
        List<String> emptied = new ArrayList<>();
        for (Node node : undone.graph().nodes()) {
            if (!node.isSource()) {
                filled(duck, undone, node).forEach((column, filled) -> {
                    if (!filled
                            && filled(duck, healthy, node).getOrDefault(column, false)
                            && filled(duck, broken, node).getOrDefault(column, true)) {
                        emptied.add(node.name() + "." + column);
                    }
                });
            }
        }
        return emptied;
    }

    /** Whether each column has a value. Empty for a model that has no rows, or was not built. */
    private static Map<String, Boolean> filled(Duck duck, Run run, Node node) {
        Map<String, Boolean> filled = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        if (!run.outputs().has(node.table())) {
            return filled;
        }
        List<Column> columns = run.outputs().columns(node.table());
        String figures = columns.stream()
                .map(column -> (Family.of(column).isNumber() ? "count(nullif(%s, 0))" : "count(%s)")
                        .formatted(Sql.identifier(column.name())))
                .collect(joining(", "));
        for (var row : duck.rows("select %s from %s having count(*) > 0"
                .formatted(figures, duck.relation(run.outputs(), node.table())))) {
            for (int at = 0; at < columns.size(); at++) {
                filled.put(columns.get(at).name(), !"0".equals(row.get(at)));
            }
        }
        return filled;
    }
}
