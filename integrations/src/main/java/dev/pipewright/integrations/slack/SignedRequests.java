package dev.pipewright.integrations.slack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.forge.Webhooks;
import java.net.URLDecoder;
import java.time.Clock;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Stream;

/** Slack's HTTP callbacks. */
public final class SignedRequests {
    private static final long MAX_AGE_SECONDS = 300;

    private final String secret;
    private final Clock clock;

    /** With an empty secret, nothing is genuine. */
    public SignedRequests(String secret, Clock clock) {
        this.secret = secret;
        this.clock = clock;
    }

    /** Whether Slack signed these very bytes within the last five minutes. */
    public boolean isGenuine(String timestamp, String signature, byte[] body) {
        if (secret.isEmpty()
                || !timestamp.matches("\\d{1,12}")
                || Math.abs(clock.instant().getEpochSecond() - Long.parseLong(timestamp)) > MAX_AGE_SECONDS) {
            return false;
        }
        byte[] expected = Webhooks.hmac(secret.getBytes(UTF_8), ("v0:" + timestamp + ":").getBytes(UTF_8), body);
        return Webhooks.same(signature, "v0=" + HexFormat.of().formatHex(expected));
    }

    /** The JSON in the form. Slack's check of our certificate comes without one. */
    public static Optional<String> payloadOf(byte[] body) {
        try {
            return Stream.of(new String(body, UTF_8).split("&", -1))
                    .filter(field -> field.startsWith("payload="))
                    .map(field -> URLDecoder.decode(field.substring("payload=".length()), UTF_8))
                    .findFirst();
        } catch (IllegalArgumentException e) {
            throw new BadInputException("The body is not a URL-encoded form", e);
        }
    }
}
