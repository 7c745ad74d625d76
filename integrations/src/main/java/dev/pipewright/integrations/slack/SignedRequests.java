package dev.pipewright.integrations.slack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Clock;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Slack's HTTP callbacks. */
public final class SignedRequests {
    private static final long MAX_AGE_SECONDS = 300;
    private static final String ALGORITHM = "HmacSHA256";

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
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(secret.getBytes(UTF_8), ALGORITHM));
            mac.update(("v0:" + timestamp + ":").getBytes(UTF_8));
            return MessageDigest.isEqual(
                    ("v0=" + HexFormat.of().formatHex(mac.doFinal(body))).getBytes(UTF_8), signature.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has " + ALGORITHM, e);
        }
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
