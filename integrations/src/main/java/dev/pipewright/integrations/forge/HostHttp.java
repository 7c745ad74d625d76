package dev.pipewright.integrations.forge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.git.Login;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;

/**
 * The way to one host's API. The token goes to that server and no other, whatever a redirect or a paging link says. A
 * write whose answer was lost is never repeated here: only the caller can find out whether it took effect.
 */
public final class HostHttp {
    public static final int PAGE = 100;
    private static final int MAX_PAGES = 100;
    private static final int MAX_TRIES = 4;
    private static final int REMEMBERED = 1_000;
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LAST_PAUSE_MILLIS = 4_000;
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    /** Answers to ask about again by their ETag, which costs nothing of GitHub's limit. */
    private final Map<URI, HostAnswer> remembered = new LinkedHashMap<>(16, 0.75f, true);

    private final String name;
    private final URI api;
    private final Login login;
    private final Map<String, String> headers;
    private final Pace pace;

    public HostHttp(String name, URI api, Login login, Map<String, String> headers, Duration betweenWrites) {
        this.name = name;
        this.api = api;
        this.login = login;
        this.headers = Map.copyOf(headers);
        this.pace = new Pace(name, betweenWrites);
    }

    /** For one segment of a path, or a value in a query. */
    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    public URI api() {
        return api;
    }

    public JsonNode get(String path) {
        return send("GET", URI.create(api + path), "").json();
    }

    /** For what the host works out in the background. After about eight seconds it gives what there is. */
    public JsonNode getSettled(String path, Predicate<JsonNode> isSettled) {
        JsonNode answer = get(path);
        for (long pause = FIRST_PAUSE_MILLIS; pause <= LAST_PAUSE_MILLIS && !isSettled.test(answer); pause *= 2) {
            try {
                Thread.sleep(pause);
            } catch (InterruptedException e) {
                throw interrupted(e);
            }
            answer = get(path);
        }
        return answer;
    }

    public JsonNode write(String method, String path, Map<String, ?> body) {
        return send(method, URI.create(api + path), Json.write(body)).json();
    }

    /** Every page. */
    public List<JsonNode> list(String path) {
        List<JsonNode> all = new ArrayList<>();
        Optional<String> next = Optional.of(api + path + (path.contains("?") ? "&" : "?") + "per_page=" + PAGE);
        for (int page = 0; next.isPresent(); page++) {
            if (page == MAX_PAGES) {
                throw new OutsideFailureException(name + " has more than " + MAX_PAGES + " pages of " + path);
            }
            HostAnswer answer = send("GET", api.resolve(next.get()), "");
            answer.json().forEach(all::add);
            next = answer.nextPage();
        }
        return all;
    }

    /** Gives only a success, and that as JSON or empty. */
    public synchronized HostAnswer send(String method, URI uri, String body) {
        URI target = uri;
        boolean renewed = false;
        for (int tries = 1; ; tries++) {
            String token = login.token();
            HostAnswer answer = exchange(method, target, body, token);
            Optional<Duration> limit = answer.limit();
            Optional<String> location = answer.headers().firstValue("Location");
            if (limit.isPresent()) {
                pace.keepAway(limit.get());
                if (tries >= MAX_TRIES) {
                    throw pace.limited();
                }
            } else if (answer.status() / 100 == 3 && location.isPresent() && tries < MAX_TRIES) {
                target = target.resolve(location.get());
            } else if (answer.status() == 401 && !renewed && login.renew()) {
                renewed = true;
            } else {
                return successful(answer, token);
            }
        }
    }

    private HostAnswer successful(HostAnswer answer, String token) {
        if (answer.status() / 100 == 2) {
            if (!answer.body().isEmpty() && !answer.json().isContainerNode()) {
                throw new OutsideFailureException(api + " does not answer as " + name + "'s API does");
            }
            return answer;
        }
        String words = Secrets.redact("%s answered %d: %s"
                .formatted(name, answer.status(), answer.complaint())
                .replace(token, "[redacted]"));
        throw answer.status() / 100 == 4 ? new HostRefusal(answer.status(), words) : new OutsideFailureException(words);
    }

    private HostAnswer exchange(String method, URI uri, String body, String token) {
        if (!api.getScheme().equals(uri.getScheme())
                || !api.getRawAuthority().equalsIgnoreCase(uri.getRawAuthority())) {
            throw new OutsideFailureException(
                    name + " pointed to another server, " + uri.getHost() + ", which is not given the token");
        }
        boolean isRead = method.equals("GET");
        HttpRequest.Builder request = HttpRequest.newBuilder(uri)
                .timeout(TIMEOUT)
                .method(
                        method,
                        body.isEmpty()
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(body))
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", "application/json")
                .header("User-Agent", "Pipewright");
        headers.forEach(request::header);
        Optional<HostAnswer> earlier = Optional.ofNullable(isRead ? remembered.get(uri) : null);
        earlier.flatMap(answer -> answer.headers().firstValue("ETag"))
                .ifPresent(tag -> request.header("If-None-Match", tag));
        try {
            pace.await(!isRead);
            // The request's own timeout ends with the headers; this one covers the body too.
            HttpResponse<String> response = client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8))
                    .get(2 * TIMEOUT.toSeconds(), TimeUnit.SECONDS);
            if (response.statusCode() == 304 && earlier.isPresent()) {
                return earlier.get();
            }
            HostAnswer answer = new HostAnswer(response.statusCode(), response.headers(), response.body());
            if (isRead) {
                remember(uri, answer);
            }
            return answer;
        } catch (ExecutionException | TimeoutException e) {
            throw new OutsideFailureException(
                    "No answer from " + name + " at " + api + ": " + requireNonNullElse(e.getCause(), e), e);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    private OutsideFailureException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new OutsideFailureException("Stopped waiting for " + name, cause);
    }

    /** A full page stays the same when a next one appears, so it is always asked for afresh. */
    private void remember(URI uri, HostAnswer answer) {
        remembered.remove(uri);
        if (answer.status() == 200 && answer.headers().firstValue("ETag").isPresent() && !isFullPage(answer)) {
            remembered.put(uri, answer);
        }
        if (remembered.size() > REMEMBERED) {
            remembered.remove(remembered.keySet().iterator().next());
        }
    }

    private static boolean isFullPage(HostAnswer answer) {
        return answer.body().startsWith("[")
                && (answer.nextPage().isPresent() || answer.json().size() >= PAGE);
    }
}
