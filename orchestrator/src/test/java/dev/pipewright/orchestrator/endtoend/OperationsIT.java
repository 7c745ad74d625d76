package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.contentOf;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.backup.Restore;
import dev.pipewright.orchestrator.service.EmbeddedKafka;
import dev.pipewright.orchestrator.service.Ports;
import dev.pipewright.orchestrator.service.Site;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Scanner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One service, watched and handled as its operators would. A start is costly, so the checks share it. */
class OperationsIT {
    private static final String OVER_KAFKA = "0af7651916cd43dd8448eb211c80319c";
    private static final String OVER_HTTP = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String SENDERS_SPAN = "b7ad6b7169203331";
    private static final String FAILURE = Repo.failure("1", "stg_orders", "column order_total not found");

    @TempDir
    Path folder;

    private Server server;

    @Test
    void pauseMetricsTracesLogsBackupAndHealth() throws IOException {
        Repo repo = Repo.ofExample("orders-sql", folder.resolve("repo"));
        repo.replace("data/current/raw_orders.csv", "order_total", "gross");
        repo.commit("Load the nightly export");
        EmbeddedKafka kafka = new EmbeddedKafka(folder.resolve("kafka"), Ports.anyFree());
        try (kafka;
                Collector collector = new Collector();
                Server started = new Server(
                        repo.folder().toString(),
                        folder.resolve("data"),
                        Map.of(
                                "PIPEWRIGHT_KAFKA_BOOTSTRAP",
                                kafka.bootstrapServers(),
                                "PIPEWRIGHT_LOG_FORMAT",
                                "json",
                                "OTEL_EXPORTER_OTLP_ENDPOINT",
                                collector.url(),
                                "OTEL_EXPORTER_OTLP_HEADERS",
                                "x-key=" + Collector.KEY,
                                "OTEL_BSP_SCHEDULE_DELAY",
                                "200"))) {
            server = started;
            try (Bus bus = new Bus(kafka.bootstrapServers())) {
                whilePausedEventsAreAcceptedAndNoAgentStarts(bus, repo);
                String incident = resumeAndAwaitTheRequest();
                theTraceGoesOnFromTheSender(collector, incident);
                eachLogLineOfTheWorkNamesTheIncident(incident);
                metricsCountEachThingOnce();
                aRunningServiceCanBeBackedUp();
                theCommandsTurnTheSwitchOfARunningService();
                aCallersMistakeIsNamedAndNotLogged();
                troubleElsewhereIsShownButLeavesItReady(incident);
                aDiskThatTakesNothingMakesItUnready();
                withoutItsDatabaseItIsUnreadyAndFallsBehind(bus);
            }
            kafka.close();
            awaitDown("kafka");
            assertThat(server.metrics()).contains("pipewright_backlog_signals").doesNotContain("pipewright_kafka_lag");
            assertThat(server.log()).content().contains("Not ready. Kafka").doesNotContain("NetworkClient");
        }
    }

    private void whilePausedEventsAreAcceptedAndNoAgentStarts(Bus bus, Repo repo) {
        assertThat(server.send("POST", "/api/pause", Server.SENDER, "").statusCode())
                .isEqualTo(403);
        assertThat(server.send("POST", "/api/pause", Server.APPROVER, "").body())
                .contains("name");
        assertThat(server.send(
                                "POST",
                                "/api/pause",
                                Server.APPROVER,
                                "{\"by\":\"operator-a\",\"reason\":\"<b>freeze</b>\"}")
                        .statusCode())
                .isEqualTo(200);
        bus.send(List.of(
                new Message(
                        Topics.SIGNALS, "", FAILURE.getBytes(UTF_8), Map.of("traceparent", traceparent(OVER_KAFKA))),
                Message.ofText(Topics.SIGNALS, "", "{not json")));

        // An idle worker takes any task that has waited two seconds.
        server.eventually(() -> assertThat(metric("task_wait_seconds")).isGreaterThan(3.5));

        assertThat(server.incidents().at("/0/stage").asText()).isEqualTo("branching");
        assertThat(repo.ourBranches()).isEmpty();
        assertThat(metric("paused")).isOne();
        assertThat(page(Server.APPROVER)).contains("paused by operator-a: &lt;b&gt;freeze", "id=\"resume\"");
        assertThat(page(Server.SENDER)).contains("paused by operator-a").doesNotContain("id=\"resume\"");
        assertThat(server.send("GET", "/api/pause", Server.SENDER, "").body()).contains("\"paused\":true");
    }

    private String resumeAndAwaitTheRequest() {
        String cookie = server.session(Server.APPROVER);
        Matcher token = Pattern.compile("name=\"form\" value=\"(\\w+)\"")
                .matcher(server.request("GET", "/", "", "Cookie", cookie).body());
        assertThat(token.find()).isTrue();
        assertThat(server.request(
                                "POST",
                                "/resume",
                                "form=" + token.group(1),
                                "Cookie",
                                cookie,
                                "Content-Type",
                                "application/x-www-form-urlencoded")
                        .statusCode())
                .isEqualTo(303);
        assertThat(page(Server.APPROVER)).doesNotContain("paused by");
        return server.awaitStage("in_review").get("id").asText();
    }

    private void theTraceGoesOnFromTheSender(Collector collector, String incident) throws IOException {
        server.request(
                "POST",
                "/api/events",
                FAILURE.replace("\"id\":\"1\"", "\"id\":\"2\""),
                "Authorization",
                "Bearer " + Server.SENDER,
                "traceparent",
                traceparent(OVER_HTTP));
        server.eventually(() -> assertThat(collector.spansOf(OVER_HTTP))
                .map(Collector.Span::name)
                .containsExactlyInAnyOrder("accept event", "group signal"));

        Map<String, Collector.Span> byId =
                collector.spansOf(OVER_KAFKA).stream().collect(Collectors.toMap(Collector.Span::id, span -> span));
        Collector.Span last = byId.values().stream()
                .filter(span -> span.name().equals("task test"))
                .findFirst()
                .orElseThrow();
        List<Collector.Span> way = Stream.iterate(last, Objects::nonNull, span -> byId.get(span.parent()))
                .toList();
        assertThat(way)
                .map(Collector.Span::name)
                .containsExactly(
                        "task test",
                        "advance workflow",
                        "task analyse",
                        "advance workflow",
                        "task recognise",
                        "advance workflow",
                        "task document",
                        "advance workflow",
                        "task create-branch",
                        "group signal",
                        "accept event");
        assertThat(way.get(10).parent()).isEqualTo(SENDERS_SPAN);
        assertThat(way.subList(0, 10))
                .allMatch(span ->
                        span.incident().equals(incident) && span.service().equals("pipewright"));
        assertThat(server.kcat(Topics.TASKS, "-C", "-e", "-f", "%h\n")).contains("traceparent=00-" + OVER_KAFKA);
    }

    private void eachLogLineOfTheWorkNamesTheIncident(String incident) {
        String log = server.once(
                () -> contentOf(server.log().toFile()),
                text -> assertThat(text).contains("Offered merge request").endsWith("\n"));
        // Standard output, which says where the service listens, is in the same file.
        List<JsonNode> lines = log.lines()
                .filter(line -> !line.matches("Watching .*|  [A-Z].*"))
                .map(line -> Json.read(line, JsonNode.class))
                .toList();
        assertThat(lines)
                .filteredOn(line -> line.get("message").asText().matches("(Began|Ended) task .*"))
                .hasSizeGreaterThanOrEqualTo(10)
                .allMatch(line -> line.path("incident").asText().equals(incident)
                        && line.path("trace_id").asText().equals(OVER_KAFKA));
        assertThat(lines)
                .filteredOn(line -> line.path("actor").asText().equals("testing"))
                .isNotEmpty()
                .allMatch(line -> line.path("incident").asText().equals(incident));
    }

    private void metricsCountEachThingOnce() {
        assertThat(server.send("GET", "/q/metrics", "", "").statusCode()).isEqualTo(401);
        server.post(FAILURE);
        server.eventually(() -> assertThat(metric("outcomes_total{outcome=\"fix_proposed\",project=\"repo\"}"))
                .isOne());
        assertThat(metric("events_accepted_total")).isEqualTo(2);
        assertThat(List.of(
                        "events_duplicates_total",
                        "dead_letters_total",
                        "dead_letters_kept",
                        "time_to_request_seconds_count{project=\"repo\"}",
                        "task_duration_seconds_count{task=\"test\"}",
                        "incidents_open{project=\"repo\",stage=\"in_review\"}"))
                .allSatisfy(name -> assertThat(metric(name)).as(name).isOne());
        assertThat(metric("time_to_request_seconds_sum{project=\"repo\"}"))
                .as("the pause is part of it")
                .isGreaterThan(3);
        assertThat(metric("task_failures_total{task=\"test\"}")).isZero();
        assertThat(server.metrics()).doesNotContainPattern("# HELP pipewright_\\w+ *\n");
        String manual = contentOf(Shell.HOME.resolve("docs/operations.md").toFile());
        assertThat(server.metrics()
                        .lines()
                        .filter(line -> line.startsWith("# TYPE pipewright_"))
                        .map(line -> line.split(" ", -1)[2].replaceFirst("_max$", "")))
                .allMatch(name -> manual.contains("`" + name + "`"));
    }

    private void aRunningServiceCanBeBackedUp() {
        JsonNode report = Shell.run(folder, Shell.PIPEWRIGHT, "backup", "--data", "data", "--json", "backup.zip")
                .succeeded()
                .json();
        assertThat(report.get("rows").asLong()).isGreaterThan(20);
        assertThat(folder.resolve("backup.zip")).isNotEmptyFile();
        Site site = new Site(List.of(folder.resolve("repo").toString()), server.data(), Map.of());
        assertThatThrownBy(() -> Restore.from(folder.resolve("backup.zip"), site))
                .hasMessageContaining("Another Pipewright is using");
    }

    private void theCommandsTurnTheSwitchOfARunningService() {
        Shell.run(folder, Shell.PIPEWRIGHT, "pause", "--data", "data", "--by", "operator-b", "--reason", "Moving")
                .succeeded();
        assertThat(page(Server.SENDER)).contains("paused by operator-b: Moving.");
        Shell.run(folder, Shell.PIPEWRIGHT, "resume", "--data", "data").succeeded();
        assertThat(metric("paused")).isZero();
        server.eventually(
                () -> assertThat(check("others").at("/data/paused").asBoolean()).isFalse());
    }

    private void aCallersMistakeIsNamedAndNotLogged() throws IOException {
        assertThat(server.send("GET", "/api/events", Server.SENDER, "").body()).contains("does not take GET");
        assertThat(server.request("POST", "/sign-in", "token=100%", "Content-Type", "application/x-www-form-urlencoded")
                        .statusCode())
                .isEqualTo(400);
        URI address = URI.create(server.url());
        try (Socket sender = new Socket(address.getHost(), address.getPort())) {
            sender.setSoTimeout(60_000);
            sender.getOutputStream()
                    .write("POST /api/events HTTP/1.1\r\nHost: a\r\nContent-Length: 70000000\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(sender.getInputStream().readAllBytes(), UTF_8))
                    .contains(" 413 ", "limit of 64 MiB");
        }
        int bound = 4 << 20;
        assertThat(server.send("POST", "/api/webhooks/github", "", "x".repeat(bound))
                        .statusCode())
                .isEqualTo(401);
        assertThat(answerToAnUnfinishedBody("/api/webhooks/github", bound + 100))
                .contains(" 413 ", "limit of 4 MiB");
        assertThat(answerToAnUnfinishedBody("/sign-in", (64 << 10) + 100)).contains(" 413 ", "limit of 64 KiB");
        assertThat(server.log()).content().doesNotContain("Cannot answer");
    }

    private String answerToAnUnfinishedBody(String path, int bytes) throws IOException {
        URI address = URI.create(server.url());
        try (Socket sender = new Socket(address.getHost(), address.getPort())) {
            sender.setSoTimeout(60_000);
            String head =
                    "POST %s HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n".formatted(path, bytes);
            sender.getOutputStream().write((head + "x".repeat(bytes)).getBytes(UTF_8));
            return new Scanner(sender.getInputStream(), UTF_8).useDelimiter("}").next();
        }
    }

    private void troubleElsewhereIsShownButLeavesItReady(String incident) {
        assertThat(check("others").get("data"))
                .isEqualTo(Json.read(
                        "{\"forge\":\"ok\",\"model\":\"ok\",\"slack\":\"ok\",\"paused\":false}", JsonNode.class));
        execute("postgres", "insert into slack_incidents (incident, trouble) values ('" + incident + "', 'outage')");
        execute(
                "postgres",
                "insert into forge_items (repository, incident, issue, failures) select 'elsewhere', incident, number, 1 from issues");
        execute(
                "postgres",
                "insert into model_calls (role, model, tokens_in, tokens_out, tool_calls, millis, outcome) values ('ANALYSIS', 'm', 0, 0, 0, 1, 'No answer.')");
        server.eventually(() -> assertThat(check("others").get("data"))
                .map(JsonNode::asText)
                .filteredOn("failing"::equals)
                .hasSize(3));
        assertThat(ready().statusCode()).isEqualTo(200);
        assertThat(metric("dependency_up{dependency=\"slack\"}")).isZero();
    }

    private void aDiskThatTakesNothingMakesItUnready() throws IOException {
        Path obstacle = server.data().resolve("write-check");
        // The check itself has a file of this name for a moment.
        server.eventually(() -> assertThat(obstacle.toFile().mkdir()).isTrue());
        awaitDown("disk");
        Files.delete(obstacle);
        server.eventually(() -> assertThat(ready().statusCode()).isEqualTo(200));
    }

    private void withoutItsDatabaseItIsUnreadyAndFallsBehind(Bus bus) {
        String lag = "kafka_lag{topic=\"pipewright.signals\"}";
        server.eventually(() -> assertThat(metric(lag)).isZero());
        execute("template1", "alter database postgres allow_connections false");
        execute("template1", "select pg_terminate_backend(pid) from pg_stat_activity where datname = 'postgres'");
        bus.send(List.of(Message.ofText(Topics.SIGNALS, "", FAILURE), Message.ofText(Topics.SIGNALS, "", FAILURE)));
        awaitDown("database");
        server.eventually(() -> assertThat(metric(lag)).isEqualTo(2));

        execute("template1", "alter database postgres allow_connections true");
        server.eventually(() -> assertThat(ready().statusCode()).isEqualTo(200));
        server.eventually(() -> assertThat(metric(lag)).isZero());
    }

    private void awaitDown(String name) {
        server.eventually(() -> assertThat(check(name).get("status").asText()).isEqualTo("DOWN"));
        assertThat(check(name).at("/data/problem").asText()).isNotEmpty();
        assertThat(ready().statusCode()).isEqualTo(503);
        assertThat(server.send("GET", "/q/health/live", "", ""))
                .matches(live -> live.statusCode() == 200 && live.body().contains("threads"));
    }

    private HttpResponse<String> ready() {
        return server.send("GET", "/q/health/ready", "", "");
    }

    private JsonNode check(String name) {
        return Json.read(ready().body(), JsonNode.class)
                .get("checks")
                .valueStream()
                .filter(check -> check.get("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private double metric(String series) {
        String start = "pipewright_" + series + " ";
        String all = server.metrics();
        assertThat(all).contains("\n" + start);
        return all.lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(start.length())))
                .sum();
    }

    private String page(String token) {
        return server.request("GET", "/", "", "Cookie", server.session(token)).body();
    }

    private void execute(String database, String sql) {
        PostgresAddress address =
                EmbeddedPostgres.runningIn(server.data().resolve("postgres")).orElseThrow();
        Jdbi.create(address.jdbcUrl().replaceFirst("postgres$", database), address.properties())
                .useHandle(handle -> handle.execute(sql));
    }

    private static String traceparent(String trace) {
        return "00-" + trace + "-" + SENDERS_SPAN + "-01";
    }
}
