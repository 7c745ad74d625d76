package dev.pipewright.orchestrator.slack;

import static dev.pipewright.orchestrator.Patience.await;
import static dev.pipewright.orchestrator.storage.TestDatabase.DATABASE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.agents.feedback.LessonIds;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.events.Category;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.slack.SlackApi;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.integrations.slack.SocketMode;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.orchestrator.forge.BuiltInIssues;
import dev.pipewright.orchestrator.grouping.Absorption;
import dev.pipewright.orchestrator.grouping.Atlases;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.Notifier;
import dev.pipewright.orchestrator.slack.SlackStandIn.Mishap;
import dev.pipewright.orchestrator.storage.Audit;
import dev.pipewright.orchestrator.storage.TestDatabase;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Signals;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sending, on a real database and through the real SDK. */
class SlackCourierTest {
    @TempDir
    static Path folder;

    private static Projects projects;

    private SlackStandIn slack;
    private Instant now = Instant.now();
    private Courier courier;

    @BeforeAll
    static void start() {

        Path repo = folder.resolve("shop");
        Tree.empty().withText("pipewright.yml", """
                kind: sql
                sources: data
                nodes:
                  revenue: {owner: finance-team, severity: critical}
                  stock: {owner: warehouse-team}
                routes:
                  - {owner: finance-team, severity: high, channel: finance}
                  - {owner: warehouse-team, channel: no-such-channel}
                """).writeTo(repo);
        NewRepository.commitAll(repo, "Add the pipeline");
        projects = new Projects(List.of(new Watched(
                "shop",
                new Workspace(
                        GitRepository.open(repo, null),
                        new Snapshots(List.of(repo), 0, Clock.systemUTC()),
                        folder,
                        Map.of()),
                false)));
    }

    @AfterAll
    static void stop() {
        projects.first().git().close();
    }

    @BeforeEach
    void startAfresh() throws IOException {
        TestDatabase.empty();
        slack = new SlackStandIn();
        restart(slack.settings());
    }

    @AfterEach
    void stopSlack() {
        slack.close();
    }

    private void restart(Map<String, String> settings) {
        InstantSource time = () -> now;
        courier = new Courier(
                DATABASE,
                new Stories(DATABASE, projects, "https://pipewright.example.com/", true),
                new SlackApi(SlackApp.from(settings).orElseThrow()),
                time.withZone(ZoneOffset.UTC));
    }

    private void deliverAfter(int seconds) {
        now = now.plusSeconds(seconds);
        courier.deliver();
    }

    /** An incident that is named after its root. */
    private static Incident save(String root, Stage stage, Outcome outcome) {
        Incident incident = new Incident(
                root,
                "shop",
                stage,
                new Incident.Cause(
                        root,
                        Category.BAD_VALUE,
                        "It cannot read " + RowValues.mark("12,50") + " with password=hunter2 set.",
                        List.of(root),
                        true),
                new Incident.Round(1, null, List.of()),
                new Incident.Result(outcome, null, null, List.of(), false),
                Signals.emptyOverflow(root, "shop").heard());
        DATABASE.change(tables -> tables.apply(new Transition(incident, List.of())));
        new Notifier(DATABASE, projects, new Atlases(projects, DATABASE)).tellNews();
        return incident;
    }

    private static Incident escalate(String root) {
        return save(root, Stage.WITH_OWNER, Outcome.ESCALATED);
    }

    private static List<String> reported(String incident) {
        return DATABASE.read(tables -> tables.audit().of(incident)).stream()
                .filter(entry -> entry.actor().equals("slack"))
                .map(Audit.Entry::what)
                .toList();
    }

    private static List<Message> onKafka() {
        return DATABASE.write(tables -> tables.outbox().take());
    }

    private SlackMessage theMessage() {
        assertThat(slack.inChannels()).hasSize(1);
        return slack.inChannels().get(0);
    }

    @Test
    void anEscalationGoesToItsOwnerAndIsUpdatedInPlace() {
        escalate("revenue");
        courier.deliver();

        assertThat(theMessage().channel()).isEqualTo("C002");
        assertThat(theMessage().text())
                .contains("Needs a person: revenue", "What finance-team has to do", "critical severity");
        assertThat(theMessage().blocks().findValuesAsText("url"))
                .containsExactly("https://pipewright.example.com/incidents/revenue");

        int calls = slack.calls().size();
        save("revenue", Stage.BRANCHING, Outcome.ESCALATED);
        courier.deliver();
        escalate("revenue");
        courier.deliver();
        assertThat(slack.calls()).as("the same result reached again").hasSize(calls);

        save("revenue", Stage.WITH_OWNER, Outcome.RETRY);
        courier.deliver();
        assertThat(slack.inThread(theMessage().ts()))
                .hasSize(2)
                .last()
                .matches(reply -> reply.text().contains("Run again"));

        save("revenue", Stage.RESOLVED, Outcome.NO_ACTION);
        courier.deliver();
        assertThat(theMessage().text()).contains("Closed: revenue");
        assertThat(theMessage().buttons()).isEmpty();
    }

    @Test
    void neitherSlackNorKafkaGetsRowValuesOrSecrets() {
        escalate("orders");
        courier.deliver();

        String notification = new String(onKafka().get(0).value(), UTF_8);
        assertThat(List.of(
                        notification,
                        theMessage().text(),
                        theMessage().notification(),
                        slack.inThread(theMessage().ts()).get(0).text()))
                .allSatisfy(text ->
                        assertThat(text).contains("It cannot read ‹masked›").doesNotContain("12,50", "hunter2"));
    }

    @Test
    void lostAnswersOutagesAndRestartsEndWithOneMessageAndOneReply() {
        escalate("earlier");
        courier.deliver();
        escalate("orders");
        slack.plan("chat.postMessage", Mishap.DOWN, Mishap.DOWN, Mishap.ANSWER_LOST, Mishap.ANSWER_LOST);
        slack.plan("conversations.replies", Mishap.DOWN);

        for (int start = 0; start < 7; start++) {
            restart(slack.settings());
            courier.deliver();
        }

        assertThat(courier.isDone()).isTrue();
        assertThat(slack.inChannels())
                .hasSize(2)
                .allSatisfy(message -> assertThat(slack.inThread(message.ts())).hasSize(1));
        assertThat(reported("orders")).singleElement().asString().contains("503");
    }

    @Test
    void aMessageThatSlackFailsOnGoesToTheBack() {
        escalate("orders");
        escalate("customers");
        slack.plan("chat.postMessage", Mishap.DOWN, Mishap.NONE, Mishap.NONE, Mishap.DOWN);

        deliverAfter(0);
        deliverAfter(2);

        assertThat(theMessage().text()).contains("customers");
    }

    @Test
    void theLinkMovesToTheHostedRequestOnceThereIsOne() {
        save("orders", Stage.IN_REVIEW, Outcome.FIX_PROPOSED);
        DATABASE.change(
                tables -> tables.handle()
                        .execute(
                                "insert into merge_requests (incident, branch, base, head, patch, title, body, draft, state) values ('orders', 'work', '', repeat('a', 40), '', 'Fix it', '', true, 'OPEN')"));
        courier.deliver();
        assertThat(theMessage().text()).contains("Unproven draft for orders", "Merge without proof");

        DATABASE.change(
                tables -> tables.handle()
                        .execute(
                                "insert into forge_items (repository, incident, request, number, url) select 'shop', incident, number, 7, 'https://forge.example.com/7' from merge_requests"));
        courier.deliver();

        assertThat(theMessage().blocks().findValuesAsText("url")).containsExactly("https://forge.example.com/7");
    }

    @Test
    void anEscalationShowsAndLinksToItsIssueWhateverTheForgeNumbersIt() {
        Incident saved = escalate("orders");
        long number = new BuiltInIssues(DATABASE).ensure("orders", "marker", "Title", "What the replay showed");
        Finding finding = new Finding(
                "unexplained", Category.BAD_VALUE, "orders", "", "It fails.", List.of(), "Ask.", List.of(), List.of());
        Incident.Round round = new Incident.Round(1, null, List.of(TrackedIssue.opened(number, finding)));
        DATABASE.change(tables -> {
            tables.apply(new Transition(
                    new Incident("orders", "shop", saved.stage(), saved.cause(), round, saved.result(), saved.heard()),
                    List.of()));
            tables.handle()
                    .execute(
                            "insert into forge_items (repository, incident, issue, number, url) values ('shop', 'orders', ?, 900, 'https://forge.example.com/900')",
                            number);
        });
        new Notifier(DATABASE, projects, new Atlases(projects, DATABASE)).tellNews();

        courier.deliver();

        assertThat(theMessage().blocks().findValuesAsText("url")).containsExactly("https://forge.example.com/900");
        assertThat(slack.inThread(theMessage().ts()).get(0).text()).contains("What the replay showed");
    }

    @Test
    void waitsAsLongAsSlackAsks() {
        escalate("orders");
        escalate("customers");
        slack.plan("chat.postMessage", Mishap.RATE_LIMITED);

        deliverAfter(0);
        deliverAfter(89);
        assertThat(slack.calls()).hasSize(1);
        assertThat(courier.isDone()).isFalse();

        deliverAfter(1);
        assertThat(slack.inChannels()).hasSize(2);
    }

    @Test
    void aMissingChannelIsReportedOnceAndHoldsUpNothing() {
        Map<String, String> settings = slack.settings();
        settings.put("PIPEWRIGHT_SLACK_CHANNEL", "data-alarts");
        restart(settings);
        escalate("orders");
        escalate("revenue");

        deliverAfter(0);
        deliverAfter(61);

        assertThat(theMessage().text()).contains("revenue");
        assertThat(reported("orders"))
                .singleElement()
                .asString()
                .contains("channel_not_found for data-alarts", "/invite");
        assertThat(courier.isDone()).isTrue();

        restart(slack.settings());
        escalate("stock");
        courier.deliver();

        assertThat(slack.inChannels()).extracting(SlackMessage::channel).containsExactly("C002", "C001", "C001");
        assertThat(reported("stock")).singleElement().asString().contains("#data-alerts instead", "no-such-channel");
    }

    @Test
    void anOldInstallationIsNotFlooded() {
        save("merged", Stage.MERGED, Outcome.FIX_PROPOSED);
        save("declined", Stage.DECLINED, Outcome.FIX_PROPOSED);
        escalate("forgotten");
        DATABASE.change(tables -> tables.handle()
                .execute("update incidents set updated_at = now() - interval '2 days' where id = 'forgotten'"));
        escalate("orders");

        courier.deliver();

        assertThat(theMessage().text()).contains("orders");
    }

    @Test
    void anAbsorbedIncidentPointsToItsSurvivorAndADeletedMessageStaysDeleted() {
        Finding finding = new Finding(
                "renamed-column",
                Category.MISSING_COLUMN,
                "raw",
                "total",
                "Renamed.",
                List.of(),
                "Ask.",
                List.of(),
                List.of());
        List<TrackedIssue> issues = List.of(new TrackedIssue(1, finding, false, List.of()));
        Incident later = escalate("orders");
        Incident first = escalate("revenue");
        courier.deliver();
        slack.delete(slack.inChannels().get(1));

        DATABASE.change(tables -> {
            tables.apply(new Transition(
                    new Incident(
                            "revenue",
                            "shop",
                            Stage.RESOLVED,
                            first.cause(),
                            first.round(),
                            first.result(),
                            first.heard()),
                    List.of()));
            tables.apply(new Transition(
                    new Incident(
                            "raw",
                            "shop",
                            Stage.TESTING,
                            first.cause(),
                            new Incident.Round(1, null, issues),
                            null,
                            first.heard()),
                    List.of()));
            Absorption.mergeSameCauses(tables, later, new ForgeEvent.IssuesOpened(issues, true));
        });
        courier.deliver();

        assertThat(theMessage().text()).contains("the same cause as incident raw");
        assertThat(courier.isDone()).isTrue();
        assertThat(reported("revenue")).isEmpty();
    }

    @Test
    void aLessonIsOfferedInTheThreadOfItsIncident() {
        escalate("orders");
        String lesson = save(LessonIds.of("orders", 1), Stage.IN_REVIEW, Outcome.FIX_PROPOSED)
                .id();
        DATABASE.change(
                tables -> tables.handle().execute("update incidents set previous = 'orders' where id = ?", lesson));

        courier.deliver();

        SlackMessage note = slack.inThread(theMessage().ts()).get(1);
        assertThat(note.text()).contains("team's knowledge").doesNotContain("proof");
        assertThat(note.buttons()).contains("approve", "decline");
        assertThat(onKafka())
                .extracting(message -> Json.read(new String(message.value(), UTF_8), JsonNode.class)
                        .get("type")
                        .asText())
                .containsExactly("pipewright.incident.changed", "pipewright.lesson.changed");
    }

    @Test
    void aWebhookGetsEachResultOnce() {
        Map<String, String> settings = Map.of("PIPEWRIGHT_SLACK_WEBHOOK_URL", slack.url() + "webhook");
        restart(settings);
        slack.plan("webhook", Mishap.RATE_LIMITED);
        escalate("orders");
        deliverAfter(0);
        deliverAfter(90);
        restart(settings);
        escalate("orders");
        courier.deliver();
        save("orders", Stage.RESOLVED, Outcome.NO_ACTION);
        courier.deliver();

        assertThat(slack.inChannels())
                .extracting(SlackMessage::notification)
                .satisfiesExactly(
                        first -> assertThat(first).contains("Needs a person"),
                        second -> assertThat(second).contains("Closed"));
    }

    @Test
    void socketModeOutlastsARefusedReconnection() {
        try (SlackApi api = new SlackApi(SlackApp.from(slack.settings()).orElseThrow());
                SocketMode socket = new SocketMode(api, payload -> Map.of("heard", payload))) {
            socket.keepOpen();
            slack.socket().hangUp();
            slack.plan("apps.connections.open", Mishap.DOWN);
            await().untilAsserted(() -> assertThatThrownBy(socket::keepOpen).hasMessageContaining("503"));
            socket.keepOpen();

            assertThat(slack.socket().deliver("{}").path("heard").asText()).isEqualTo("{}");
        }
    }
}
