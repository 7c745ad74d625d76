package dev.pipewright.integrations.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.text.Words;
import java.util.List;

/** Why a reply ended, in any of the wire formats. Each of them gives 200 for one that was refused or cut off. */
final class StopReason {
    private static final List<String> PLACES =
            List.of("/stop_reason", "/choices/0/finish_reason", "/incomplete_details/reason", "/done_reason");

    private StopReason() {}

    /** Empty for a reply that is whole. */
    static String flawOf(JsonNode answer, int replyTokens) {
        boolean explainsRefusal =
                !answer.at("/choices/0/message/refusal").asText("").isEmpty()
                        || !answer.path("output").findValues("refusal").isEmpty();
        String reason = explainsRefusal
                ? "refusal"
                : PLACES.stream()
                        .map(answer::at)
                        .filter(JsonNode::isTextual)
                        .map(JsonNode::asText)
                        .findFirst()
                        .orElse("");
        return switch (reason) {
            case "refusal", "content_filter" -> "refused to answer";
            case "max_tokens", "length", "max_output_tokens" ->
                "was cut off after " + Words.count(replyTokens, "token") + ", thinking included; raise "
                        + ModelSetting.PIPEWRIGHT_MODEL_REPLY_TOKENS;
            case "model_context_window_exceeded" ->
                "ran out of context; lower " + ModelSetting.PIPEWRIGHT_MODEL_CONTEXT_TOKENS;
            default -> "";
        };
    }
}
