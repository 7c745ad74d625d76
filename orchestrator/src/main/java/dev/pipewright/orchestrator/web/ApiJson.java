package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.decode.Payload;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JSON that the API reads and answers. */
final class ApiJson {
    private ApiJson() {}

    /** Reads a body into a record of optional texts. No body is the same as one without fields. */
    static <T extends Record> T read(byte @Nullable [] body, Class<T> fields) {
        String text = body == null ? "" : Payload.text(body);
        try {
            return Json.read(text.isBlank() ? "{}" : text, fields);
        } catch (BadInputException e) {
            throw new BadInputException(
                    "The body must be one JSON object with text for values, such as {\"by\": \"your name\"}", e);
        }
    }

    static Response answer(int status, Object body) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON)
                .entity(Json.write(body).getBytes(UTF_8))
                .build();
    }

    static Response error(int status, @Nullable String message) {
        return answer(status, Map.of("error", String.valueOf(message)));
    }
}
