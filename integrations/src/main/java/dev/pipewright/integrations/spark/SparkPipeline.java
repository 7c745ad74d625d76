package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sqlkind.SourceLoader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/** The {@code pyspark} kind: every script in dependency order, on real Spark. */
public final class SparkPipeline implements Pipeline {
    private final Project project;
    private final ScriptFiles files;
    private final ScriptGraph scripts;
    private final SparkScripts runner;
    private final SourceLoader sources;
    private final Map<List<Object>, Path> exported = new ConcurrentHashMap<>();

    public SparkPipeline(PipelineConfig config, Project project) {
        this.project = project;
        this.files = new ScriptFiles(config);
        this.scripts = new ScriptGraph(config);
        this.runner = new SparkScripts(config, project);
        this.sources = new SourceLoader(requireNonNull(config.sources(), "the pyspark kind has sources"), project);
    }

    @Override
    public Graph graph(Tree code) {
        return scripts.of(code);
    }

    @Override
    public List<String> writes(Tree code, Node node) {
        return node.path() == null
                ? List.of()
                : scripts.tables(code, node.path()).writes();
    }

    @Override
    public List<String> tablesRead(Tree code, Node node) {
        return node.path() == null
                ? List.of()
                : scripts.tables(code, node.path()).reads();
    }

    @Override
    public Run replay(Replay replay) {
        Graph graph = graph(replay.code());
        Set<String> wanted = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        graph.nodes().stream().filter(Node::isSource).forEach(source -> wanted.add(source.table()));
        SourceLoader.Loaded inputs = sources.load(replay.code(), replay.inputs(), wanted);
        Map<String, String> errors = new LinkedHashMap<>();
        Set<String> notes = new LinkedHashSet<>();
        Map<String, Map<String, Path>> built = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Map<String, Path> outputs = new HashMap<>();
        for (Node node : graph.inOrder()) {
            if (node.isSource()) {
                inputs.errors().entrySet().stream()
                        .filter(error -> error.getKey().equalsIgnoreCase(node.table()))
                        .forEach(error -> errors.put(node.name(), error.getValue()));
                if (!errors.containsKey(node.name())) {
                    built.put(node.name(), Map.of());
                }
            } else if (node.reads().stream().allMatch(built::containsKey)) {
                Map<String, Path> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
                given.putAll(parquet(inputs.tables()));
                node.reads().forEach(read -> given.putAll(requireNonNull(built.get(read))));
                ScriptResult result = runner.run(
                        replay.code(), node.name(), given, Folders.createInside(project.scratch(), "outputs"));
                notes.addAll(result.notes());
                if (result.error() != null) {
                    errors.put(node.name(), result.error());
                } else {
                    built.put(node.name(), result.outputs());
                    Optional.ofNullable(result.outputs().get(node.name()))
                            .ifPresent(main -> outputs.put(node.name(), main));
                }
            }
        }
        return new Run(
                graph,
                inputs.tables(),
                ParquetTables.load(outputs, project.scratch()),
                errors,
                List.of(),
                List.copyOf(notes));
    }

    private Map<String, Path> parquet(TableSet tables) {
        Map<String, Path> parquet = new HashMap<>();
        try (Duck duck = Duck.inMemory(project.scratch())) {
            tables.tables()
                    .keySet()
                    .forEach(table -> parquet.put(
                            table,
                            exported.computeIfAbsent(
                                    List.of(tables.file(), table),
                                    key -> ParquetTables.write(
                                            duck,
                                            duck.relation(tables, table),
                                            Folders.createInside(project.scratch(), "source")
                                                    .resolve("source.parquet")))));
        }
        return parquet;
    }

    @Override
    public Optional<String> whyUntrustedCannotRun() {
        return new Sandbox(project.environment()).refusal();
    }

    @Override
    public Dialect dialect(Tree code) {
        return Dialect.STANDARD;
    }

    @Override
    public boolean acceptsGivenInputs(Tree code) {
        return true;
    }

    @Override
    public boolean isLogic(Tree code, String path) {
        return files.isLogic(code, path);
    }

    @Override
    public List<String> objections(Tree before, Tree after) {
        return before.changedPaths(after).stream()
                .filter(path -> !isLogic(before, path) || !after.has(path))
                .map(path -> isLogic(before, path)
                        ? "It deletes the script " + path + "."
                        : "It changes " + path + ", which is not a script.")
                .toList();
    }

    @Override
    public Optional<Tree> redirectSource(Tree code, String source, String table) {
        return Optional.empty();
    }

    @Override
    public void close() {
        runner.close();
    }
}
