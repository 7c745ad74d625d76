package dev.pipewright.agents.documentation;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.sql.ColumnId;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What a node is for, what it reads and gives, and who depends on it. */
final class NodePage {
    private NodePage() {}

    static String of(Node node, Graph graph, List<Column> columns, Optional<Query> query) {
        Set<String> further = graph.withDownstream(graph.readersOf(node.name()));
        graph.readersOf(node.name()).forEach(further::remove);
        Markdown page = new Markdown()
                .heading(2, "Purpose")
                .paragraph(
                        node.description().isBlank()
                                ? "Builds " + node.name()
                                        + (node.reads().isEmpty() ? "" : " from " + Words.list(node.reads())) + "."
                                : node.description())
                .paragraph("Defined in " + node.path() + ".")
                .section("Inputs", node.reads())
                .heading(2, "Outputs and column lineage");
        Map<String, Set<ColumnId>> lineage = query.map(Query::lineage).orElse(Map.of());
        List<String> names = columns.isEmpty()
                ? List.copyOf(lineage.keySet())
                : columns.stream().map(Column::name).toList();
        if (names.isEmpty()) {
            page.paragraph("Unknown: the model could be neither built nor parsed.");
        } else {
            int shown = lineage.values().stream().allMatch(Set::isEmpty) ? 2 : 3;
            page.table(
                    List.of("Column", "Type", "Computed from").subList(0, shown),
                    names.stream()
                            .map(name -> List.of(name, typeOf(name, columns), originOf(name, lineage))
                                    .subList(0, shown))
                            .toList());
        }
        page.heading(2, "Checks").bullets(node.checks().isEmpty() ? List.of("None") : node.checks());
        page.heading(2, "Consumers")
                .bullets(
                        graph.readersOf(node.name()).isEmpty()
                                ? List.of("None in this repository")
                                : graph.readersOf(node.name()));
        return (further.isEmpty() ? page : page.paragraph("Further downstream: " + Words.list(further) + "."))
                .toString();
    }

    private static String typeOf(String name, List<Column> columns) {
        return columns.stream()
                .filter(column -> column.name().equals(name))
                .map(Column::type)
                .findFirst()
                .orElse("");
    }

    private static String originOf(String name, Map<String, Set<ColumnId>> lineage) {
        return lineage.entrySet().stream()
                .filter(column -> column.getKey().equalsIgnoreCase(name))
                .flatMap(column -> column.getValue().stream())
                .map(origin -> origin.relation() + "." + origin.column())
                .sorted()
                .collect(joining(", "));
    }
}
