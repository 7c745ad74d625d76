package dev.pipewright.integrations.spark;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a chain of calls on a DataFrame's reader or writer asks for, be it recorded from a run or read from the text. */
final class Chain {
    static final Set<String> FILE_FORMATS = Set.of("parquet", "csv", "json", "orc", "text", "xml");

    /** An empty argument stands for {@code None}, and one of several lines for a list. */
    record Step(String method, List<String> arguments, Map<String, String> named) {}

    private final Map<String, String> options = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private String ending = "";

    Chain(List<Step> steps, boolean writes) {
        for (Step step : steps) {
            List<String> arguments = step.arguments();
            ending = step.method();
            if (ending.equals("option")) {
                put(
                        arguments.isEmpty() ? step.named().getOrDefault("key", "") : arguments.get(0),
                        arguments.size() < 2 ? step.named().getOrDefault("value", "") : arguments.get(1));
                continue;
            }
            List<String> names = parameters(ending, writes);
            for (int at = 0; at < Math.min(names.size(), arguments.size()); at++) {
                put(names.get(at), arguments.get(at));
            }
            if (FILE_FORMATS.contains(ending)) {
                put("format", ending);
                put("path", ending.equals("parquet") && !writes ? String.join("\n", arguments) : "");
            }
            step.named()
                    .forEach((name, value) -> put(
                            Map.of("tableName", "table", "name", "table", "saveMode", "mode", "source", "format")
                                    .getOrDefault(name, name),
                            value));
        }
    }

    static Chain of(JsonNode recorded, boolean writes) {
        List<Step> steps = new ArrayList<>();
        recorded.forEach(step ->
                steps.add(new Step(step.path(0).asText(), Job.texts(step.path(1)), Job.textsByName(step.path(2)))));
        return new Chain(steps, writes);
    }

    private static List<String> parameters(String method, boolean writes) {
        return switch (method) {
            case "format", "using" -> List.of("format");
            case "schema", "mode" -> List.of(method);
            case "table", "writeTo" -> List.of("table");
            case "saveAsTable" -> List.of("table", "format", "mode");
            case "insertInto" -> List.of("table", "overwrite");
            case "load", "save" -> List.of("path", "format", writes ? "mode" : "schema");
            case "jdbc" -> writes ? List.of("url", "table", "mode") : List.of("url", "table");
            case "csv" -> writes ? List.of("path", "mode") : List.of("path", "schema", "sep");
            case "json", "xml" -> List.of("path", writes ? "mode" : "schema");
            case "parquet", "orc" -> writes ? List.of("path", "mode") : List.of("path");
            case "text" -> List.of("path");
            default -> List.of();
        };
    }

    private void put(String name, String value) {
        if (!value.isEmpty()) {
            options.put(name, value);
        }
    }

    Map<String, String> options() {
        return Collections.unmodifiableMap(options);
    }

    String option(String name) {
        return options.getOrDefault(name, "");
    }

    boolean isOn(String name) {
        return option(name).equalsIgnoreCase("true");
    }

    String format() {
        return ending.equals("jdbc")
                ? ending
                : option("format").toLowerCase(Locale.ROOT).replaceFirst(".*\\.", "");
    }

    /** The query that it sends to another database. */
    Optional<String> query() {
        return relation()
                .filter(asked -> asked.matches("(?is)\\(.*|(select|with)\\s.*"))
                .map(asked -> asked.startsWith("(") ? "SELECT * FROM " + asked : asked);
    }

    boolean namesFiles() {
        return relation().isEmpty();
    }

    /** The table that it names, or one for each path. */
    List<TableName> tables() {
        return relation()
                .map(table -> List.of(TableName.of(table)))
                .orElseGet(() ->
                        option("path").lines().map(TableName::ofPath).distinct().toList());
    }

    private Optional<String> relation() {
        return Stream.of("table", "dbtable", "query")
                .map(this::option)
                .filter(value -> !value.isEmpty())
                .map(String::strip)
                .findFirst();
    }

    boolean insertsByPosition() {
        return ending.equals("insertInto");
    }

    /** The condition on the rows that make way for an insert; empty for a write that replaces the table itself. */
    Optional<String> replacing() {
        String mode = option("mode").toLowerCase(Locale.ROOT);
        if (insertsByPosition()) {
            return Optional.of(
                    String.valueOf(options.containsKey("overwrite") ? isOn("overwrite") : mode.equals("overwrite")));
        }
        return mode.equals("append") || ending.equals("append")
                ? Optional.of("false")
                : Optional.ofNullable(options.get("replaceWhere"));
    }
}
