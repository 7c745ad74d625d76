package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.LogicOnly;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.sqlkind.SourceLoader;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** The {@code pyspark} kind: every script in dependency order, on real Spark. */
public final class SparkPipeline implements Pipeline {
    private final Project project;
    private final ScriptFiles files;
    private final ScriptGraph scripts;
    private final ScriptParts parts;
    private final SparkScripts runner;
    private final SourceLoader sources;
    private final Map<List<Object>, Path> exported = new ConcurrentHashMap<>();

    private final Map<List<Object>, ScriptResult> results = new ConcurrentHashMap<>();
    private final Set<List<Object>> replayed = ConcurrentHashMap.newKeySet();
    private final AtomicReference<Set<String>> readAsCsv = new AtomicReference<>();

    public SparkPipeline(PipelineConfig config, Project project) {
        this.project = project;
        this.files = new ScriptFiles(config);
        this.scripts = new ScriptGraph(config);
        this.parts = new ScriptParts(config);
        this.runner = new SparkScripts(config, project);
        this.sources = new SourceLoader(
                requireNonNull(config.sources(), "the pyspark kind has sources"), project, this::isReadAsCsv);
    }

    /** Decided by the default branch, so that every variant of the code gets the same inputs. */
    private boolean isReadAsCsv(String table) {
        return readAsCsv
                .updateAndGet(known -> known == null ? scripts.readAsCsv(project.reviewed()) : known)
                .contains(table.toLowerCase(Locale.ROOT));
    }

    @Override
    public Graph graph(Tree code) {
        return scripts.of(code);
    }

    @Override
    public List<String> writes(Tree code, Node node) {
        return node.path() == null
                ? List.of()
                : scripts.tables(code, node.path(), node.name()).writes();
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
        Map<String, Path> given = parquet(inputs.tables());
        // Whoever asks for the same replay twice wants to see what differs between two runs.
        boolean afresh = !replayed.add(List.of(replay.code().id(), replay.code().isUntrusted(), replay.inputs()));
        Map<String, String> errors = new LinkedHashMap<>();
        Set<String> notes = new LinkedHashSet<>();
        Map<String, Map<String, Path>> built = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        inputs.errors()
                .forEach((table, error) -> graph.nodes().stream()
                        .filter(node -> node.isSource() && node.table().equalsIgnoreCase(table))
                        .forEach(source -> errors.put(source.name(), error)));
        Set<String> blocked = graph.withDownstream(errors.keySet());
        for (Node node : graph.inOrder()) {
            if (node.isSource() || blocked.contains(node.name())) {
                continue;
            }
            Map<String, Path> visible = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            visible.putAll(given);
            built.keySet().stream()
                    .filter(node.reads()::contains)
                    .sorted(Comparator.comparingInt(
                            read -> graph.withUpstream(List.of(read)).size()))
                    .forEach(read -> visible.putAll(requireNonNull(built.get(read))));
            ScriptResult result = run(replay.code(), node, visible, afresh);
            notes.addAll(result.notes());
            if (result.error() == null) {
                built.put(node.name(), result.outputs());
            } else {
                errors.put(node.name(), result.error());
                blocked.addAll(graph.withDownstream(List.of(node.name())));
            }
        }
        return new Run(graph, inputs.tables(), outputs(built), errors, List.of(), List.copyOf(notes));
    }

    /** The variants that an investigation replays mostly differ in one script, and the rest need not run again. */
    private ScriptResult run(Tree code, Node node, Map<String, Path> inputs, boolean afresh) {
        List<Object> key = List.of(
                node.name(), files.visibleTo(code, requireNonNull(node.path())).id(), code.isUntrusted(), inputs);
        ScriptResult result = afresh ? null : results.get(key);
        if (result == null) {
            result = runner.run(code, node.name(), inputs, Folders.createInside(project.scratch(), "outputs"));
            results.putIfAbsent(key, result);
        }
        return result;
    }

    private TableSet outputs(Map<String, Map<String, Path>> built) {
        Map<String, Path> outputs = new HashMap<>();
        built.forEach((node, tables) -> tables.forEach(
                (table, file) -> outputs.put(file.equals(tables.get(node)) ? node : Run.sideTable(node, table), file)));
        return ParquetTables.load(outputs, project.scratch());
    }

    @Override
    public List<String> adapt(Tree code, String path, Catalog before, Catalog after, List<InputChange> changes) {
        String text = code.text(path);
        Python written = Python.of(text);
        List<String> restoring = changes.isEmpty()
                ? List.of(text)
                : ScriptRewrite.candidates(
                        path, written, scripts.accessesAsWritten(code, path, written), before, after, changes);
        // What only renames in a bare SELECT reads best when it is renamed where it is used.
        boolean onlyRenames = changes.stream()
                .flatMap(change -> change.columns().stream())
                .allMatch(column -> column.conversion() == null);
        return onlyRenames && !Cell.isPython(path) && Query.parse(text, before).isPresent()
                ? Stream.concat(
                                Pipeline.super.adapt(code, path, before, after, changes).stream()
                                        .limit(1),
                                restoring.stream())
                        .distinct()
                        .toList()
                : restoring;
    }

    @Override
    public List<String> partsOf(Tree code, String path) {
        return parts.of(code, path);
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
        return LogicOnly.objections(before, after, path -> isLogic(before, path), "script");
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
