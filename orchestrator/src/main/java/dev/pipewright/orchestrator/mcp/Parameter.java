package dev.pipewright.orchestrator.mcp;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One argument of a tool, with its JSON Schema. */
record Parameter(String name, Map<String, Object> schema, boolean isRequired) {
    static final Parameter PROJECT = text("project", "The repository's name; needed only where several are watched.");

    static Parameter text(String name, String description) {
        return new Parameter(name, Map.of("type", "string", "description", description), false);
    }

    static Parameter flag(String name, String description) {
        return new Parameter(name, Map.of("type", "boolean", "description", description), false);
    }

    static Parameter number(String name, int least, long most, String description) {
        return new Parameter(
                name, Map.of("type", "integer", "minimum", least, "maximum", most, "description", description), false);
    }

    static Parameter texts(String name, String description) {
        return new Parameter(
                name, Map.of("type", "array", "items", Map.of("type", "string"), "description", description), false);
    }

    static Parameter objects(String name, String description, Parameter... fields) {
        return new Parameter(
                name, Map.of("type", "array", "items", schemaOf(List.of(fields)), "description", description), false);
    }

    Parameter required() {
        return new Parameter(name, schema, true);
    }

    /** Keys keep one order, so that a client's cached prompt stays valid from one start to the next. */
    static Map<String, Object> schemaOf(List<Parameter> parameters) {
        Map<String, Object> properties = new LinkedHashMap<>();
        parameters.forEach(parameter -> properties.put(parameter.name(), new TreeMap<>(parameter.schema())));
        return new TreeMap<>(Map.of(
                "type",
                "object",
                "properties",
                properties,
                "required",
                parameters.stream()
                        .filter(Parameter::isRequired)
                        .map(Parameter::name)
                        .toList(),
                "additionalProperties",
                false));
    }
}
