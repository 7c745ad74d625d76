package dev.pipewright.integrations.pipeline;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a replay showed.
 *
 * @param inputs the sources as they were read, by {@link Node#table()}, and the undeclared tables beside them
 * @param outputs each model that was built; an incremental model appears again under {@link #incremental}
 * @param errors the engine's message for each node that failed itself; nodes below it are merely not built
 * @param notes what a reader of the proof must know, such as a sample or another engine than production's
 * @param compiled the SQL that a model's templates gave, keyed as its outputs are, where that can show more than its file
 */
public record Run(
        Graph graph,
        TableSet inputs,
        TableSet outputs,
        Map<String, String> errors,
        List<CheckResult> checks,
        List<String> notes,
        Map<String, String> compiled) {
    public Run {
        errors = Collections.unmodifiableMap(new LinkedHashMap<>(errors));
        checks = List.copyOf(checks);
        notes = List.copyOf(notes);
        compiled = Map.copyOf(compiled);
    }

    public Run(
            Graph graph,
            TableSet inputs,
            TableSet outputs,
            Map<String, String> errors,
            List<CheckResult> checks,
            List<String> notes) {
        this(graph, inputs, outputs, errors, checks, notes, Map.of());
    }

    /** How to name each node that has a table in this database's queries. Node names ignore case. */
    public Map<String, String> relations(Duck duck) {
        Map<String, String> relations = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Node node : graph.nodes()) {
            if (tablesOf(node).has(node.table())) {
                relations.put(node.name(), duck.relation(tablesOf(node), node.table()));
            }
        }
        return relations;
    }

    /** Empty when the node is unknown, missing or was not built. */
    public Optional<List<Column>> columns(String name) {
        return graph.node(name).map(node -> tablesOf(node).tables().get(node.table()));
    }

    private TableSet tablesOf(Node node) {
        return node.isSource() ? inputs : outputs;
    }

    /** The name among the outputs of a table that a script writes beside its main one. */
    public static String sideTable(String model, String table) {
        return model + " (" + table + ")";
    }

    /** The names of all that was built for a model besides its own table. */
    public List<String> furtherOutputs(Node model) {
        return outputs.tables().keySet().stream()
                .filter(table -> table.startsWith(model.table() + " (")
                        && table.endsWith(")")
                        && graph.node(table).isEmpty())
                .toList();
    }

    /** The name of a model's output after an incremental run on top of the previous one. */
    public static String incremental(String model) {
        return model + " (incremental)";
    }
}
