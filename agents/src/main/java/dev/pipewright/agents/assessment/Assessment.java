package dev.pipewright.agents.assessment;

import dev.pipewright.agents.assessment.Plan.Output;
import dev.pipewright.agents.assessment.Plan.Step;
import dev.pipewright.agents.assessment.Plan.Unconverted;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.powercenter.Exports;
import dev.pipewright.integrations.powercenter.MappingJson;
import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.Span;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a migration's scripts, tables and exports, and writes its {@link Plan}. It runs no script. */
public final class Assessment {
    private final PipelineConfig config;
    private final Graph graph;
    private final Stock stock;
    private final Exports exports;
    private final Script.Engine engine;
    private final Map<String, Mapping> mappings = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, List<Wiring>> writers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Plan plan;

    private Assessment(PipelineConfig config, Project project, Pipeline pipeline, Tree code, Catalogue catalogue) {
        this.config = config;
        this.graph = pipeline.graph(code);
        this.stock = Stock.of(config, project, code, graph);
        this.exports = Exports.read(config.mappings(), code, project);
        this.engine = engineOf(config, pipeline.dialect(code));
        List<Wiring> scripts = Wiring.of(config, pipeline, graph, code, stock);
        scripts.forEach(script -> script.writes()
                .forEach(table -> writers.computeIfAbsent(table, first -> new ArrayList<>())
                        .add(script)));
        Order order = new Order(scripts.stream().collect(Collectors.toMap(Wiring::name, Wiring::upstream)));
        Matches matches = new Matches(exports.mappings(), scripts);
        List<Step> steps = new ArrayList<>();
        try (Risks risks = new Risks(config, engine, catalogue, stock, project.scratch())) {
            scripts.forEach(script -> steps.add(step(script, code.text(script.path()), order, matches, risks)));
        }
        steps.sort(Comparator.comparingInt(Step::wave));
        List<Unconverted> unconverted = unconverted(matches);
        this.plan = new Plan(
                steps,
                new Problems(config, stock, steps, unconverted).of(scripts, order, exports, matches),
                unconverted);
    }

    public static Assessment of(
            PipelineConfig config, Project project, Pipeline pipeline, Tree code, Catalogue catalogue) {
        return new Assessment(config, project, pipeline, code, catalogue);
    }

    public Plan plan() {
        return plan;
    }

    public Graph graph() {
        return graph;
    }

    /** What runs the scripts' SQL. */
    public Script.Engine engine() {
        return engine;
    }

    /** The files of the sources folder, by table in any case; empty where the sources are no folder. */
    public Map<String, Path> sources() {
        return stock.sources();
    }

    /** The files of the legacy outputs, by name in any case. */
    public Map<String, Path> expected() {
        return stock.expected();
    }

    /** Of a script, or of the node of a mapping that has none yet. */
    public Optional<Mapping> mapping(String node) {
        return Optional.ofNullable(mappings.get(node));
    }

    /** The plan and every mapping in its compact form, to be written as JSON. */
    public Map<String, Object> json() {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("steps", plan.steps());
        json.put("problems", plan.problems());
        json.put("unconverted", plan.unconverted());
        json.put("mappings", exports.mappings().stream().map(MappingJson::tree).toList());
        return json;
    }

    private Step step(Wiring script, String text, Order order, Matches matches, Risks risks) {
        List<Component> components = Components.of(script.path(), text);
        Mapping mapping = matches.of(script, text, components).orElse(null);
        if (mapping != null) {
            mappings.put(script.name(), mapping);
        }
        List<Output> outputs = outputs(
                script.name(),
                script.writes(),
                script.node().checks(),
                script.node().table());
        return new Step(
                script.name(),
                script.path(),
                order.wave(script.name()),
                order.after(script.name()),
                script.reads(),
                script.missing(),
                order.cycle(script.name()),
                outputs,
                components.stream()
                        .map(part -> new Plan.Part(part.name(), part.type(), firstLine(part, text)))
                        .toList(),
                risks.of(script, text, components, outputs, mapping),
                mapping == null ? null : mapping.name());
    }

    /** A query's component starts where the one before it ends, which is mostly a line too early. */
    private static int firstLine(Component component, String text) {
        int start = component.span().start();
        while (start < component.span().end() - 1
                && (text.charAt(start) == ',' || Character.isWhitespace(text.charAt(start)))) {
            start++;
        }
        return new Span(start, start).line(text);
    }

    /** The first table is the main one. It has the node's checks, and a legacy output that is named after the node. */
    private List<Output> outputs(String node, List<String> tables, List<String> checks, String alias) {
        List<Output> outputs = new ArrayList<>();
        for (String table : tables) {
            boolean main = outputs.isEmpty();
            Optional<String> expected = main
                    ? stock.expectedAs(node).or(() -> stock.expectedAs(table)).or(() -> stock.expectedAs(alias))
                    : stock.expectedAs(table);
            outputs.add(new Output(
                    table,
                    expected.filter(name -> !isLeftByAnother(name, node)).orElse(null),
                    main ? checks : List.of()));
        }
        return outputs;
    }

    /** The legacy table is as its last writer left it, unless that one has a legacy output under its own name. */
    private boolean isLeftByAnother(String table, String node) {
        return writers.getOrDefault(table, List.of()).stream()
                .filter(other -> !other.name().equals(node) && other.upstream().contains(node))
                .anyMatch(later -> !table.equalsIgnoreCase(node)
                        || stock.expectedAs(later.name()).isEmpty());
    }

    /** One that ties for a script may well be that script's, and is not to be drafted. */
    private List<Unconverted> unconverted(Matches matches) {
        Set<String> converted = Stream.concat(
                        mappings.values().stream().map(Mapping::name),
                        matches.ties().values().stream().flatMap(List::stream))
                .collect(Collectors.toSet());
        List<Unconverted> unconverted = new ArrayList<>();
        for (Mapping mapping : exports.mappings()) {
            if (!converted.contains(mapping.name())) {
                String node = nodeFor(mapping);
                mappings.put(node, mapping);
                unconverted.add(new Unconverted(
                        mapping.name(),
                        node,
                        pathFor(node),
                        mapping.reads(),
                        outputs(node, mapping.writes(), List.of(), node)));
            }
        }
        return unconverted;
    }

    /** A model is read by its name, so the name of its target comes first. */
    private String nodeFor(Mapping mapping) {
        List<String> names = Stream.concat(
                        mapping.writes().stream().map(Matches::plain),
                        Stream.of(
                                Matches.stem(mapping.name()),
                                Matches.plain(mapping.name()),
                                "m_" + Matches.plain(mapping.name())))
                .filter(name -> !name.isEmpty() && isFree(name))
                .toList();
        return names.stream()
                .filter(stock.expected()::containsKey)
                .findFirst()
                .or(() -> names.stream().findFirst())
                .orElseGet(() -> Matches.plain(mapping.name()) + "_" + mappings.size());
    }

    private boolean isFree(String name) {
        return !mappings.containsKey(name)
                && !writers.containsKey(name)
                && !stock.given().contains(name)
                && graph.node(name).filter(node -> !node.isSource()).isEmpty();
    }

    private String pathFor(String node) {
        return Stream.of(
                        config.dbt().project(),
                        config.models(),
                        node + (config.kind() == PipelineConfig.Kind.PYSPARK ? ".py" : ".sql"))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("/"));
    }

    private static Script.Engine engineOf(PipelineConfig config, Dialect dialect) {
        if (config.kind() == PipelineConfig.Kind.PYSPARK) {
            return Script.Engine.SPARK;
        }
        return switch (dialect) {
            case DUCKDB -> Script.Engine.DUCKDB;
            case POSTGRES -> Script.Engine.POSTGRES;
            case STANDARD -> Script.Engine.OTHER;
        };
    }
}
