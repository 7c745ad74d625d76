package dev.pipewright.integrations.github;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.Address;
import dev.pipewright.integrations.forge.HostAnswer;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.git.Login;
import dev.pipewright.integrations.text.Words;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kohsuke.github.GHException;
import org.kohsuke.github.GHRepository;
import org.kohsuke.github.GitHub;
import org.kohsuke.github.GitHubBuilder;
import org.kohsuke.github.connector.GitHubConnectorRequest;
import org.kohsuke.github.connector.GitHubConnectorResponse;

/**
 * The GitHub library, on our own transport. On its own it would sleep through a rate limit, repeat a create whose answer
 * was lost, and follow a paging link anywhere with the token. What it lacks, or spends a call per author on, is read directly.
 */
final class GitHubApi {
    static final String NAME = "GitHub";

    @FunctionalInterface
    interface Query<T> {
        T on(GHRepository repository) throws IOException;
    }

    @FunctionalInterface
    interface Change {
        void on(GHRepository repository) throws IOException;
    }

    private final Address address;
    private final HostHttp http;
    private volatile @Nullable GHRepository repository;

    GitHubApi(Address address, Login login) {
        this.address = address;
        this.http = http(address, login);
    }

    /** GitHub's own servers have the API on a host of its own, and ask for a second between writes. */
    static HostHttp http(Address address, Login login) {
        String host = address.server().getHost().toLowerCase(Locale.ROOT);
        boolean isCloud = host.equals("github.com") || host.endsWith(".ghe.com");
        return new HostHttp(
                NAME,
                URI.create(isCloud ? "https://api." + host : address.server() + "/api/v3"),
                login,
                Map.of("Accept", "application/vnd.github+json", "X-GitHub-Api-Version", "2022-11-28"),
                Duration.ofSeconds(isCloud ? 1 : 0));
    }

    HostHttp http() {
        return http;
    }

    /** Below the repository's own path. */
    String path(String rest) {
        return "/repos/" + address.path() + rest;
    }

    <T> T query(Query<T> query) {
        try {
            GHRepository known = repository;
            return query.on(known != null ? known : readRepository());
        } catch (IOException | GHException e) {
            throw new OutsideFailureException(
                    "Cannot read GitHub's answer: "
                            + Secrets.redact(Words.shorten(String.valueOf(e.getMessage()), 300)),
                    e);
        }
    }

    void change(Change change) {
        query(found -> {
            change.on(found);
            return true;
        });
    }

    /** With its settings as they are now. */
    GHRepository readRepository() throws IOException {
        GitHub library = new GitHubBuilder()
                .withEndpoint(http.api().toString())
                .withConnector(this::send)
                .build();
        GHRepository found = library.getRepository(address.path());
        repository = found;
        return found;
    }

    /** An installation's token, such as that of GitHub Actions, is refused the REST call. */
    String ownerOfToken() {
        try {
            return http.get("/user").path("login").asText();
        } catch (HostRefusal refusal) {
            if (refusal.status() != 403) {
                throw refusal;
            }
            return graphQl("query { viewer { login } }", Map.of())
                    .at("/viewer/login")
                    .asText();
        }
    }

    /** GraphQL answers its errors with 200. */
    JsonNode graphQl(String document, Map<String, String> variables) {
        URI endpoint = URI.create(http.api().toString().replaceFirst("/v3$", "") + "/graphql");
        JsonNode answer = http.send("POST", endpoint, Json.write(Map.of("query", document, "variables", variables)))
                .json();
        if (!answer.path("errors").isEmpty()) {
            throw new HostRefusal(
                    422, "GitHub answered: " + answer.at("/errors/0/message").asText());
        }
        return answer.path("data");
    }

    private GitHubConnectorResponse send(GitHubConnectorRequest request) throws IOException {
        String body =
                request.hasBody() ? new String(requireNonNull(request.body()).readAllBytes(), UTF_8) : "";
        HostAnswer answer = http.send(request.method(), URI.create(request.url().toString()), body);
        return new GitHubConnectorResponse.ByteArrayResponse(
                request, answer.status(), answer.headers().map()) {
            @Override
            protected InputStream rawBodyStream() {
                return new ByteArrayInputStream(answer.body().getBytes(UTF_8));
            }
        };
    }
}
