package dev.pipewright.integrations.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the parts of DuckDB's syntax tree that many node types share. */
final class Nodes {
    private Nodes() {}

    static String text(JsonNode node, String field) {
        return node.path(field).asText("");
    }

    static List<String> texts(JsonNode node, String field) {
        return node.path(field).valueStream().map(JsonNode::asText).toList();
    }

    /** Whether an expression is of this class. */
    static boolean is(JsonNode expression, String expressionClass) {
        return text(expression, "class").equals(expressionClass);
    }

    /** The expressions below a node, itself included, without entering subqueries. A long sum is as deep as it is long, hence no recursion. */
    static Stream<JsonNode> expressions(JsonNode node) {
        Stream.Builder<JsonNode> found = Stream.builder();
        Deque<Iterator<JsonNode>> open = new ArrayDeque<>(List.of(List.of(node).iterator()));
        while (!open.isEmpty()) {
            if (open.peek().hasNext()) {
                JsonNode next = open.peek().next();
                if (next.has("class")) {
                    found.add(next);
                }
                if (next.isContainerNode()) {
                    open.push(children(next).iterator());
                }
            } else {
                open.pop();
            }
        }
        return found.build();
    }

    private static Stream<JsonNode> children(JsonNode node) {
        return node.isArray()
                ? node.valueStream()
                : node.propertyStream()
                        .filter(property -> !property.getKey().equals("subquery"))
                        .map(Map.Entry::getValue);
    }

    static JsonNode withoutCasts(JsonNode expression) {
        return is(expression, "CAST") ? withoutCasts(expression.path("child")) : expression;
    }

    /** The last part of a column reference. */
    static String columnName(JsonNode reference) {
        List<String> parts = texts(reference, "column_names");
        return parts.get(parts.size() - 1);
    }
}
