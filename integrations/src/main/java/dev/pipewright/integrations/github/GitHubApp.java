package dev.pipewright.integrations.github;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.forge.Address;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.git.Login;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Signs in as a GitHub App's installation, with tokens that last an hour and are good for the one repository. */
final class GitHubApp implements Login {
    private static final Duration EARLY = Duration.ofMinutes(5);

    private final String id;
    private final PrivateKey key;
    private final Address address;
    private final HostHttp asApp;
    private String token = "";
    private Instant expires = Instant.MIN;

    GitHubApp(String id, PrivateKey key, Address address) {
        this.id = id;
        this.key = key;
        this.address = address;
        this.asApp = GitHubApi.http(address, this::webToken);
    }

    @Override
    public synchronized String token() {
        if (expires.isBefore(Instant.now().plus(EARLY))) {
            JsonNode granted = asApp.write(
                    "POST",
                    "/app/installations/" + installation().path("id").asLong() + "/access_tokens",
                    Map.of("repositories", List.of(address.path().replaceFirst(".*/", ""))));
            token = granted.path("token").asText();
            expires = Instant.parse(granted.path("expires_at").asText());
        }
        return token;
    }

    @Override
    public synchronized boolean renew() {
        expires = Instant.MIN;
        return true;
    }

    JsonNode installation() {
        return HostRefusal.unlessMissing(() -> asApp.get("/repos/" + address.path() + "/installation"))
                .orElseThrow(() -> new HostRefusal(403, "The GitHub App is not installed on " + address.path()));
    }

    String account() {
        return asApp.get("/app").path("slug").asText() + "[bot]";
    }

    /** Dated a minute back, in case our clock is ahead of GitHub's. */
    private String webToken() {
        long now = Instant.now().getEpochSecond();
        String signed = encode(Json.write(Map.of("alg", "RS256", "typ", "JWT")).getBytes(UTF_8)) + "."
                + encode(Json.write(Map.of("iat", now - 60, "exp", now + 480, "iss", id))
                        .getBytes(UTF_8));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(key);
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + encode(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new BadInputException("PIPEWRIGHT_GITHUB_APP_KEY cannot sign: " + e.getMessage(), e);
        }
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
