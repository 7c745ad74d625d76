package dev.pipewright.integrations.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.events.Json;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Puts a model's reasoning back into a request, beside the tool calls that it led to. Without it some endpoints refuse
 * the conversation, and the others start thinking anew. langchain4j drops some forms of it and merges signed blocks.
 */
final class Thoughts {
    private static final List<String> MESSAGE_FIELDS = List.of("reasoning_content", "reasoning_details");
    /** Where Gemini signs a call. */
    private static final String CALL_FIELD = "extra_content";

    private Thoughts() {}

    static String restore(String request, List<Turn> conversation) {
        JsonNode body = Json.read(request, JsonNode.class);
        Iterator<JsonNode> sent = body.path("messages")
                .valueStream()
                .filter(message -> message.path("role").asText().equals("assistant"))
                .iterator();
        for (Turn turn : conversation) {
            if (turn instanceof Turn.Reply reply) {
                JsonNode original = originalOf(reply);
                if (body.get("input") instanceof ArrayNode items && original.has("output")) {
                    restoreItems(items, reply, original.get("output"));
                } else if (sent.hasNext() && sent.next() instanceof ObjectNode message) {
                    restoreBlocks(message, reply, original.path("content"));
                    restoreFields(message, original.at("/choices/0/message"));
                }
            }
        }
        return body.toString();
    }

    private static JsonNode originalOf(Turn.Reply reply) {
        String original = reply.calls().isEmpty() ? "" : reply.calls().get(0).original();
        return Json.read(original.isEmpty() ? "{}" : original, JsonNode.class);
    }

    /** Anthropic wants the blocks unchanged and in their order, yet refuses an empty text and a call that has no answer. */
    private static void restoreBlocks(ObjectNode message, Turn.Reply reply, JsonNode blocks) {
        if (blocks.valueStream().noneMatch(block -> typeOf(block).endsWith("thinking"))) {
            return;
        }
        List<String> answered = reply.calls().stream().map(Turn.Call::id).toList();
        ArrayNode content = message.putArray("content");
        blocks.valueStream()
                .filter(block -> switch (typeOf(block)) {
                    case "text" -> !block.path("text").asText().isBlank();
                    case "tool_use" -> answered.contains(block.path("id").asText());
                    default -> true;
                })
                .forEach(content::add);
    }

    private static void restoreFields(ObjectNode message, JsonNode original) {
        MESSAGE_FIELDS.stream().filter(original::hasNonNull).forEach(field -> message.set(field, original.get(field)));
        for (int at = 0; at < message.path("tool_calls").size(); at++) {
            JsonNode signature = original.path("tool_calls").path(at).path(CALL_FIELD);
            if (signature.isObject() && message.get("tool_calls").get(at) instanceof ObjectNode call) {
                call.set(CALL_FIELD, signature);
            }
        }
    }

    /** In the Responses API it is items of their own. An id would refer to a stored item, and we have nothing stored. */
    private static void restoreItems(ArrayNode items, Turn.Reply reply, JsonNode output) {
        int firstCall = IntStream.range(0, items.size())
                .filter(at -> items.get(at)
                        .path("call_id")
                        .asText()
                        .equals(reply.calls().get(0).id()))
                .findFirst()
                .orElseThrow();
        int place = reply.text().isEmpty() ? firstCall : firstCall - 1;
        for (JsonNode item : output) {
            if (typeOf(item).equals("reasoning") && item.hasNonNull("encrypted_content")) {
                items.insert(place++, ((ObjectNode) item).retain("type", "summary", "encrypted_content"));
            }
        }
    }

    private static String typeOf(JsonNode part) {
        return part.path("type").asText();
    }
}
