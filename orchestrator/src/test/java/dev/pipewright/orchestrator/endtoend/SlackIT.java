package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.slack.SlackStandIn.APPROVER;
import static dev.pipewright.orchestrator.slack.SlackStandIn.BYSTANDER;
import static dev.pipewright.orchestrator.slack.SlackStandIn.SIGNING_SECRET;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.orchestrator.slack.SlackMessage;
import dev.pipewright.orchestrator.slack.SlackStandIn;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlackIT {
    private static final String ORDERS = "data/current/raw_orders.csv";
    private static final String MODEL = "models/stg_orders.sql";

    @TempDir
    Path folder;

    private Repo repo;
    private SlackStandIn slack;
    private Server server;

    @Test
    void fromFailureToMergeByApprovalInSlack() throws Exception {
        repo = Repo.ofExample("orders-sql", folder.resolve("repo"));
        repo.replace(ORDERS, "order_total", "gross");
        repo.commit("Load the nightly export");
        try (SlackStandIn standIn = new SlackStandIn();
                Server started = new Server(repo.folder().toString(), folder.resolve("data"), settings(standIn))) {
            slack = standIn;
            server = started;
            server.post(Repo.failure("1", "stg_orders", "Binder Error: Referenced column \"order_total\" not found"));

            SlackMessage first = awaitMessage(0, "Proven fix for raw_orders");
            assertThat(first.text()).contains("gross", MODEL, "✓ Same answers", "no language model was used");
            assertThat(first.buttons()).containsExactly("approve", "decline", "open");
            server.eventually(() -> assertThat(slack.inThread(first.ts()))
                    .singleElement()
                    .extracting(SlackMessage::text)
                    .asString()
                    .contains("Evidence", "✓ Reproduced: "));

            String before = repo.state();
            forgedAndUnauthorisedApprovalsAreRefused(first);
            String refusedClick = aRefusedMergeIsExplained(first);
            aReplayIsIgnored(refusedClick);
            assertThat(repo.state()).isEqualTo(before);

            SlackMessage current = aStaleButtonSaysSo(first);
            slack.socket().askToReconnect();
            slack.socket().deliver(current.click("approve", APPROVER));

            assertThat(awaitMessage(0, "merged by reviewer-a (Slack U000A)").buttons())
                    .isEmpty();
            assertThat(server.incidents().at("/0/request/decided_by").asText()).isEqualTo("reviewer-a (Slack U000A)");
            assertThat(repo.git("show", "main:" + MODEL)).contains("gross");
            assertThat(slack.inThread(first.ts()))
                    .filteredOn(reply -> reply.text().contains("Evidence"))
                    .hasSize(1);

            decliningAsksWhy();
            doctorFindsAllWellMeanwhile();
        }
    }

    private static Map<String, String> settings(SlackStandIn slack) {
        Map<String, String> settings = slack.settings();
        settings.put("PIPEWRIGHT_URL", "https://pipewright.example.com");
        return settings;
    }

    private void forgedAndUnauthorisedApprovalsAreRefused(SlackMessage message) throws Exception {
        String click = message.click("approve", APPROVER);
        assertThat(callBack(click, "another secret", Instant.now())).isEqualTo(401);
        assertThat(callBack(click, SIGNING_SECRET, Instant.now().minusSeconds(360)))
                .isEqualTo(401);
        assertThat(server.send("POST", "/api/webhooks/slack", Server.APPROVER, form(click))
                        .statusCode())
                .isEqualTo(401);

        slack.socket().deliver(message.click("approve", BYSTANDER));
        awaitWhisper(BYSTANDER, "Only approvers can decide");
    }

    /** Gives the click, which would merge if it counted a second time. */
    private String aRefusedMergeIsExplained(SlackMessage message) throws Exception {
        Files.writeString(repo.folder().resolve(MODEL), "-- unfinished work\n");
        String click = message.click("approve", APPROVER);
        assertThat(callBack(click, SIGNING_SECRET, Instant.now())).isEqualTo(200);
        awaitWhisper(APPROVER, "uncommitted changes");
        repo.git("checkout", "--", MODEL);
        return click;
    }

    private void aReplayIsIgnored(String click) throws Exception {
        callBack(click, SIGNING_SECRET, Instant.now());
        slack.socket().deliver(click);
        server.eventually(() -> assertThat(Files.readAllLines(server.log()))
                .filteredOn(line -> line.contains("Ignored a second delivery"))
                .hasSize(2));
    }

    /** Gives the message as it is after a person's commit to the branch has been proven. */
    private SlackMessage aStaleButtonSaysSo(SlackMessage first) {
        String branch = server.incidents().at("/0/branch").asText();
        String commit = repo.git("commit-tree", branch + "^{tree}", "-p", branch, "-m", "Look the fix over");
        repo.git("update-ref", "refs/heads/" + branch, commit);
        SlackMessage current = awaitMessage(0, " at " + Commit.abbreviate(commit));

        slack.socket().deliver(first.click("approve", APPROVER));
        awaitWhisper(APPROVER, "This button is out of date");
        assertThat(server.incidents().at("/0/stage").asText()).isEqualTo("in_review");
        return current;
    }

    private void decliningAsksWhy() throws Exception {
        repo.replace(MODEL, "gross as order_total", "order_total");
        repo.replace(ORDERS, "gross", "amount_due");
        repo.commit("Load the next export");
        server.post(Repo.failure("2", "stg_orders", "Binder Error: Referenced column \"order_total\" not found"));
        SlackMessage second = awaitMessage(1, "amount_due");

        callBack(second.click("decline", APPROVER), SIGNING_SECRET, Instant.now());
        server.eventually(() -> assertThat(slack.dialogs()).hasSize(1));
        JsonNode dialog = slack.dialogs().get(0);
        assertThat(slack.socket()
                        .deliver(SlackMessage.submit(dialog, " ", APPROVER))
                        .at("/errors/reason")
                        .asText())
                .contains("needs a reason");
        slack.socket().deliver(SlackMessage.submit(dialog, "The export will be put back.", APPROVER));

        SlackMessage declined = awaitMessage(1, "Declined by reviewer-a (Slack U000A)\nThe export will be put back.");
        slack.socket().deliver(declined.click("close", APPROVER));
        awaitMessage(1, "Closed: ");
    }

    private void doctorFindsAllWellMeanwhile() throws IOException {
        Map<String, String> settings = settings(slack);
        settings.put("PIPEWRIGHT_KAFKA_BOOTSTRAP", server.kafka());

        JsonNode report = Shell.run(
                        repo.folder(),
                        settings,
                        Shell.PIPEWRIGHT,
                        "doctor",
                        "--json",
                        "--time-limit=300",
                        "--data",
                        folder.resolve("data").toString())
                .succeeded()
                .json();

        assertThat(report.get("checks")
                        .valueStream()
                        .filter(check -> check.get("state").asText().equals("ok"))
                        .map(check -> check.get("subject").asText()))
                .contains(
                        "Repository repo",
                        "Sources of repo",
                        "PostgreSQL",
                        "Kafka",
                        "Slack channel data-alerts",
                        "Slack buttons");
    }

    /** The newest message, which is to be the channel's {@code index}th. */
    private SlackMessage awaitMessage(int index, String text) {
        return server.once(
                        slack::inChannels,
                        messages -> assertThat(messages)
                                .hasSize(index + 1)
                                .last()
                                .extracting(SlackMessage::text)
                                .asString()
                                .contains(text))
                .get(index);
    }

    private void awaitWhisper(String user, String text) {
        server.eventually(() ->
                assertThat(slack.whispers()).anyMatch(whisper -> whisper.startsWith(user) && whisper.contains(text)));
    }

    private int callBack(String payload, String secret, Instant at) throws Exception {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
        byte[] signature = mac.doFinal(("v0:" + at.getEpochSecond() + ":" + form(payload)).getBytes(UTF_8));
        return server.request(
                        "POST",
                        "/api/webhooks/slack",
                        form(payload),
                        "Content-Type",
                        "application/x-www-form-urlencoded",
                        "X-Slack-Request-Timestamp",
                        Long.toString(at.getEpochSecond()),
                        "X-Slack-Signature",
                        "v0=" + HexFormat.of().formatHex(signature))
                .statusCode();
    }

    private static String form(String payload) {
        return "payload=" + URLEncoder.encode(payload, UTF_8);
    }
}
