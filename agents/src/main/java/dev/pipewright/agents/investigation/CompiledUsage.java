package dev.pipewright.agents.investigation;

import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Query;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Which source columns the models use once their macros, loops and variables are written out. */
final class CompiledUsage {
    private final Graph graph;
    private final Catalog catalog;
    private final Map<String, String> compiled;
    private final Map<String, Optional<Query>> queries = new ConcurrentHashMap<>();

    /** The SQL is a {@link Run#compiled()}. */
    CompiledUsage(Graph graph, Map<String, String> compiled, Catalog catalog) {
        this.graph = graph;
        this.compiled = compiled;
        this.catalog = catalog;
    }

    boolean knows(String model) {
        return compiled.containsKey(model);
    }

    boolean uses(String model, String source, String column) {
        return Stream.of(model, Run.incremental(model))
                .map(compiled::get)
                .filter(Objects::nonNull)
                .anyMatch(sql -> queries.computeIfAbsent(sql, text -> Query.parse(text, catalog))
                        .filter(query -> query.relationsRead().stream().anyMatch(relation -> is(relation, source)))
                        .map(query -> query.used().stream()
                                .anyMatch(
                                        used -> used.column().equalsIgnoreCase(column) && is(used.relation(), source)))
                        .orElseGet(() -> Schemas.mentions(sql, column)));
    }

    private boolean is(String relation, String source) {
        return graph.resolve(relation)
                .filter(node -> node.name().equalsIgnoreCase(source))
                .isPresent();
    }
}
