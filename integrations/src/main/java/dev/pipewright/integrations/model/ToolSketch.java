package dev.pipewright.integrations.model;

import dev.pipewright.events.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Declares a {@link Tool} whose arguments are strings, which even small models get right. */
public final class ToolSketch {
    private final String name;
    private final String description;
    private final Map<String, Object> properties = new LinkedHashMap<>();
    private final List<String> required = new ArrayList<>();

    public ToolSketch(String name, String description) {
        this.name = name;
        this.description = description;
    }

    public ToolSketch needs(String argument, String meaning) {
        required.add(argument);
        return mayTake(argument, meaning);
    }

    public ToolSketch mayTake(String argument, String meaning) {
        properties.put(argument, new TreeMap<>(Map.of("type", "string", "description", meaning)));
        return this;
    }

    public Tool does(Function<Arguments, String> action) {
        String schema =
                Json.write(new TreeMap<>(Map.of("type", "object", "properties", properties, "required", required)));
        return new Tool(name, description, schema, json -> action.apply(Arguments.parse(json)));
    }
}
