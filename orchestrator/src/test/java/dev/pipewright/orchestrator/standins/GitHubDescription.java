package dev.pipewright.orchestrator.standins;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.dialect.Dialects;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Holds traffic to GitHub's published OpenAPI description. Only the operations that are called are compiled. It is
 * stricter than the description in one way: a field that is not described is an error.
 */
final class GitHubDescription {
    private static final JsonNode API = Octokit.description();
    private static final SchemaRegistry REGISTRY = SchemaRegistry.withDefaultDialect(Dialects.getOpenApi30());
    private static final Map<String, Schema> COMPILED = new ConcurrentHashMap<>();
    private static final String JSON = "/content/application~1json";
    private static final String SCHEMA = JSON + "/schema";

    private final String name;
    private final JsonNode operation;

    GitHubDescription(String method, String template) {
        name = method + " " + template;
        operation = API.path("paths").path(template).path(method.toLowerCase(Locale.ROOT));
    }

    List<String> faultsOf(Call call) {
        if (operation.isMissingNode()) {
            return List.of(name + " is not described");
        }
        List<String> faults = new ArrayList<>();
        call.query().forEach((key, value) -> {
            Optional<JsonNode> schema = operation
                    .path("parameters")
                    .valueStream()
                    .map(GitHubDescription::resolve)
                    .filter(parameter -> parameter.path("name").asText().equals(key))
                    .findFirst()
                    .map(parameter -> parameter.path("schema"));
            if (schema.isEmpty()) {
                faults.add(name + " has no parameter " + key);
            } else {
                faults.addAll(check(
                        key,
                        schema.get(),
                        true,
                        Call.tree(value.matches("\\d+") ? (Object) Long.valueOf(value) : value)));
            }
        });
        if (!call.body().isMissingNode()
                || operation.at("/requestBody/required").asBoolean()) {
            faults.addAll(check("request", operation.at("/requestBody" + SCHEMA), true, call.body()));
        }
        return faults;
    }

    /** The stand-in gives only the fields that it keeps, so none is required. */
    List<String> faultsOf(int status, JsonNode answer) {
        JsonNode schema = response(status).at(SCHEMA);
        return schema.isMissingNode()
                ? List.of(name + " does not answer " + status)
                : check("answer " + status, schema, false, answer);
    }

    /** Takes the other fields from the published example, so that the client meets an answer of the real size and shape. */
    JsonNode complete(int status, JsonNode answer) {
        JsonNode example = response(status)
                .at(JSON + "/examples")
                .valueStream()
                .findFirst()
                .map(first -> resolve(first).path("value"))
                .orElse(answer);
        if (!answer.isArray()) {
            return overlay(example, answer);
        }
        ArrayNode all = JsonNodeFactory.instance.arrayNode();
        answer.forEach(element -> all.add(overlay(example.path(0), element)));
        return all;
    }

    static JsonNode overlay(JsonNode example, JsonNode fields) {
        if (!example.isObject() || !fields.isObject()) {
            return fields;
        }
        ObjectNode merged = example.deepCopy();
        // The example of an issue happens to be a pull request.
        if (merged.has("title")) {
            merged.remove("pull_request");
        }
        fields.properties()
                .forEach(field -> merged.set(field.getKey(), overlay(example.path(field.getKey()), field.getValue())));
        return merged;
    }

    private JsonNode response(int status) {
        return resolve(operation.path("responses").path(Integer.toString(status)));
    }

    private List<String> check(String part, JsonNode schema, boolean whole, JsonNode value) {
        return COMPILED
                .computeIfAbsent(name + part, key -> REGISTRY.getSchema(inline(schema, whole)))
                .validate(value)
                .stream()
                .map(error -> name + ", " + part + ": " + error)
                .toList();
    }

    private static JsonNode inline(JsonNode reference, boolean whole) {
        JsonNode schema = resolve(reference);
        ObjectNode copy = JsonNodeFactory.instance.objectNode();
        for (Map.Entry<String, JsonNode> field : schema.properties()) {
            JsonNode value = field.getValue();
            switch (field.getKey()) {
                case "type", "enum", "nullable", "format", "maxLength", "minItems", "maxItems" ->
                    copy.set(field.getKey(), value);
                case "required" -> copy.set("required", whole ? value : copy.arrayNode());
                case "items" -> copy.set("items", inline(value, whole));
                case "anyOf", "oneOf", "allOf" -> {
                    ArrayNode choices = copy.withArrayProperty("anyOf");
                    value.forEach(choice -> choices.add(inline(choice, whole)));
                }
                case "properties" -> {
                    ObjectNode properties = copy.putObject("properties");
                    value.properties()
                            .forEach(property -> properties.set(property.getKey(), inline(property.getValue(), whole)));
                    copy.put(
                            "additionalProperties",
                            schema.has("additionalProperties")
                                    && !schema.get("additionalProperties").isBoolean());
                }
                default -> {}
            }
        }
        return copy;
    }

    private static JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? resolve(API.at(node.get("$ref").asText().substring(1))) : node;
    }
}
