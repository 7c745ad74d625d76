package dev.pipewright.orchestrator.standins;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A call to a stand-in's API. {@code path} has the values of its template's {@code {names}}. */
record Call(Map<String, String> path, Map<String, String> query, JsonNode body, String account) {
    /** An answer that is no success. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1L;
        final int status;

        Refusal(int status, String message) {
            super(message);
            this.status = status;
        }
    }

    String text(String field) {
        return body.path(field).asText();
    }

    List<String> texts(String field) {
        return body.path(field).valueStream().map(JsonNode::asText).toList();
    }

    static JsonNode tree(Object value) {
        return Json.read(Json.write(value), JsonNode.class);
    }

    /** Names and values in turn; a value may be null. */
    static Map<String, Object> fields(Object... pairs) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            fields.put((String) pairs[i], pairs[i + 1]);
        }
        return fields;
    }
}
