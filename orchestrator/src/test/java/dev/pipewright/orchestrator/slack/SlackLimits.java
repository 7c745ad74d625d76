package dev.pipewright.orchestrator.slack;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import java.util.Optional;

/** What Slack's documentation, and reports of {@code msg_blocks_too_long}, say that it refuses. */
final class SlackLimits {
    private SlackLimits() {}

    static Optional<String> errorIn(String text, String blocksJson) {
        JsonNode blocks = Json.read(blocksJson, JsonNode.class);
        if (text.isEmpty() || text.length() > 4_000) {
            return Optional.of(text.isEmpty() ? "no_text" : "msg_too_long");
        }
        if (blocksJson.length() > 13_000) {
            return Optional.of("msg_blocks_too_long");
        }
        return within(blocks, 50) && blocks.valueStream().allMatch(SlackLimits::isValid)
                ? Optional.empty()
                : Optional.of("invalid_blocks");
    }

    static boolean isValidView(JsonNode view) {
        return view.path("type").asText().equals("modal")
                && isPlain(view.path("title"), 24)
                && isPlain(view.path("submit"), 24)
                && view.path("private_metadata").asText().length() <= 3_000
                && within(view.path("blocks"), 100);
    }

    private static boolean isValid(JsonNode node) {
        JsonNode elements = node.path("elements");
        return switch (node.path("type").asText()) {
            case "header" -> isPlain(node.path("text"), 150);
            case "context" -> within(elements, 10) && elements.valueStream().allMatch(text -> isPlain(text, 3_000));
            case "actions" ->
                within(elements, 25)
                        && elements.valueStream().allMatch(SlackLimits::isValid)
                        && elements.findValuesAsText("action_id").stream()
                                        .distinct()
                                        .count()
                                == elements.size();
            case "button" ->
                isPlain(node.path("text"), 75)
                        && node.path("value").asText().length() <= 2_000
                        && node.path("url").asText().length() <= 3_000
                        && node.path("style").asText("primary").matches("primary|danger")
                        && (!node.has("confirm") || isValidQuestion(node.get("confirm")));
            case "rich_text", "rich_text_section", "rich_text_list", "rich_text_preformatted" ->
                !elements.isEmpty() && elements.valueStream().allMatch(SlackLimits::isValid);
            case "text" -> !node.path("text").asText().isEmpty();
            case "link" -> node.has("url");
            default -> false;
        };
    }

    private static boolean isValidQuestion(JsonNode dialog) {
        return isPlain(dialog.path("title"), 100)
                && isPlain(dialog.path("text"), 300)
                && isPlain(dialog.path("confirm"), 30)
                && isPlain(dialog.path("deny"), 30);
    }

    private static boolean isPlain(JsonNode text, int limit) {
        int length = text.path("text").asText().length();
        return text.path("type").asText().equals("plain_text") && length > 0 && length <= limit;
    }

    private static boolean within(JsonNode array, int limit) {
        return !array.isEmpty() && array.size() <= limit;
    }
}
