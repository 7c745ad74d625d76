package dev.pipewright.orchestrator.web.graph;

import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The column of each node. A cycle is cut where it closes. */
final class Ranks {
    private Ranks() {}

    static Map<String, Integer> of(List<Vertex> vertices) {
        Graph graph = new Graph(vertices.stream()
                .map(vertex -> new Node(
                        vertex.name(), Node.Role.MODEL, vertex.name(), null, "", vertex.reads(), List.of(), List.of()))
                .toList());
        Map<String, Integer> ranks = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Node node : graph.inOrder()) {
            ranks.put(
                    node.name(),
                    node.reads().stream()
                            .mapToInt(read -> ranks.getOrDefault(read, -1) + 1)
                            .max()
                            .orElse(0));
        }
        // A node that reads nothing sits beside its first reader, which spares a long line.
        for (Node node : graph.nodes()) {
            if (node.reads().stream().noneMatch(ranks::containsKey)) {
                graph.readersOf(node.name()).stream()
                        .mapToInt(reader -> ranks.getOrDefault(reader, 1) - 1)
                        .min()
                        .ifPresent(rank -> ranks.put(node.name(), rank));
            }
        }
        return ranks;
    }
}
