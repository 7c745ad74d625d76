package dev.pipewright.orchestrator.endtoend;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The learning loop on the real service, with no model configured. */
class LearningIT {
    private static final String CONFIG = """
            kind: sql
            sources: today
            last_good: {ref: last-good, sources: before}
            """;

    @TempDir
    Path folder;

    private Repo repo;

    @Test
    void aPersonsFixIsLearnedAndRepairsTheSameFaultInAnotherNode() throws IOException {
        repo = Repo.of(
                Tree.empty()
                        .withText(".gitignore", "today/\nbefore/\n")
                        .withText("pipewright.yml", CONFIG)
                        .withText(
                                "models/call_totals.sql",
                                "select id % 3 as desk, sum(talked) as seconds from calls group by 1\n")
                        .withText(
                                "models/stg_chats.sql",
                                "select\n    id,\n    waited,\n    waited + 5 as answered\nfrom chats\n"),
                folder.resolve("repo"));
        repo.git("tag", "last-good");
        for (String day : List.of("before", "today")) {
            deliver(day + "/calls", "talked", Integer::toString);
            deliver(day + "/chats", "waited", Integer::toString);
        }
        try (Server server = new Server(repo.folder().toString(), folder.resolve("data"), Map.of())) {
            // Seconds now arrive as ISO 8601 durations, which no rule reads.
            deliver("today/calls", "talked", LearningIT::asDuration);
            server.post(Repo.failure("1", "call_totals", "No function matches sum(VARCHAR)"));
            JsonNode escalated = server.awaitStage("with_owner");
            assertThat(escalated.get("summary").asText()).contains("no known conversion");

            repo.git("checkout", "-b", "mend");
            repo.replace(
                    "models/call_totals.sql",
                    "talked",
                    "cast(split_part(substr(talked, 3), 'M', 1) as int) * 60 + cast(rtrim(split_part(talked, 'M', 2), 'S') as int)");
            repo.commit("Read durations");
            repo.git("checkout", "main");
            repo.git("merge", "--no-ff", "mend");
            server.post(Repo.event("2", "pipeline.succeeded", Map.of("node", "call_totals", "run", "rerun")));

            JsonNode lesson = awaitLesson(server);
            assertThat(lesson.get("previous")).isEqualTo(escalated.get("id"));
            assertThat(lesson.at("/request/body").asText())
                    .contains("split_part(substr(${value}, 3), 'M', 1)")
                    .doesNotContain("PT");
            assertThat(server.incidents())
                    .singleElement()
                    .matches(incident -> incident.get("stage").asText().equals("resolved"));
            assertThat(repo.folder().resolve(".pipewright")).doesNotExist();

            repo.commit("Move the default branch");
            approve(server, lesson);
            assertThat(repo.git("ls-files", ".pipewright"))
                    .matches("\\.pipewright/known-issues/convert-split-part-\\w{4}\\.md");

            deliver("today/chats", "waited", LearningIT::asDuration);
            server.post(Repo.failure("3", "stg_chats", "No function matches +(VARCHAR, INTEGER)"));
            JsonNode repaired = server.awaitStage("in_review");
            assertThat(repaired.get("proof").asText()).isEqualTo("proven");
            assertThat(repaired.at("/request/body").asText())
                    .contains("the team's known issue convert-split-part-", "no language model was used");
            approve(server, repaired);
            assertThat(repo.folder().resolve("models/stg_chats.sql"))
                    .content()
                    .contains("split_part(substr(waited, 3), 'M', 1)");

            aDeclinedFindingStopsRecurring(server);
        }
    }

    private void aDeclinedFindingStopsRecurring(Server server) throws IOException {
        Files.writeString(repo.folder().resolve("models/all_calls.sql"), "select id from calls\n");
        repo.commit("List the calls");
        repo.git("tag", "--force", "last-good");
        deliver("before/calls", "talked", LearningIT::asDuration);
        repo.replace("models/all_calls.sql", "from calls", "from cals");
        repo.commit("Prepare for the new table");
        server.post(Repo.failure("4", "all_calls", "Table with name cals does not exist"));
        String declined =
                "/api/incidents/" + server.awaitStage("in_review").get("id").asText();
        server.send(
                "POST",
                declined + "/decline",
                Server.APPROVER,
                Json.write(Map.of("by", "reviewer-a", "reason", "The table comes next week")));

        // The fix that was merged as it was has taught nothing in between.
        approve(server, awaitLesson(server));
        server.send("POST", declined + "/close", Server.APPROVER, Json.write(Map.of("by", "reviewer-a")));
        server.awaitStage("resolved");
        server.post(Repo.failure("5", "all_calls", "Table with name cals does not exist"));
        server.eventually(() -> assertThat(server.incidents()).hasSize(4));

        JsonNode again = server.awaitStage("resolved");
        assertThat(again.get("summary").asText()).contains("broke all_calls", "The table comes next week");
        assertThat(again.get("issues")).isEmpty();
        assertThat(again.hasNonNull("request")).isFalse();
        server.eventually(() -> assertThat(repo.ourBranches()).isEmpty());
        assertThat(lessons(server)).hasSize(2);
    }

    private static String asDuration(int seconds) {
        return "PT" + seconds / 60 + "M" + seconds % 60 + "S";
    }

    private void deliver(String table, String column, IntFunction<String> spelled) {
        String rows = IntStream.range(1, 41)
                .mapToObj(id -> id + "," + spelled.apply(id * 37 % 400 + column.charAt(0)) + "\n")
                .collect(joining());
        Tree.empty().withText(table + ".csv", "id," + column + "\n" + rows).writeTo(repo.folder());
    }

    private static JsonNode lessons(Server server) {
        return server.read("/api/incidents?kind=lesson").get("incidents");
    }

    private static JsonNode awaitLesson(Server server) {
        return server.awaitStage("in_review", () -> lessons(server).path(0));
    }

    /** It is refused for as long as the request is behind the default branch. */
    private static void approve(Server server, JsonNode incident) {
        server.eventually(
                () -> assertThat(server.approve(incident, Server.APPROVER).statusCode())
                        .isEqualTo(200));
        server.awaitStage(
                "merged",
                () -> server.read("/api/incidents/" + incident.get("id").asText()));
    }
}
