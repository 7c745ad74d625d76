package dev.pipewright.integrations.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;

/** The arguments of a tool call. A mistake is a {@link BadInputException} from which the model can learn. */
public final class Arguments {
    private final JsonNode object;

    private Arguments(JsonNode object) {
        this.object = object;
    }

    public static Arguments parse(String json) {
        JsonNode parsed = Json.read(json.isBlank() ? "{}" : json, JsonNode.class);
        if (!parsed.isObject()) {
            throw new BadInputException("The arguments must be a JSON object");
        }
        return new Arguments(parsed);
    }

    /** It may be empty, but not absent. */
    public String text(String name) {
        if (!object.hasNonNull(name) || !object.get(name).isValueNode()) {
            throw new BadInputException("The argument '" + name + "' is required, as a string");
        }
        return object.get(name).asText();
    }

    /** Empty when absent. */
    public String optionalText(String name) {
        return object.hasNonNull(name) ? text(name) : "";
    }
}
