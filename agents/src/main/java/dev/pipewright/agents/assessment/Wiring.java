package dev.pipewright.agents.assessment;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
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
 * @param writes the tables that it writes; at least one
 * @param upstream the scripts that write what it reads
 */
record Wiring(Node node, String path, List<String> reads, List<String> writes, List<String> upstream) {
    /** In the order of their names. */
    static List<Wiring> of(PipelineConfig config, Graph graph, Tree code, Stock stock) {
        List<Wiring> all = new ArrayList<>();
        for (Node node : graph.nodes()) {
            String path = node.path();
            if (node.isSource() || path == null) {
                continue;
            }
            List<String> reads = node.reads().stream()
                    .map(read -> graph.node(read)
                            .filter(Node::isSource)
                            .map(Node::table)
                            .orElse(read))
                    .toList();
            List<String> upstream = upstream(node, graph);
            if (stock.sources().containsKey(node.name())) {
                upstream.remove(node.name());
            }
            all.add(new Wiring(node, path, reads, List.of(node.name()), upstream));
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
