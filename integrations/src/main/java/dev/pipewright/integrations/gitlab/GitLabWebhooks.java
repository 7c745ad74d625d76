package dev.pipewright.integrations.gitlab;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.forge.Webhooks;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** GitLab signs with a signing token, and otherwise sends the webhook's secret token as it is. */
final class GitLabWebhooks implements Webhooks {
    private static final String SIGNING = "whsec_";
    private static final Duration FRESH = Duration.ofMinutes(5);

    private final String secret;
    private final byte[] signingKey;

    GitLabWebhooks(String secret) {
        if (secret.startsWith(SIGNING)
                && !secret.matches(SIGNING + "([A-Za-z0-9+/]{4})+([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?")) {
            throw new BadInputException(
                    "PIPEWRIGHT_GITLAB_WEBHOOK_SECRET starts as a signing token does, but the rest is not Base64");
        }
        this.secret = secret;
        this.signingKey = secret.startsWith(SIGNING)
                ? Base64.getDecoder().decode(secret.substring(SIGNING.length()))
                : new byte[0];
    }

    boolean hasSecret() {
        return !secret.isEmpty();
    }

    @Override
    public boolean isAuthentic(UnaryOperator<String> header, byte[] body) {
        if (signingKey.length == 0) {
            return hasSecret() && Webhooks.same(header.apply("X-Gitlab-Token"), secret);
        }
        String time = header.apply("webhook-timestamp");
        if (!time.matches("\\d{1,12}")
                || Math.abs(Instant.now().getEpochSecond() - Long.parseLong(time)) > FRESH.toSeconds()) {
            return false;
        }
        String expected = "v1,"
                + Base64.getEncoder()
                        .encodeToString(Webhooks.hmac(
                                signingKey, (header.apply("webhook-id") + "." + time + ".").getBytes(UTF_8), body));
        return Stream.of(header.apply("webhook-signature").split(" ", -1))
                .anyMatch(given -> Webhooks.same(given, expected));
    }

    @Override
    public Hint read(byte[] body) {
        JsonNode payload = Json.read(new String(body, UTF_8), JsonNode.class);
        return new Hint(
                payload.at("/project/path_with_namespace").asText(),
                Webhooks.numberIn(payload, "/issue/iid", "/merge_request/iid", "/object_attributes/iid"),
                payload.path("ref").asText(""));
    }
}
