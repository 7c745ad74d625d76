package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One service, two repositories, and the events of real tools. */
@Tag("long")
class OnCallIT {
    @TempDir
    Path folder;

    private Repo project(String name, String settings, String... tables) {
        Tree files = Tree.empty()
                .withText(
                        "pipewright.yml",
                        "kind: sql\nsources: now\nlast_good: {ref: main, sources: then}\n" + settings);
        for (String table : tables) {
            String rows = "id,size\n1,10\n2,25\n3,40\n";
            files = files.withText("then/" + table + ".csv", rows)
                    .withText("now/" + table + ".csv", rows)
                    .withText("models/big_" + table + ".sql", "select id, size from " + table + " where size > 20");
        }
        return Repo.of(files, folder.resolve(name));
    }

    private static JsonNode await(Server server, String root, String stage) {
        return server.awaitStage(
                stage,
                () -> server.incidents()
                        .valueStream()
                        .filter(incident -> incident.get("root").asText().equals(root))
                        .findFirst()
                        .orElse(MissingNode.getInstance()));
    }

    @Test
    void retriesSchedulesCapsAndDeadLetters() throws Exception {
        Repo farm = project("farm", """
                owner: growers
                limits: {open_requests: 1}
                retry: {command: [sh, -c, 'echo $PIPEWRIGHT_NODE >> ../reruns'], pause: 1s, stop_after_attempt: 2}
                nodes: {big_hens: {names: [nightly.count_birds]}}
                """, "hens", "cows", "pigs");
        Repo port = project("port", "schedule: 3s\n", "ships");
        Map<String, String> settings = Map.of("PIPEWRIGHT_TOPICS", "lineage", "PIPEWRIGHT_DBT_CLOUD_SECRET", "key");
        try (Server server = new Server(
                List.of(farm.folder().toString(), port.folder().toString()), folder.resolve("data"), settings)) {
            // A passing error is run again until the limit, then escalated; a success ends it.
            for (int failures = 1; failures <= 2; failures++) {
                assertThat(server.send("POST", "/api/v1/lineage", Server.SENDER, runEvent("FAIL"))
                                .statusCode())
                        .isEqualTo(200);
                int reruns = failures;
                server.eventually(
                        () -> assertThat(folder.resolve("reruns")).content().isEqualTo("big_hens\n".repeat(reruns)));
                assertThat(await(server, "big_hens", "with_owner")
                                .get("outcome")
                                .asText())
                        .isEqualTo("retry");
            }
            // What is overtaken before its owner has been told of it is never told.
            assertThat(notifications(server, 1)).containsExactly("growers retry");
            server.kcat(
                    "lineage",
                    "-P",
                    Files.writeString(folder.resolve("fail.json"), runEvent("FAIL"))
                            .toString());
            server.eventually(() ->
                    assertThat(server.incidents().at("/0/outcome").asText()).isEqualTo("escalated"));
            assertThat(server.incidents().at("/0/summary").asText()).contains("After 2 reruns");
            assertThat(notifications(server, 2)).endsWith("growers escalated");
            server.post(runEvent("COMPLETE"));
            assertThat(await(server, "big_hens", "resolved").get("events").asInt())
                    .isEqualTo(3);
            assertThat(notifications(server, 3))
                    .containsExactly("growers retry", "growers escalated", "growers no_action");

            // Nobody reports this one.
            port.replace("now/ships.csv", "size", "tonnage");
            assertThat(await(server, "ships", "in_review").get("project").asText())
                    .isEqualTo("port");
            assertThat(port.ourBranches()).isNotEmpty();

            // Two faults found by a data arrival, sent as a dead letter's correction; one waits for the other's review.
            farm.replace("now/cows.csv", "size", "weight");
            farm.replace("now/pigs.csv", "size", "girth");
            server.kcat(Files.writeString(folder.resolve("bad.json"), "{\"cut\": "));
            server.eventually(() -> assertThat(server.send("GET", "/api/dead-letters", Server.SENDER, "")
                            .body())
                    .contains("pipewright.signals/0/0", "cut"));
            assertThat(server.send("POST", "/api/dead-letters/1/replay", Server.SENDER, "")
                            .statusCode())
                    .isEqualTo(400);
            assertThat(server.send(
                                    "POST",
                                    "/api/dead-letters/1/replay",
                                    Server.SENDER,
                                    Repo.event("1", "data.arrived", Map.of("dataset", "cows")))
                            .statusCode())
                    .isEqualTo(202);
            assertThat(server.send("POST", "/api/dead-letters/1/replay", Server.SENDER, "")
                            .statusCode())
                    .isEqualTo(404);
            String held =
                    await(server, "(overflow)", "overflow").at("/affected/0").asText();
            assertThat(server.approve(
                                    await(server, held.equals("cows") ? "pigs" : "cows", "in_review"), Server.APPROVER)
                            .statusCode())
                    .isEqualTo(200);
            await(server, held, "in_review");
            await(server, "(overflow)", "resolved");

            // dbt Cloud signs with its own secret.
            String hook =
                    "{\"accountId\":1,\"eventId\":\"e\",\"eventType\":\"job.run.errored\",\"webhookId\":\"w\",\"data\":{\"jobId\":\"7\",\"jobName\":\"Nightly\",\"runId\":\"9\",\"runStatus\":\"Errored\",\"runStatusCode\":20}}";
            javax.crypto.Mac mac = javax.crypto.Mac.getInstance("HmacSHA256");
            mac.init(new javax.crypto.spec.SecretKeySpec("key".getBytes(UTF_8), "HmacSHA256"));
            assertThat(server.authorized("POST", "/api/webhooks/dbt-cloud", "00", hook)
                            .statusCode())
                    .isEqualTo(401);
            assertThat(server.authorized(
                                    "POST",
                                    "/api/webhooks/dbt-cloud",
                                    HexFormat.of().formatHex(mac.doFinal(hook.getBytes(UTF_8))),
                                    hook)
                            .statusCode())
                    .isEqualTo(200);

            String basic = "Basic " + Base64.getEncoder().encodeToString(("anyone:" + Server.SENDER).getBytes(UTF_8));
            assertThat(server.authorized(
                                    "POST",
                                    "/api/events",
                                    basic,
                                    Repo.event("2", "investigation.requested", Map.of("node", "hens")))
                            .statusCode())
                    .isEqualTo(202);
            assertThat(await(server, "hens", "resolved").get("summary").asText())
                    .contains("Nothing is wrong");
        }
    }

    /** Waits until there are this many. */
    private static List<String> notifications(Server server, int count) throws IOException {
        return server.kcat(Topics.NOTIFICATIONS, "-C", "-c", Integer.toString(count))
                .lines()
                .map(line -> Json.read(line, JsonNode.class).get("data"))
                .map(data ->
                        data.get("owner").asText() + " " + data.get("outcome").asText())
                .toList();
    }

    private static String runEvent(String type) {
        return Json.write(Map.of(
                "eventType",
                type,
                "eventTime",
                "2026-01-01T00:00:00Z",
                "producer",
                "test",
                "schemaURL",
                "https://openlineage.io/spec/2-0-2/OpenLineage.json",
                "job",
                Map.of("namespace", "airflow", "name", "nightly.count_birds"),
                "run",
                Map.of(
                        "runId",
                        UUID.randomUUID().toString(),
                        "facets",
                        type.equals("FAIL")
                                ? Map.of("errorMessage", Map.of("message", "Connection reset by peer"))
                                : Map.of())));
    }
}
