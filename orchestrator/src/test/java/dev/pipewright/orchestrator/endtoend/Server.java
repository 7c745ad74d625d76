package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.service.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/** {@code bin/pipewright serve} as a process of its own. */
final class Server implements AutoCloseable {
    static final String SENDER = "sender-token";
    static final String APPROVER = "approver-token";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static final Duration PATIENCE = Duration.ofMinutes(8);
    /** Seconds that kcat waits for the broker; its own five are too few on a busy machine. */
    private static final String KCAT_PATIENCE = "120";

    private final Process process;
    private final Path data;
    private final Path log;
    private final String url;

    Server(String repo, Path data, Map<String, String> settings) throws IOException {
        this(List.of(repo), data, settings);
    }

    Server(List<String> repos, Path data, Map<String, String> settings, String... options) throws IOException {
        this.data = Files.createDirectories(data);
        this.log = Files.createTempFile(data.getParent(), "serve", ".log");
        String port = Integer.toString(Ports.anyFree());
        url = "http://127.0.0.1:" + port;
        Map<String, String> environment = new HashMap<>(settings);
        environment.putAll(Map.of(
                "PIPEWRIGHT_TOKEN",
                SENDER,
                "PIPEWRIGHT_APPROVER_TOKEN",
                APPROVER,
                "PIPEWRIGHT_KAFKA_PORT",
                Integer.toString(Ports.anyFree())));
        environment.putIfAbsent("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        Stream<String> command = Stream.concat(
                Stream.of(Shell.PIPEWRIGHT, "serve", "--data", data.toString(), "--port", port), Stream.of(options));
        process = Shell.builder(
                        data,
                        environment,
                        Stream.concat(command, repos.stream().map(repo -> "--repo=" + repo))
                                .toArray(String[]::new))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            eventually(() -> assertThat(send("GET", "/q/health/ready", "", "").statusCode())
                    .isEqualTo(200));
        } catch (AssertionError e) {
            close();
            throw e;
        }
    }

    String url() {
        return url;
    }

    Path data() {
        return data;
    }

    Path log() {
        return log;
    }

    String kafka() throws IOException {
        return Json.read(Files.readString(data.resolve("addresses.json")), JsonNode.class)
                .get("kafka")
                .asText();
    }

    void kcat(Path file) throws IOException {
        kcat(Topics.SIGNALS, "-P", file.toString());
    }

    /** Gives what it printed. */
    String kcat(String topic, String... options) throws IOException {
        Stream<String> kcat = Stream.of("kcat", "-b", kafka(), "-m", KCAT_PATIENCE, "-t", topic);
        return Shell.run(data, Stream.concat(kcat, Stream.of(options)).toArray(String[]::new))
                .succeeded()
                .out();
    }

    HttpResponse<String> send(String method, String path, String token, String body) {
        return authorized(method, path, "Bearer " + token, body);
    }

    HttpResponse<String> authorized(String method, String path, String authorization, String body) {
        return request(method, path, body, "Authorization", authorization);
    }

    /** The cookie of someone who has signed in with this token. */
    String session(String token) {
        return request(
                        "POST",
                        "/sign-in",
                        "name=reviewer-a&token=" + token,
                        "Content-Type",
                        "application/x-www-form-urlencoded")
                .headers()
                .firstValue("Set-Cookie")
                .orElseThrow()
                .replaceFirst(";.*", "");
    }

    HttpResponse<String> request(String method, String path, String body, String... headers) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url + path))
                .headers(headers)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        try {
            return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    JsonNode post(String event) {
        HttpResponse<String> answer = send("POST", "/api/events", SENDER, event);
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(202);
        return Json.read(answer.body(), JsonNode.class);
    }

    JsonNode read(String path) {
        return Json.read(send("GET", path, SENDER, "").body(), JsonNode.class);
    }

    JsonNode incidents() {
        return read("/api/incidents").get("incidents");
    }

    String metrics() {
        return send("GET", "/q/metrics", SENDER, "").body();
    }

    /** The newest incident, once it has reached this stage. */
    JsonNode awaitStage(String stage) {
        return awaitStage(stage, () -> incidents().path(0));
    }

    JsonNode awaitStage(String stage, Supplier<JsonNode> incident) {
        return once(
                incident,
                seen -> assertThat(seen.path("stage").asText()).as("%s", seen).isEqualTo(stage));
    }

    HttpResponse<String> approve(JsonNode incident, String token) {
        String body = Json.write(
                Map.of("by", "Tester", "commit", incident.at("/request/commit").asText()));
        return send("POST", "/api/incidents/" + incident.get("id").asText() + "/approve", token, body);
    }

    /** Gives the very reading that passed, since the next may differ. */
    <T> T once(Supplier<T> reading, Consumer<T> assertion) {
        AtomicReference<T> seen = new AtomicReference<>();
        eventually(() -> {
            seen.set(reading.get());
            assertion.accept(seen.get());
        });
        return seen.get();
    }

    void eventually(ThrowingRunnable assertion) {
        try {
            await().atMost(PATIENCE)
                    .pollInterval(Duration.ofMillis(200))
                    .failFast(() -> !process.isAlive())
                    .untilAsserted(assertion);
        } catch (RuntimeException e) {
            throw new AssertionError(contentOf(log.toFile()), e);
        }
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }
}
