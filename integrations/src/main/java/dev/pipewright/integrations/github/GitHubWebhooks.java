package dev.pipewright.integrations.github;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.forge.Webhooks;
import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.function.UnaryOperator;

/** GitHub signs the body with the webhook's secret. */
final class GitHubWebhooks implements Webhooks {
    private static final String FORM = "payload=";

    private final String secret;

    GitHubWebhooks(String secret) {
        this.secret = secret;
    }

    boolean hasSecret() {
        return !secret.isEmpty();
    }

    @Override
    public boolean isAuthentic(UnaryOperator<String> header, byte[] body) {
        return hasSecret()
                && Webhooks.same(
                        header.apply("X-Hub-Signature-256"),
                        "sha256=" + HexFormat.of().formatHex(Webhooks.hmac(secret.getBytes(UTF_8), body)));
    }

    /** A new webhook sends a form unless it is told to send JSON. */
    @Override
    public Hint read(byte[] body) {
        String text = new String(body, UTF_8);
        JsonNode payload = Json.read(
                text.startsWith(FORM) ? URLDecoder.decode(text.substring(FORM.length()), UTF_8) : text, JsonNode.class);
        return new Hint(
                payload.at("/repository/full_name").asText(),
                Webhooks.numberIn(payload, "/issue/number", "/pull_request/number"),
                payload.path("ref").asText(""));
    }
}
