package dev.pipewright.agents.assessment;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.spark.ScriptTables;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A script among the others.
 *
 * @param reads the tables that it reads
 * @param missing those that neither a script before it nor the sources provide
 * @param writes the tables that it writes, the main one first
 * @param upstream the scripts that write what it reads
 * @param unresolved the code that names a table which is only known at run time
 */
record Wiring(
        Node node,
        String path,
        List<String> reads,
        List<String> missing,
        List<String> writes,
        List<String> upstream,
        List<String> unresolved) {
    /** In the order of their names. */
    static List<Wiring> of(PipelineConfig config, Pipeline pipeline, Graph graph, Tree code, Stock stock) {
        List<Wiring> all = new ArrayList<>();
        for (Node node : graph.nodes()) {
            String path = node.path();
            if (node.isSource() || path == null) {
                continue;
            }
            List<String> missing = node.reads().stream()
                    .filter(read -> graph.node(read).map(Node::isSource).orElse(true))
                    .map(read -> graph.node(read).map(Node::table).orElse(read))
                    .filter(table -> !stock.given().contains(table))
                    .toList();
            List<String> upstream = upstream(node, graph);
            if (stock.sources().containsKey(node.name())) {
                upstream.remove(node.name());
            }
            // A dbt model is read by its name, whatever its table is called.
            boolean isSpark = config.kind() == PipelineConfig.Kind.PYSPARK;
            all.add(new Wiring(
                    node,
                    path,
                    isSpark
                            ? pipeline.tablesRead(code, node)
                            : node.reads().stream()
                                    .map(read -> graph.node(read)
                                            .filter(Node::isSource)
                                            .map(Node::table)
                                            .orElse(read))
                                    .toList(),
                    missing,
                    isSpark ? pipeline.writes(code, node) : List.of(node.name()),
                    upstream,
                    isSpark ? ScriptTables.of(config, code, path).unresolved() : List.of()));
        }
        return all;
    }

    String name() {
        return node.name();
    }

    /** A model with no file of ours, such as one of a dbt package, passes its own dependencies on. */
    private static List<String> upstream(Node script, Graph graph) {
        Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        Set<String> scripts = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        Deque<String> pending = new ArrayDeque<>(script.reads());
        while (!pending.isEmpty()) {
            graph.node(pending.remove())
                    .filter(read -> !read.isSource() && seen.add(read.name()))
                    .ifPresent(read -> {
                        if (read.path() == null) {
                            pending.addAll(read.reads());
                        } else {
                            scripts.add(read.name());
                        }
                    });
        }
        return new ArrayList<>(scripts);
    }
}
