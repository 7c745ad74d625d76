package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.endtoend.ConvertedScripts.each;
import static dev.pipewright.orchestrator.standins.StandIn.WRITER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.slack.SlackMessage;
import dev.pipewright.orchestrator.slack.SlackStandIn;
import dev.pipewright.orchestrator.standins.GitHubStandIn;
import dev.pipewright.orchestrator.standins.Ticket;
import dev.pipewright.orchestrator.standins.Ticket.Kind;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A migration in the service from its plan to its end, steered from GitHub and Slack. */
@Tag("long")
class MigrationServiceIT {
    private static final String POINTS = "models/points.sql";

    @TempDir
    Path folder;

    private GitHubStandIn forge;
    private SlackStandIn slack;
    private Server server;
    private String id;

    @Test
    void startsOnApprovalOutlivesAKillAndResumesWhenAPersonPushes() throws IOException {
        try (GitHubStandIn gitHub =
                        new GitHubStandIn(ConvertedScripts.withTwoFaults().files(), folder.resolve("origin"));
                SlackStandIn chat = new SlackStandIn()) {
            forge = gitHub;
            slack = chat;
            try (Server first = serve()) {
                server = first;
                nothingRunsUntilThePlanIsApproved();
                server.kill();
            }
            try (Server second = serve()) {
                server = second;
                String points = anEscalationBlocksItsReader();
                aPushResumesItAndADeclineBlocksItAgain(points);
                whatIsMergedEndsIt(points);
            }
        }
    }

    private void nothingRunsUntilThePlanIsApproved() {
        assertThat(server.send("POST", "/api/migrations", Server.SENDER, "{\"project\": \"other\"}")
                        .statusCode())
                .isEqualTo(400);
        HttpResponse<String> asked = server.send("POST", "/api/migrations", Server.SENDER, "");
        assertThat(asked.statusCode()).as(asked.body()).isEqualTo(202);
        id = Json.read(asked.body(), JsonNode.class).get("id").asText();
        awaitMessage("the plan waits for approval");
        assertThat(awaitRequest("Approve the plan").body).contains("leaders", "concat-null");
        assertThat(server.read("/api/migrations/" + id).get("scripts")).isEmpty();

        slack.socket().deliver(slack.inChannels().get(0).click("approve", SlackStandIn.APPROVER));
        server.eventually(() ->
                assertThat(server.read("/api/migrations/" + id).get("scripts")).isNotEmpty());
    }

    /** Gives the escalated script's case. */
    private String anEscalationBlocksItsReader() {
        JsonNode stuck =
                await(Map.of("names", "fixed", "badges", "matches", "points", "escalated", "leaders", "blocked"));
        awaitMessage("proven fixes wait for approval", "1 escalated, 1 blocked");
        assertThat(stuck.get("approved_by").asText()).contains("Slack");
        assertThat(server.incidents()).isEmpty();
        assertThat(server.read("/api/totals").get("waiting").asInt()).isZero();
        assertThat(server.read("/api/incidents/" + each("case", stuck).get("names"))
                        .get("issues"))
                .singleElement()
                .satisfies(issue -> assertThat(issue.get("title").asText()).contains("concat-null", "simple logic"));
        server.eventually(() -> assertThat(forge.issues())
                .filteredOn(issue -> issue.open)
                .singleElement()
                .satisfies(issue -> {
                    assertThat(issue.title).isEqualTo("points is not validated");
                    assertThat(issue.labels).contains("pipewright:escalated");
                    assertThat(issue.body).contains("‹masked›");
                }));
        String points = each("case", stuck).get("points");
        assertThat(server.request("GET", "/incidents/" + points, "", "Cookie", server.session(Server.APPROVER))
                        .body())
                .contains("A script of a migration", "/migrations/" + id);
        return points;
    }

    private void aPushResumesItAndADeclineBlocksItAgain(String points) {
        forge.push(new Branches(points).work(), POINTS, "select id, 7 + 3 * spent as points from people\n");
        await(Map.of("points", "fixed", "leaders", "matches"));

        Ticket review = awaitRequest("Review the fix for points");
        forge.comment(review, WRITER, "Put the bonus last");
        forge.setOpen(review, WRITER, false);
        assertThat(each("summary", await(Map.of("points", "escalated", "leaders", "blocked")))
                        .get("points"))
                .contains("declined: Put the bonus last");
    }

    private void whatIsMergedEndsIt(String points) {
        forge.push(new Branches(points).work(), POINTS, ConvertedScripts.RIGHT_POINTS);
        forge.review(awaitRequest("Review the fix for points"), WRITER, Kind.APPROVED, "");
        String commit = await(Map.of("points", "matches")).get("commit").asText();

        Ticket fixes = awaitRequest("1 migrated script");
        server.eventually(
                () -> assertThat(fixes.body).contains("Proven on commit " + commit.substring(0, 8), "## names"));
        forge.review(fixes, WRITER, Kind.APPROVED, "");

        assertThat(await(Map.of("names", "matches")).get("branch").isNull()).isTrue();
        awaitMessage("nothing is left to do", "4 matching");
        server.eventually(() -> assertThat(forge.issues()).noneMatch(issue -> issue.open));
        assertThat(forge.git.textOn("main", POINTS)).isEqualTo(ConvertedScripts.RIGHT_POINTS);
    }

    private Server serve() throws IOException {
        Map<String, String> settings = new HashMap<>(forge.settings());
        settings.putAll(slack.settings());
        settings.put("PIPEWRIGHT_FORGE_POLL_SECONDS", "1");
        return new Server(forge.cloneUrl(), folder.resolve("data"), settings);
    }

    private JsonNode await(Map<String, String> statuses) {
        return server.once(() -> server.read("/api/migrations/" + id), migration -> {
            assertThat(each("status", migration)).as(migration.toString()).containsAllEntriesOf(statuses);
            assertThat(migration.get("phase").asText()).isEqualTo("done");
        });
    }

    /** There is only ever one. */
    private void awaitMessage(String... words) {
        server.eventually(() -> assertThat(slack.inChannels())
                .singleElement()
                .extracting(SlackMessage::text)
                .asString()
                .contains(words));
    }

    private Ticket awaitRequest(String title) {
        Predicate<Ticket> wanted = request -> request.open && request.title.contains(title);
        server.eventually(() -> assertThat(forge.requests()).anyMatch(wanted));
        return forge.requests().stream().filter(wanted).findFirst().orElseThrow();
    }
}
