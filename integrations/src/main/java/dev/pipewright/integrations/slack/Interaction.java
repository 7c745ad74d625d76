package dev.pipewright.integrations.slack;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.text.Words;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A click on a button, or a dialog sent back. It reads the same over Socket Mode and HTTP.
 *
 * @param id Slack's trigger id, which no other interaction has
 * @param reason what was typed in the dialog; null for a click
 */
public record Interaction(
        String id,
        String user,
        String userName,
        String channel,
        String action,
        String value,
        @Nullable String reason) {
    /** Empty for the kinds of payload that we do not use. */
    public static Optional<Interaction> read(String json) {
        JsonNode payload = Json.read(json, JsonNode.class);
        return switch (payload.path("type").asText()) {
            case "block_actions" ->
                Optional.of(of(
                        payload,
                        payload.at("/channel/id").asText(),
                        payload.at("/actions/0/action_id").asText(),
                        payload.at("/actions/0/value").asText(),
                        null));
            case "view_submission" -> {
                JsonNode view = payload.path("view");
                JsonNode origin = Json.read(view.path("private_metadata").asText(), JsonNode.class);
                String reason = view.at("/state/values")
                        .path(ReasonDialog.FIELD)
                        .path(ReasonDialog.FIELD)
                        .path("value")
                        .asText("");
                yield Optional.of(of(
                        payload,
                        origin.path("channel").asText(),
                        view.path("callback_id").asText(),
                        origin.path("value").asText(),
                        reason));
            }
            default -> Optional.empty();
        };
    }

    private static Interaction of(
            JsonNode payload, String channel, String action, String value, @Nullable String reason) {
        String id = payload.path("trigger_id").asText("");
        String user = payload.at("/user/id").asText("");
        if (id.isEmpty() || !user.matches("\\w{1,40}")) {
            throw new BadInputException("A Slack interaction needs a trigger_id and a user id");
        }
        return new Interaction(id, user, payload.at("/user/username").asText(""), channel, action, value, reason);
    }

    /** For the record. People choose their names, so the id is what counts. */
    public String person() {
        String name = Words.shorten(userName.replaceAll("[^\\p{L}\\p{N}._-]", ""), 40);
        return name.isEmpty() ? "Slack user " + user : name + " (Slack " + user + ")";
    }
}
