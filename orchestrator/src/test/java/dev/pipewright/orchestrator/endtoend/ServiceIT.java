package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.kafka.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceIT {
    private static final String ORDERS = "data/current/raw_orders.csv";
    private static final String FAILURE =
            Repo.failure("1", "stg_orders", "Binder Error: Referenced column \"order_total\" not found");

    @TempDir
    Path folder;

    private Repo repo;

    @BeforeEach
    void renameAColumn() throws IOException {
        repo = Repo.ofExample("orders-sql", folder.resolve("repo"));
        repo.replace(ORDERS, "order_total", "gross");
        repo.commit("Load the nightly export");
    }

    private Server serve() throws IOException {
        return new Server(repo.folder().toString(), folder.resolve("data"), Map.of());
    }

    @Test
    void whatCannotBeReadBlocksNothingAndOnlyAnApproverMergesOnlyWhatWasProven() throws IOException {
        try (Server server = serve()) {
            assertThat(server.send("POST", "/api/events", "wrong", FAILURE).statusCode())
                    .isEqualTo(401);
            assertThat(server.send("GET", "/api/incidents", "", "").statusCode())
                    .isEqualTo(401);
            assertThat(server.send("POST", "/api/events", Server.SENDER, FAILURE.replace("\"node\"", "\"knot\"")))
                    .matches(answer ->
                            answer.statusCode() == 400 && answer.body().contains("node"));
            server.kcat(Files.writeString(folder.resolve("bad.json"), "{not json"));
            server.kcat(Files.writeString(folder.resolve("good.json"), FAILURE));

            JsonNode first = server.awaitStage("in_review");

            assertThat(server.kcat(Topics.DEAD_LETTERS, "-C", "-c", "1", "-f", "%h %s"))
                    .contains("pipewright-reason=", "JSON", "{not json");
            assertThat(server.post(FAILURE).get("duplicates").asInt()).isEqualTo(1);
            assertThat(server.approve(first, Server.SENDER).statusCode()).isEqualTo(403);

            // The default branch moves into conflict with the fix.
            repo.replace("models/stg_orders.sql", "    channel", "    lower(channel) as channel");
            repo.commit("Tidy channels");
            assertThat(server.approve(first, Server.APPROVER).statusCode()).isEqualTo(409);
            server.eventually(
                    () -> assertThat(server.incidents().at("/0/request/body").asText())
                            .contains("lower(channel)"));
            JsonNode second = server.awaitStage("in_review");
            assertThat(server.approve(first, Server.APPROVER).statusCode()).isEqualTo(409);
            assertThat(server.approve(second, Server.APPROVER).statusCode()).isEqualTo(200);

            assertThat(server.awaitStage("merged").at("/request/number")).isEqualTo(first.at("/request/number"));
            assertThat(server.incidents()).hasSize(1);
            assertThat(repo.folder().resolve("models/stg_orders.sql"))
                    .content()
                    .contains("gross as order_total", "lower(channel)");
            assertThat(repo.git("status", "--porcelain")).isEmpty();
            server.eventually(() -> assertThat(repo.ourBranches()).isEmpty());
            triageHandsItsEventsTo(server);
        }
    }

    private void triageHandsItsEventsTo(Server server) throws IOException {
        Files.writeString(
                folder.resolve("events.json"), Repo.failure("2", "export_job", "permission denied") + "\n{not json");
        Repo.ofExample("orders-sql", folder.resolve("elsewhere/repo"));
        Shell.Result refused = triage("elsewhere/repo");
        assertThat(refused.code()).isEqualTo(2);
        assertThat(refused.json().get("error").asText()).contains("watches", "elsewhere/repo; give the same --repo");
        assertThat(server.incidents()).hasSize(1);

        Shell.Result handled = triage("elsewhere/../repo/");

        assertThat(handled.code()).as(handled.err()).isEqualTo(2);
        assertThat(handled.json().get("unreadable")).as(handled.err()).hasSize(1);
        assertThat(handled.json().at("/incidents/0/outcome").asText()).isEqualTo("escalated");
        assertThat(handled.json().get("incidents"))
                .containsExactly(server.incidents().get(0));
    }

    private Shell.Result triage(String repository) {
        return Shell.run(
                folder, Shell.PIPEWRIGHT, "triage", "--repo", repository, "--data", "data", "--json", "events.json");
    }

    @Test
    @Tag("long")
    void workResumesAfterAKillAndAStopLeavesNothingRunning() throws IOException {
        try (Server server = serve()) {
            server.post(FAILURE);
            server.eventually(() -> assertThat(server.incidents()).hasSize(1));
            server.kill();
        }
        try (Server server = serve()) {
            JsonNode incident = server.awaitStage("in_review");
            assertThat(incident.get("issues")).hasSize(1);
            assertThat(Shell.run(folder, Shell.PIPEWRIGHT, "serve", "--repo", "repo", "--data", "data", "--port", "0"))
                    .matches(second -> second.code() == 2 && second.err().contains("Another Pipewright"));

            // A person's commit goes through the gate too, and stays when it fails.
            String branch = incident.get("branch").asText();
            repo.git("checkout", branch);
            repo.replace("models/stg_orders.sql", "gross as", "gross + 1 as");
            repo.commit("Add a surcharge");
            repo.git("checkout", "main");

            assertThat(server.awaitStage("with_owner").at("/request/state").asText())
                    .isEqualTo("withdrawn");
            assertThat(repo.git("log", "-1", "--format=%s", branch)).isEqualTo("Add a surcharge");
        }
        assertThat(ProcessHandle.allProcesses().flatMap(process -> process.info().commandLine().stream()))
                .noneMatch(command -> command.contains(folder.toString()));
    }
}
