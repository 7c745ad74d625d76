package dev.pipewright.integrations.dbt;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.OldColumns;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Gives the inputs of a Python model their old shape where it reads them. dbt-duckdb hands it DuckDB's relations. */
final class PythonModel {
    private static final Pattern JINJA_OPENING = Pattern.compile("\\{[{%#]");

    private PythonModel() {}

    static boolean isAt(String path) {
        return path.endsWith(".py");
    }

    /** The changes are known by the names of the graph's nodes. */
    static String adapt(String text, Graph graph, Catalog before, Catalog after, List<InputChange> changes) {
        Python python = Python.of(text);
        StringBuilder edited = new StringBuilder(text);
        python.calls().stream()
                .sorted(Comparator.comparingInt(call -> -call.span().end()))
                .forEach(call -> relationRead(python, call)
                        .flatMap(graph::resolve)
                        .flatMap(node -> changes.stream()
                                .filter(change -> change.relation().equalsIgnoreCase(node.name()))
                                .findFirst())
                        .map(change -> restoring(change, before, after))
                        // Names come from upstream, and dbt reads even a Python model as Jinja.
                        .filter(JINJA_OPENING.asPredicate().negate())
                        .ifPresent(methods -> edited.insert(call.span().end(), methods)));
        return edited.toString();
    }

    private static Optional<String> relationRead(Python python, Call call) {
        boolean reads = call.receiver() instanceof Expression.Name receiver
                && receiver.id().equals("dbt")
                && call.name().matches("source|ref");
        List<String> names = call.positional().stream()
                .flatMap(argument -> python.string(argument).stream())
                .toList();
        return reads && !names.isEmpty() ? Optional.of(String.join(".", names)) : Optional.empty();
    }

    /** A string of JSON's is one of Python's too. */
    private static String restoring(InputChange change, Catalog before, Catalog after) {
        return (change.deduplicate() ? ".distinct()" : "")
                + OldColumns.of(change, before, after, Dialect.DUCKDB)
                        .map(columns -> ".project(" + Json.write(columns) + ")")
                        .orElse("");
    }
}
