package dev.pipewright.integrations.sqlkind;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Confined;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.LogicOnly;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sandbox.View;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.Query;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The {@code sql} kind: one SELECT a file, replayed on DuckDB: in this process, or in the sandbox if untrusted. */
public final class SqlPipeline implements Pipeline {
    private final PipelineConfig config;
    private final Path scratch;
    private final SourceLoader sources;
    private final Sandbox sandbox;
    private final long memoryMegabytes;
    private final Map<String, List<String>> readsByText = new ConcurrentHashMap<>();

    public SqlPipeline(PipelineConfig config, Project project) {
        this.config = config;
        this.scratch = project.scratch();
        this.sandbox = new Sandbox(project.environment());
        this.memoryMegabytes = SqlSetting.memoryMegabytes(project.environment());
        this.sources = new SourceLoader(requireNonNull(config.sources(), "the sql kind has sources"), project);
    }

    @Override
    public Graph graph(Tree code) {
        Map<String, String> texts = new LinkedHashMap<>();
        code.paths().stream().filter(path -> isLogic(code, path)).forEach(path -> texts.put(path, code.text(path)));
        readsByText.putAll(Query.relationsOfEach(texts.values().stream()
                .filter(text -> !readsByText.containsKey(text))
                .toList()));
        Map<String, Node> nodes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        texts.forEach((path, text) -> {
            Node model = model(path, text);
            Node other = nodes.put(model.name(), model);
            if (other != null) {
                throw new BadInputException(
                        "Two files define the model %s: %s and %s".formatted(model.name(), other.path(), path));
            }
        });
        List.copyOf(nodes.values()).stream()
                .flatMap(model -> model.reads().stream())
                .forEach(read -> nodes.putIfAbsent(
                        read, new Node(read, Node.Role.SOURCE, read, null, "", List.of(), List.of(), List.of())));
        return new Graph(nodes.values());
    }

    private Node model(String path, String text) {
        String name = path.substring(path.lastIndexOf('/') + 1, path.length() - ".sql".length());
        String description = text.lines()
                .map(String::strip)
                .takeWhile(line -> line.startsWith("--"))
                .map(line -> line.substring(2).strip())
                .collect(joining(" "));
        List<String> reads = requireNonNull(readsByText.get(text));
        return new Node(name, Node.Role.MODEL, name, path, description, reads, List.of(), List.of());
    }

    @Override
    public Run replay(Replay replay) {
        boolean untrusted = replay.code().isUntrusted();
        List<String> notes = new ArrayList<>(untrusted ? sandbox.admit() : List.of());
        Graph graph = graph(replay.code());
        Set<String> wanted = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        graph.nodes().stream().filter(Node::isSource).forEach(source -> wanted.add(source.name()));
        SourceLoader.Loaded inputs = sources.load(replay.code(), replay.inputs(), wanted);
        Map<String, String> errors = new LinkedHashMap<>();
        inputs.errors()
                .forEach((table, error) -> graph.node(table).ifPresent(source -> errors.put(source.name(), error)));
        Consumer<Duck> models = duck -> {
            if (!untrusted) {
                duck.execute("set memory_limit = '" + memoryMegabytes + "MiB'");
            }
            Map<String, String> visible = new HashMap<>();
            wanted.stream()
                    .filter(inputs.tables()::has)
                    .forEach(table -> visible.put(table, duck.relation(inputs.tables(), table)));
            build(graph, replay.code(), new Confined(duck, visible, config.timeLimit()), errors);
        };
        TableSet outputs = untrusted
                ? TableSet.buildIn(file -> sandboxed(file, inputs.tables()), scratch, models)
                : TableSet.build(scratch, models);
        notes.addAll(inputs.notes());
        return new Run(graph, inputs.tables(), outputs, errors, List.of(), notes);
    }

    private Duck sandboxed(Path file, TableSet inputs) {
        View view = new View(List.of(requireNonNull(file.getParent())), List.of(inputs.file()));
        return Duck.sandboxed(file, sandbox, view, config.timeLimit());
    }

    @Override
    public Optional<String> whyUntrustedCannotRun() {
        return sandbox.refusal();
    }

    private static void build(Graph graph, Tree code, Confined database, Map<String, String> errors) {
        Set<String> unbuilt = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        unbuilt.addAll(errors.keySet());
        for (Node node : graph.inOrder()) {
            String path = node.path();
            if (path == null) {
                continue;
            }
            if (node.reads().stream().anyMatch(unbuilt::contains)) {
                unbuilt.add(node.name());
                continue;
            }
            try {
                database.execute(
                        "create table " + Sql.identifier(node.name()) + " as " + Statements.render(code.text(path)));
            } catch (QueryException | BadInputException e) {
                errors.put(node.name(), String.valueOf(e.getMessage()));
                unbuilt.add(node.name());
            }
        }
    }

    @Override
    public Dialect dialect(Tree code) {
        return Dialect.DUCKDB;
    }

    @Override
    public boolean acceptsGivenInputs(Tree code) {
        return true;
    }

    @Override
    public boolean isLogic(Tree code, String path) {
        boolean hidden = path.startsWith(".") || path.contains("/.");
        return !hidden
                && path.toLowerCase(Locale.ROOT).endsWith(".sql")
                && (config.models().isEmpty() || path.startsWith(config.models() + "/"));
    }

    @Override
    public List<String> objections(Tree before, Tree after) {
        return LogicOnly.objections(before, after, path -> isLogic(before, path), "model");
    }

    @Override
    public Optional<Tree> redirectSource(Tree code, String source, String table) {
        return Optional.empty();
    }

    @Override
    public void close() {
        // Nothing stays open between replays, and the scratch folder is the caller's.
    }
}
