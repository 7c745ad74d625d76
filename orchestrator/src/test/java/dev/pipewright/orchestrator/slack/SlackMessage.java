package dev.pipewright.orchestrator.slack;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** A message as the stand-in holds it, and what a person can do with it. {@code thread} is empty for one in the channel. */
public record SlackMessage(
        String channel, String ts, String thread, String notification, JsonNode blocks, JsonNode metadata) {
    /** All that is on show. */
    public String text() {
        return texts(blocks).collect(joining("\n"));
    }

    private static Stream<String> texts(JsonNode node) {
        return node.path("text").isTextual()
                ? Stream.of(node.get("text").asText())
                : node.valueStream().flatMap(SlackMessage::texts);
    }

    public List<String> buttons() {
        return blocks.findValuesAsText("action_id");
    }

    /** The payload of one click. */
    public String click(String action, String user) {
        JsonNode button = blocks.findParents("action_id").stream()
                .filter(one -> one.get("action_id").asText().equals(action))
                .findFirst()
                .orElseThrow();
        Map<String, String> pressed = Map.of(
                "type",
                "button",
                "action_id",
                action,
                "value",
                button.path("value").asText(),
                "action_ts",
                Instant.now().getEpochSecond() + ".000001");
        return payload(
                "block_actions",
                user,
                Map.of("channel", Map.of("id", channel), "message", Map.of("ts", ts), "actions", List.of(pressed)));
    }

    /** The payload of a dialog that is sent with this in its field. */
    public static String submit(JsonNode view, String typed, String user) {
        Map<String, Object> field = Map.of(
                view.at("/blocks/0/element/action_id").asText(), Map.of("type", "plain_text_input", "value", typed));
        return payload(
                "view_submission",
                user,
                Map.of(
                        "view",
                        Map.of(
                                "callback_id", view.get("callback_id"),
                                "private_metadata", view.get("private_metadata"),
                                "state",
                                        Map.of(
                                                "values",
                                                Map.of(
                                                        view.at("/blocks/0/block_id")
                                                                .asText(),
                                                        field)))));
    }

    private static String payload(String type, String user, Map<String, Object> rest) {
        Map<String, Object> payload = new HashMap<>(rest);
        payload.putAll(Map.of(
                "type",
                type,
                "trigger_id",
                UUID.randomUUID().toString(),
                "user",
                Map.of(
                        "id",
                        user,
                        "username",
                        "reviewer-" + user.toLowerCase(Locale.ROOT).charAt(user.length() - 1))));
        return Json.write(payload);
    }
}
