package dev.pipewright.orchestrator.grouping;

import static dev.pipewright.orchestrator.storage.TestDatabase.DATABASE;
import static dev.pipewright.orchestrator.storage.TestDatabase.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.events.decode.Events;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.orchestrator.intake.Intake;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.Notifier;
import dev.pipewright.orchestrator.scheduling.Orchestrator;
import dev.pipewright.orchestrator.storage.ForgeEvents;
import dev.pipewright.orchestrator.storage.Inbox;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.TestDatabase;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Workflow;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Grouping on a real database, with graphs made up for the purpose. */
class StormTest {
    @TempDir
    static Path folder;

    @BeforeEach
    void forgetEverything() {
        TestDatabase.empty();
    }

    /** A project of {@code sql} models, each given as its name and what it reads. */
    private static Watched project(String name, String settings, Map<String, List<String>> reads) {
        Tree code = Tree.empty().withText("pipewright.yml", "kind: sql\nsources: data\n" + settings);
        for (Map.Entry<String, List<String>> model : reads.entrySet()) {
            code = code.withText(
                    "models/" + model.getKey() + ".sql", "select 1 from " + String.join(", ", model.getValue()));
        }
        Path repo = Folders.createInside(folder, name);
        code.writeTo(repo);
        NewRepository.commitAll(repo, "Add the pipeline");
        return new Watched(
                name,
                new Workspace(
                        GitRepository.open(repo, null),
                        new Snapshots(List.of(repo), 0, Clock.systemUTC()),
                        folder,
                        Map.of()),
                false);
    }

    private static final class Desk {
        private final Projects projects;
        private final Atlases atlases;

        Desk(Watched... watched) {
            projects = new Projects(List.of(watched));
            atlases = new Atlases(projects, DATABASE);
        }

        List<Incidents.Stored> hear(List<Event> events) {
            new Intake(DATABASE).accept(events);
            new Grouper(DATABASE, projects, atlases).groupWaiting();
            return DATABASE.read(tables -> tables.incidents().page(Long.MAX_VALUE, 1_000));
        }

        List<Incidents.Stored> hear(Signal... signals) {
            return hear(Stream.of(signals)
                    .map(signal -> new Event("test", UUID.randomUUID().toString(), List.of(signal)))
                    .toList());
        }
    }

    private static Signal failed(String node) {
        return new Signal.PipelineFailed(node, null, "upstream failed");
    }

    private static List<String> roots(List<Incidents.Stored> incidents) {
        return incidents.stream()
                .map(stored -> stored.incident().root().seenFrom("shop"))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void aThousandShuffledAndRepeatedAlertsFromTwoRootsAreTwoIncidents(int seed) {
        Random random = new Random(seed);
        Map<String, List<String>> reads =
                new LinkedHashMap<>(Map.of("a0", List.of("feed_a", "calendar"), "b0", List.of("feed_b", "calendar")));
        for (String side : List.of("a", "b")) {
            for (int node = 1, size = 5 + random.nextInt(30); node < size; node++) {
                reads.put(
                        side + node,
                        random.ints(1 + random.nextInt(3), 0, node)
                                .distinct()
                                .mapToObj(parent -> side + parent)
                                .toList());
            }
        }
        if (seed % 2 == 0) {
            reads.put("both", List.of("a" + random.nextInt(5), "b" + random.nextInt(5)));
        }
        List<String> nodes = reads.keySet().stream().sorted().toList();
        List<Event> storm = new ArrayList<>();
        for (int id = 0; id < 700; id++) {
            // Each root speaks once, somewhere in the storm.
            String node = id < 2
                    ? List.of("a0", "b0").get(id)
                    : nodes.stream()
                            .filter(name -> !name.matches(".0"))
                            .skip(random.nextInt(nodes.size() - 2))
                            .findFirst()
                            .orElseThrow();
            storm.add(new Event(
                    "test",
                    "e" + id,
                    List.of(
                            random.nextBoolean()
                                    ? failed(node)
                                    : new Signal.QualityAlerted(node, "check" + random.nextInt(3), null, ""))));
        }
        random.ints(300, 0, 700).forEach(id -> storm.add(storm.get(id)));
        Collections.shuffle(storm, random);
        Desk desk = new Desk(project("shop", "", reads));

        List<Incidents.Stored> incidents = List.of();
        for (int from = 0, to; from < storm.size(); from = to) {
            to = Math.min(storm.size(), from + 1 + random.nextInt(150));
            incidents = desk.hear(storm.subList(from, to));
        }

        assertThat(roots(incidents)).containsExactlyInAnyOrder("a0", "b0");
        assertThat(incidents.stream().mapToLong(Incidents.Stored::events).sum()).isEqualTo(700);
    }

    @Test
    void lineageJoinsFailuresAcrossRepositoriesAndJobsWithoutCode() {
        Desk desk = new Desk(
                project(
                        "shop",
                        "nodes: {orders: {names: [nightly.build_them]}}",
                        Map.of("orders", List.of("raw_orders"))),
                project("finance", "", Map.of("revenue", List.of("orders"), "payroll", List.of("staff"))));

        List<Incidents.Stored> incidents = desk.hear(
                new Signal.LineageSeen("spark.forecast", List.of("warehouse.public.revenue"), List.of()),
                failed("spark.forecast"),
                failed("revenue"),
                failed("payroll"),
                failed("nightly.build_them"));

        assertThat(roots(incidents)).containsExactlyInAnyOrder("orders", "finance/payroll");
        assertThat(desk.atlases.beyond(incidents.get(0).incident()))
                .containsExactly("finance/orders", "finance/revenue", "spark.forecast");
    }

    @Test
    void aTaskAndTheDagOrCommandAroundItFailAsOne() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));
        for (String job : List.of("nightly", "nightly.export", "model.shop.orders", "dbt-run-shop")) {
            desk.hear(List.of(new Event("openlineage", job, List.of(failed(job)))));
        }

        assertThat(roots(desk.hear())).containsExactly("orders", "nightly.export");
    }

    @Test
    void aSuccessResolvesAndARecurrenceLinksBack() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"), "mart", List.of("orders"))));

        Incidents.Stored first = desk.hear(
                        failed("orders"), failed("mart"), new Signal.PipelineSucceeded("orders", null))
                .get(0);
        Incidents.Stored second = desk.hear(failed("orders")).get(0);

        assertThat(first.incident().stage()).isEqualTo(Stage.RESOLVED);
        assertThat(second.previous())
                .isEqualTo(first.incident().id())
                .isNotEqualTo(second.incident().id());
    }

    @Test
    void aRunThatBuildsAModelAndWarnsAboutItDoesNotFlap() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));
        List<Signal> run = List.of(
                new Signal.PipelineSucceeded("orders", null), new Signal.QualityAlerted("orders", "fresh", null, ""));

        assertThat(desk.hear(List.of(new Event("dbt", "1", run), new Event("dbt", "2", run))))
                .singleElement()
                .matches(stored -> stored.events() == 2);
    }

    @Test
    void norDoesOneWithMoreResultsThanABatchHolds() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));
        Signal warning = new Signal.QualityAlerted("orders", "fresh", null, "");
        List<Signal> run = new ArrayList<>(Collections.nCopies(6_100, new Signal.PipelineSucceeded("orders", null)));
        run.add(warning);
        desk.hear(warning);

        assertThat(desk.hear(List.of(new Event("dbt", "1", run))))
                .singleElement()
                .matches(stored -> stored.events() == 2);
    }

    @Test
    void onlyRelatedIncidentsAreReadAndThoseOfAnOlderRelease() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"), "mart", List.of("orders"))));
        desk.hear(failed("orders"), failed("other"));
        DATABASE.change(tables -> tables.handle().execute("""
                update incidents set mentions = null where state like '%orders%';
                update incidents set state = 'never read' where state like '%other%'"""));

        new Intake(DATABASE).accept(List.of(new Event("test", "1", List.of(failed("mart")))));
        new Grouper(DATABASE, desk.projects, desk.atlases).groupWaiting();

        assertThat(texts("select count(*) from signals where grouped group by incident"))
                .containsExactlyInAnyOrder("1", "2");
    }

    @Test
    void aLogThatNamesNoNodeIsAnnouncedByItsError() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));

        desk.hear(new Signal.PipelineFailed(Events.UNKNOWN_NODE, null, "permission denied;"));

        assertThat(texts("select what from audit")).containsExactly("Opened: permission denied.");
    }

    @Test
    void aBatchOfLargeSignalsIsShort() {
        List<Signal> large =
                Collections.nCopies(40, new Signal.SchemaChanged("raw", "x".repeat(500_000), List.of(), List.of()));
        new Intake(DATABASE).accept(List.of(new Event("test", "1", large)));

        List<Inbox.Waiting> batch = DATABASE.read(tables -> tables.inbox().waiting(40));
        assertThat(batch).hasSizeBetween(1, 20);
    }

    @Test
    void aSchemaThatDiffersFromTheLastOneSeenIsAChange() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));
        Function<String, Signal> seen = column ->
                new Signal.SchemaSeen("db.raw", List.of(new Signal.Field("id", "int"), new Signal.Field(column, null)));

        assertThat(desk.hear(seen.apply("total"), seen.apply("TOTAL"))).isEmpty();
        assertThat(roots(desk.hear(seen.apply("amount")))).containsExactly("raw");
    }

    @Test
    void incidentsBeyondTheHourlyCapFoldIntoOneSummaryThatIsToldOnce() {
        Desk desk = new Desk(project(
                "shop",
                "limits: {incidents_per_hour: 2}\nowner: platform\nroutes: [{owner: platform, channel: '#data'}]",
                Map.of("m", List.of("raw"))));
        Notifier notifier = new Notifier(DATABASE, desk.projects, desk.atlases);

        desk.hear(failed("a"), failed("b"), failed("c"));
        notifier.tellNews();
        List<Incidents.Stored> incidents =
                desk.hear(failed("d"), failed("e"), failed("a"), new Signal.PipelineSucceeded("c", null));
        notifier.tellNews();

        assertThat(roots(incidents)).containsExactly("(overflow)", "b", "a");
        assertThat(incidents.get(0).incident().cause().affected()).containsExactly("d", "e");
        List<Message> sent = DATABASE.write(tables -> tables.outbox().take());
        assertThat(sent)
                .filteredOn(message -> message.topic().equals(Topics.NOTIFICATIONS))
                .singleElement()
                .extracting(Message::text)
                .asString()
                .contains("\"owner\":\"platform\"", "\"channel\":\"#data\"");
    }

    @Test
    void aHeldIncidentThatAPersonClosesLeavesTheSummary() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));
        Incident held = desk.hear(failed("orders")).get(0).incident();
        DATABASE.change(tables -> {
            tables.apply(Workflow.hold(held));
            Overflow.add(tables, held.root());
        });
        close(held);
        applyForgeEvents(desk);

        assertThat(desk.hear()).hasSize(2).allMatch(stored -> stored.incident().stage() == Stage.RESOLVED);
    }

    @Test
    void heldIncidentsGoOnOldestFirstAsFarAsThereIsRoom() {
        Desk desk = new Desk(project("shop", "limits: {open_requests: 2}", Map.of("orders", List.of("raw"))));
        desk.hear(failed("a"), failed("b"), failed("c"))
                .forEach(stored -> DATABASE.change(tables -> tables.apply(Workflow.hold(stored.incident()))));

        new Orchestrator(DATABASE, desk.projects).releaseHeld();

        assertThat(roots(desk.hear().stream()
                        .filter(stored -> stored.incident().stage() == Stage.HELD)
                        .toList()))
                .containsExactly("c");
    }

    @Test
    void aForgeEventThatCannotBeAppliedHoldsUpNoOther() {
        Desk desk = new Desk(project("shop", "", Map.of("orders", List.of("raw"))));
        Incident incident = desk.hear(failed("orders")).get(0).incident();
        close(incident);
        DATABASE.change(tables -> tables.handle().execute("update forge_events set payload = 'damaged'"));
        close(incident);

        applyForgeEvents(desk);

        assertThat(texts("select payload from forge_events")).containsExactly("damaged");
    }

    private static void close(Incident incident) {
        DATABASE.change(tables -> tables.forgeEvents()
                .publish(new ForgeEvents.Pending(incident.id(), null, "reviewer-a", new ForgeEvent.IssuesClosed())));
    }

    private static void applyForgeEvents(Desk desk) {
        new Orchestrator(DATABASE, desk.projects)
                .receive(texts("select id from forge_events order by id").stream()
                        .map(id ->
                                new Subscription.Delivery(Message.ofText(Topics.FORGE_EVENTS, "", id), "forge/0/" + id))
                        .toList());
    }

    @Test
    void aDeadLetterIsKeptAndSentOnWithoutItsSecrets() {
        Message unreadable = new Message(
                Topics.SIGNALS,
                "db://u:hunter2@h",
                "{broken password=hunter2 id=7".getBytes(UTF_8),
                Map.of("x-api-key", "hunter2"));

        new Intake(DATABASE).receive(List.of(new Subscription.Delivery(unreadable, "signals/0/0")));

        List<Message> copies = DATABASE.write(tables -> List.of(
                tables.outbox().take().get(0),
                tables.deadLetters()
                        .take(tables.deadLetters()
                                .page(Long.MAX_VALUE, 1)
                                .get(0)
                                .id())
                        .orElseThrow()));
        assertThat(copies)
                .allSatisfy(copy -> assertThat(copy.key() + copy.text() + copy.headers())
                        .contains("id=7", "x-api-key")
                        .doesNotContain("hunter2"));
    }
}
