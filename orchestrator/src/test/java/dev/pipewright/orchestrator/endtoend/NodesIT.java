package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.storage.TestDatabase.DATABASE;
import static dev.pipewright.orchestrator.storage.TestDatabase.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.kafka.Brokers;
import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.doctor.Doctor;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.TestDatabase;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An orchestrator and two workers, which share a secured Kafka, PostgreSQL and a git remote, and no folder. */
class NodesIT {
    private static final String ORDERS = "data/current/raw_orders.csv";
    private static final String ERROR = "Binder Error: Referenced column \"order_total\" not found";

    @TempDir
    Path folder;

    private final Map<String, String> settings = new HashMap<>();
    private Repo repo;
    private Repo origin;

    @BeforeEach
    void publishAPipelineWhoseOnlyReferenceIsASnapshot() throws IOException {
        TestDatabase.empty();
        repo = Repo.ofExample("orders-sql", folder.resolve("repo"));
        repo.replace("pipewright.yml", "last_good:\n.*\n", "");
        repo.commit("Rely on snapshots");
        repo.git("clone", "--bare", ".", "../origin.git");
        origin = new Repo(folder.resolve("origin.git"));
        settings.putAll(Map.of(
                "PIPEWRIGHT_DATABASE_URL",
                TestDatabase.URL,
                "PIPEWRIGHT_LEASE_SECONDS",
                "5",
                "PIPEWRIGHT_BACKLOG",
                "2"));
    }

    @Test
    void aWorkerDiesMidTaskAndTheOtherProvesTheFixOnASnapshotThatNeitherRecorded() throws Exception {
        Shell.run(folder, settings, Shell.PIPEWRIGHT, "snapshot", "--repo", url(), "--data", "laptop")
                .succeeded();
        try (SecuredKafka kafka = new SecuredKafka(folder.resolve("kafka"))) {
            assertThat(doctorOnKafka(kafka.settings("not-the-password")))
                    .contains("FAILED", "Cannot sign in")
                    .doesNotContain("not-the-password");
            assertThat(doctorOnKafka(kafka.settings(SecuredKafka.PASSWORD))).contains("OK", "answers");
            settings.putAll(kafka.settings(SecuredKafka.PASSWORD));

            try (Server orchestrator = node("orchestrator", "front");
                    Server one = node("worker", "one");
                    Server two = node("worker", "two")) {
                assertThat(one.send("GET", "/api/incidents", Server.SENDER, ""))
                        .matches(answer ->
                                answer.statusCode() == 404 && answer.body().contains("worker"));
                assertBothHavePartitions(orchestrator, kafka);
                push("order_total", "gross");

                Server survivor = killWhoeverOpensTheIssue(orchestrator, one, two);

                JsonNode incident = orchestrator.awaitStage("in_review");
                assertThat(incident.get("proof").asText()).isEqualTo("proven");
                assertThat(incident.get("issues")).hasSize(1);
                assertThat(texts("select state from merge_requests")).containsExactly("OPEN");
                assertThat(survivor.data().resolve("projects/origin/snapshots"))
                        .isDirectoryRecursivelyContaining("glob:**/snapshot.json");
                assertThat(orchestrator.data().toFile().list()).doesNotContain("kafka", "postgres");

                assertOverloadLosesNothing(orchestrator, kafka);
                survivor.eventually(() -> assertThat(survivor.metrics())
                        .contains(
                                "pipewright_task_duration_seconds_count{task=\"test\"}",
                                "pipewright_kafka_lag{",
                                "{dependency=\"orchestrators\"} 1"));
                orchestrator.eventually(() -> assertThat(orchestrator.metrics())
                        .containsPattern("pipewright_events_refused_total [1-9]")
                        .contains("{dependency=\"workers\"} 1"));

                String page = orchestrator
                        .request(
                                "GET",
                                "/incidents/" + incident.get("id").asText(),
                                "",
                                "Cookie",
                                orchestrator.session(Server.APPROVER))
                        .body();
                assertThat(page).contains("/approve");
                assertThat(orchestrator
                                .approve(orchestrator.awaitStage("in_review"), Server.APPROVER)
                                .statusCode())
                        .isEqualTo(200);
                orchestrator.awaitStage("merged");
                assertThat(origin.git("show", "main:models/stg_orders.sql")).contains("gross as order_total");
                orchestrator.eventually(() -> assertThat(origin.ourBranches()).isEmpty());

                orchestrator.post(Repo.event("next night", "pipeline.succeeded", Map.of("node", "stg_orders")));
                orchestrator.eventually(() ->
                        assertThat(texts("select name from shared_folders")).hasSize(2));
                Stream.of(orchestrator, one, two)
                        .forEach(node -> assertThat(node.log()).content().doesNotContain(SecuredKafka.PASSWORD));

                survivor.close();
                TestDatabase.execute("update nodes set seen_at = now() - interval '1 minute' where role = 'worker'");
                orchestrator.eventually(
                        () -> assertThat(orchestrator.metrics()).contains("{dependency=\"workers\"} 0"));
            }
        }
    }

    /** The task cannot end while the test holds the table that it must write to. */
    private Server killWhoeverOpensTheIssue(Server orchestrator, Server one, Server two)
            throws IOException, SQLException {
        try (Connection holder = TestDatabase.ADDRESS.connect();
                Statement statement = holder.createStatement()) {
            holder.setAutoCommit(false);
            statement.execute("lock table issues in share mode");
            orchestrator.post(Repo.failure("1", "stg_orders", ERROR));
            orchestrator.eventually(() -> assertThat(
                            texts("select mode from pg_locks where relation = 'issues'::regclass and not granted"))
                    .isNotEmpty());
            boolean isOne = texts("select lease_owner from tasks")
                    .contains(Files.readString(one.data().resolve("node-id")).strip());
            (isOne ? one : two).kill();
            return isOne ? two : one;
        }
    }

    /** Grouping stands still for as long as the test holds its lock. */
    private void assertOverloadLosesNothing(Server orchestrator, SecuredKafka kafka) {
        String refused = Repo.failure("4", "stg_orders", ERROR);
        whileGroupingWaits(() -> {
            orchestrator.post(Repo.failure("2", "stg_orders", ERROR));
            orchestrator.post(Repo.failure("3", "stg_orders", ERROR));
            HttpResponse<String> answer = orchestrator.send("POST", "/api/events", Server.SENDER, refused);
            assertThat(answer.statusCode()).isEqualTo(429);
            assertThat(answer.headers().firstValue("Retry-After")).contains("5");

            // The poll that is under way may still bring records.
            assertInboxStaysAt(3);
            try (Bus bus = new Bus(kafka.plainAddress())) {
                bus.send(List.of(Message.ofText(Topics.SIGNALS, "", Repo.failure("5", "stg_orders", ERROR))));
            }
            assertInboxStaysAt(3);
        });
        orchestrator.eventually(() ->
                assertThat(orchestrator.incidents().at("/0/events").asInt()).isEqualTo(4));
        assertThat(orchestrator.post(refused).get("accepted").asInt()).isEqualTo(1);
    }

    private static void assertInboxStaysAt(int events) {
        await().during(Duration.ofSeconds(2))
                .atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(250))
                .until(() -> texts("select key from inbox").size() == events);
    }

    private static void whileGroupingWaits(Runnable work) {
        DATABASE.change(tables -> {
            tables.handle().execute("set local idle_in_transaction_session_timeout = 0");
            tables.lockTransitions();
            work.run();
        });
    }

    private static void assertBothHavePartitions(Server orchestrator, SecuredKafka kafka) {
        try (Admin admin = Admin.create(new Brokers(kafka.plainAddress(), Map.of()).clientSettings())) {
            orchestrator.eventually(() -> {
                Future<ConsumerGroupDescription> group = admin.describeConsumerGroups(List.of(Topics.TASKS))
                        .describedGroups()
                        .get(Topics.TASKS);
                // It fails until the first worker has joined.
                assertThat(group).succeedsWithin(Duration.ofMinutes(1));
                assertThat(group.get().members())
                        .map(member -> member.assignment().topicPartitions().size())
                        .containsExactly(6, 6);
            });
        }
    }

    private String doctorOnKafka(Map<String, String> kafka) {
        Map<String, String> environment = new HashMap<>(settings);
        environment.putAll(kafka);
        return Doctor.examine(new Site(List.of(), folder.resolve("laptop"), environment), Duration.ofMinutes(1))
                .stream()
                .filter(checkup -> checkup.subject().equals("Kafka"))
                .toList()
                .toString();
    }

    private Server node(String role, String name) throws IOException {
        return new Server(List.of(url()), folder.resolve(name), settings, "--role", role);
    }

    private String url() {
        return origin.folder().toUri().toString();
    }

    private void push(String column, String renamed) throws IOException {
        repo.replace(ORDERS, column, renamed);
        repo.commit("Load the nightly export");
        repo.git("push", "../origin.git", "main");
    }
}
