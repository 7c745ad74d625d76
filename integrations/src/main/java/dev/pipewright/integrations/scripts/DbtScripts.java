package dev.pipewright.integrations.scripts;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Runs one dbt model, by replaying a project in which the models that it reads hand on the given tables and the others are empty. */
public final class DbtScripts implements ScriptRunner {
    private static final String GIVEN = "pipewright_given";
    private static final String AS_TABLE = "\n{{ config(materialized='table') }}\n";
    private static final String NOT_BUILT = "{{ config(materialized='ephemeral') }} select 1 as placeholder\n";

    private final Pipeline pipeline;

    public DbtScripts(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    @Override
    public ScriptResult run(Tree code, String name, Map<String, Path> inputs, Path folder) {
        Graph graph = pipeline.graph(code);
        Node node = graph.node(name)
                .filter(found -> found.path() != null)
                .orElseThrow(() -> new BadInputException("There is no model " + name));
        String path = requireNonNull(node.path());
        Tree built = isQuery(code, node) ? code.withText(path, code.text(path) + AS_TABLE) : code;
        // Untrusted code may declare no source, so what it reads is built again.
        Optional<Replay> alone = code.isUntrusted() || !pipeline.acceptsGivenInputs(code)
                ? Optional.empty()
                : onGiven(built, graph, node, inputs, folder);
        Replay replay = alone.orElseGet(() ->
                new Replay(only(built, graph, graph.withUpstream(List.of(name))), new Inputs.Today(), false, null));
        return result(pipeline.replay(replay), node, folder);
    }

    /** Empty when it reads a model that no given table can stand for. */
    private static Optional<Replay> onGiven(Tree code, Graph graph, Node node, Map<String, Path> inputs, Path folder) {
        String path = requireNonNull(node.path());
        Map<String, Path> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        files.putAll(inputs);
        Map<String, Path> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        List<Map<String, String>> declared = new ArrayList<>();
        Tree alone = only(code, graph, Set.of(node.name()));
        for (Node read : node.reads().stream()
                .flatMap(other -> graph.node(other).stream())
                .toList()) {
            Path file = files.getOrDefault(read.table(), files.get(read.name()));
            if (file != null && read.isSource()) {
                tables.put(read.table(), file);
            } else if (file != null && isQuery(code, read)) {
                String table = GIVEN + "_" + declared.size();
                tables.put(table, file);
                declared.add(Map.of("name", table));
                alone = alone.withText(
                        requireNonNull(read.path()),
                        "select * from {{ source('%s', '%s') }}%s".formatted(GIVEN, table, AS_TABLE));
            } else if (!read.isSource()) {
                return Optional.empty();
            }
        }
        if (!declared.isEmpty()) {
            alone = alone.withText(
                    path.substring(0, path.lastIndexOf('/') + 1) + GIVEN + ".yml",
                    Json.write(Map.of("version", 2, "sources", List.of(Map.of("name", GIVEN, "tables", declared)))));
        }
        return Optional.of(new Replay(alone, new Inputs.Given(ParquetTables.load(tables, folder)), false, null));
    }

    private static Tree only(Tree code, Graph graph, Set<String> kept) {
        Tree fewer = code;
        for (Node other : graph.nodes()) {
            if (!kept.contains(other.name()) && isQuery(code, other)) {
                fewer = fewer.withText(requireNonNull(other.path()), NOT_BUILT);
            }
        }
        return fewer;
    }

    /** Not a snapshot, a Python model or a package's model. */
    private static boolean isQuery(Tree code, Node node) {
        String path = node.path();
        return !node.isSource()
                && path != null
                && path.endsWith(".sql")
                && code.has(path)
                && !code.text(path).contains("endsnapshot");
    }

    private static ScriptResult result(Run run, Node node, Path folder) {
        if (!run.outputs().has(node.table())) {
            String error = run.errors()
                    .getOrDefault(node.name(), String.join("\n", run.errors().values()));
            return ScriptResult.failed(error.isEmpty() ? "dbt did not build " + node.name() : error, 0, run.notes());
        }
        try (Duck duck = Duck.inMemory(folder)) {
            Path file = ParquetTables.write(
                    duck, duck.relation(run.outputs(), node.table()), folder.resolve("output.parquet"));
            return new ScriptResult(Map.of(node.name(), file), null, 0, run.notes());
        }
    }

    @Override
    public void close() {
        pipeline.close();
    }
}
