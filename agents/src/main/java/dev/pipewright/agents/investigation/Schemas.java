package dev.pipewright.agents.investigation;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Jinja;
import dev.pipewright.integrations.sql.Query;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The columns of every node of some code, and what its models do with them. */
public final class Schemas {
    /** What a Python script does with columns that it does not name, short of passing them on. */
    private static final Pattern TAKES_WHOLE_ROWS = Pattern.compile(
            "(?i)\\.(columns|schema|dtypes|rdd)\\b|\\b(toDF|toPandas|union\\w*|subtract|except\\w+|intersect\\w*|dropna|distinct|natural|dbt)\\b|duplicates\\(\\)|(?<!count)\\(\\s*['\"]?\\*");

    private final Graph graph;
    private final Map<String, List<String>> columns = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, Query> queries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, String> texts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private final Map<String, String> scripts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private @Nullable String helpers;

    /** Knows no node yet; {@link #add} them from the sources down. */
    public Schemas(Graph graph) {
        this.graph = graph;
    }

    /** Sources have the given columns; a model's follow from its query, else from the given ones. */
    public static Schemas of(Graph graph, Tree code, Function<Node, Optional<List<Column>>> known) {
        Schemas schemas = new Schemas(graph);
        graph.inOrder().forEach(node -> schemas.add(node, code, known.apply(node)));
        return schemas;
    }

    public void add(Node node, Tree code, Optional<List<Column>> known) {
        known.ifPresent(
                list -> columns.put(node.name(), list.stream().map(Column::name).toList()));
        String path = node.path();
        if (path == null || !code.has(path)) {
            return;
        }
        String text = code.text(path);
        if (Cell.isPython(path)) {
            String python = text + helpers(code);
            scripts.put(node.name(), python + sqlFilesNamedIn(python, code));
            return;
        }
        texts.put(node.name(), text);
        Query.parse(text, catalog()).ifPresent(query -> {
            queries.put(node.name(), query);
            // Jinja can generate columns that the parser never sees, so what a run showed counts too.
            List<String> parsed = List.copyOf(query.lineage().keySet());
            boolean templated = Jinja.references(text).size() + (text.contains("config(") ? 1 : 0)
                    < text.split("\\{[{%]", -1).length - 1;
            if (known.isEmpty() || (!templated && !parsed.isEmpty())) {
                columns.put(node.name(), parsed);
            }
        });
    }

    /** The Python that is no node's own, and that any script may include. */
    private String helpers(Tree code) {
        if (helpers == null) {
            Set<String> own = graph.nodes().stream()
                    .map(Node::path)
                    .filter(Objects::nonNull)
                    .collect(Collectors.toSet());
            helpers = code.paths().stream()
                    .filter(path -> Cell.isPython(path) && !own.contains(path))
                    .map(path -> "\n" + code.text(path))
                    .collect(Collectors.joining());
        }
        return helpers;
    }

    private static String sqlFilesNamedIn(String python, Tree code) {
        return code.paths().stream()
                .filter(path -> path.endsWith(".sql") && python.contains(path.substring(path.lastIndexOf('/') + 1)))
                .map(path -> "\n" + code.text(path))
                .collect(Collectors.joining());
    }

    public Catalog catalog() {
        return relation -> graph.resolve(relation).map(node -> columns.get(node.name()));
    }

    public Optional<Query> query(String model) {
        return Optional.ofNullable(queries.get(model));
    }

    /** The names by which a model reads a node. */
    public List<String> namesFor(String model, String node) {
        return query(model)
                .map(Query::relationsRead)
                .orElseGet(() -> Query.relations(texts.getOrDefault(model, "")))
                .stream()
                .filter(relation -> graph.resolve(relation)
                        .filter(read -> read.name().equalsIgnoreCase(node))
                        .isPresent())
                .distinct()
                .toList();
    }

    /** The models whose results the column can affect directly. A model that cannot be analysed is taken to use it. */
    public List<String> usersOf(String node, String column) {
        return graph.readersOf(node).stream()
                .filter(model -> uses(model, node, column))
                .toList();
    }

    private boolean uses(String model, String node, String column) {
        String script = scripts.get(model);
        if (script != null) {
            return mentions(script, column)
                    || TAKES_WHOLE_ROWS.matcher(script).find()
                    || columns.getOrDefault(model, List.of(column)).stream()
                            .anyMatch(own -> own.toLowerCase(Locale.ROOT).contains(column.toLowerCase(Locale.ROOT)));
        }
        List<String> names = namesFor(model, node);
        String text = texts.getOrDefault(model, "");
        if (names.isEmpty()) {
            return true;
        }
        return query(model)
                .map(query -> query.used().stream()
                        .anyMatch(used -> used.column().equalsIgnoreCase(column)
                                && names.stream().anyMatch(used.relation()::equalsIgnoreCase)))
                .orElseGet(() -> text.contains("*") || mentions(text, column));
    }

    public static boolean mentions(String text, String name) {
        return Pattern.compile("(?iu)(?<![\\p{L}\\p{N}_])" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])")
                .matcher(text)
                .find();
    }
}
