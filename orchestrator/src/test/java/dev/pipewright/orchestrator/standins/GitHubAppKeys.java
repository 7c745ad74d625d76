package dev.pipewright.orchestrator.standins;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Instant;
import java.util.Base64;

/** A GitHub App's key, made for this run, and GitHub's check of what it signs. */
final class GitHubAppKeys {
    static final String ID = "4711";
    private static final int PKCS8_HEADER = 26;
    private static final KeyPair KEYS = generate();

    private GitHubAppKeys() {}

    /** In PKCS#1, as GitHub hands it out. */
    static String pem() {
        byte[] pkcs8 = KEYS.getPrivate().getEncoded();
        return "-----BEGIN RSA PRIVATE KEY-----\n%s\n-----END RSA PRIVATE KEY-----\n"
                .formatted(Base64.getMimeEncoder()
                        .encodeToString(java.util.Arrays.copyOfRange(pkcs8, PKCS8_HEADER, pkcs8.length)));
    }

    static boolean isSignedByTheApp(String token) {
        String[] parts = token.split("\\.", -1);
        if (parts.length != 3) {
            return false;
        }
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initVerify(KEYS.getPublic());
            signature.update((parts[0] + "." + parts[1]).getBytes(UTF_8));
            JsonNode claims = Json.read(new String(Base64.getUrlDecoder().decode(parts[1]), UTF_8), JsonNode.class);
            long now = Instant.now().getEpochSecond();
            long left = claims.path("exp").asLong() - now;
            return signature.verify(Base64.getUrlDecoder().decode(parts[2]))
                    && claims.path("iss").asText().equals(ID)
                    && claims.path("iat").asLong() <= now
                    && left > 0
                    && left <= 600;
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    private static KeyPair generate() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }
}
