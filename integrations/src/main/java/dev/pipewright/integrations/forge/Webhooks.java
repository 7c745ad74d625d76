package dev.pipewright.integrations.forge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A host's webhook deliveries. One only says where to look: nothing in it is taken as a decision. */
public interface Webhooks {
    /**
     * What a delivery is about.
     *
     * @param repository its path
     * @param number of an issue or a request; else 0
     * @param ref that was pushed; else empty
     */
    record Hint(String repository, long number, String ref) {}

    /** False too when no secret is set. {@code header} gives a header's value, or an empty string. */
    boolean isAuthentic(UnaryOperator<String> header, byte[] body);

    Hint read(byte[] body);

    static byte[] hmac(byte[] key, byte[]... parts) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
            for (byte[] part : parts) {
                mac.update(part);
            }
            return mac.doFinal();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JVM has HmacSHA256", e);
        }
    }

    /** In constant time. */
    static boolean same(String given, String expected) {
        return MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
    }

    /** The first of these fields that holds a number, else 0. */
    static long numberIn(JsonNode payload, String... pointers) {
        return Stream.of(pointers)
                .map(payload::at)
                .filter(JsonNode::isNumber)
                .mapToLong(JsonNode::asLong)
                .findFirst()
                .orElse(0);
    }
}
