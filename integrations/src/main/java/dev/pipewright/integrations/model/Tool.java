package dev.pipewright.integrations.model;

import java.util.function.Function;

/**
 * Something that a model may call.
 *
 * @param schema the JSON Schema of its arguments, an object
 * @param action from the arguments as JSON to the answer; a {@code BadInputException} is passed on to the model
 */
public record Tool(String name, String description, String schema, Function<String, String> action) {}
