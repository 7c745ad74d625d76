package dev.pipewright.orchestrator.service;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Models;
import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.mcp.McpTools;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.orchestrator.forge.Reviews;
import dev.pipewright.orchestrator.grouping.Atlases;
import dev.pipewright.orchestrator.grouping.Grouper;
import dev.pipewright.orchestrator.intake.Intake;
import dev.pipewright.orchestrator.migration.MigrationDesk;
import dev.pipewright.orchestrator.migration.MigrationWatch;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.Notifier;
import dev.pipewright.orchestrator.scheduling.Jobs;
import dev.pipewright.orchestrator.scheduling.Orchestrator;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.scheduling.Schedule;
import dev.pipewright.orchestrator.scheduling.Worker;
import dev.pipewright.orchestrator.slack.SlackDesk;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ModelCalls;
import dev.pipewright.orchestrator.storage.NodeHistory;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.storage.Tasks;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** All the parts, wired together and running. {@code serve}, {@code triage} and {@code demo} are this same thing. */
public final class Service implements AutoCloseable {
    /** Commits in this process wake the routines at once; the interval is for timers and other nodes' commits. */
    private static final Duration POLL = Duration.ofSeconds(1);

    private static final Duration SLOW_POLL = Duration.ofSeconds(30);
    static final int MAX_WORKERS = 256;

    private final Resources resources;
    private final DataFolder data;
    private final Projects projects;
    private final Servers servers;
    private final long auditStart;
    private final Registry registry;
    private final Models models;
    private final Map<String, String> environment;
    private final Optional<SlackDesk> slack;

    /** Stops with the JVM too, so that Ctrl-C leaves no server behind. {@code standing} when it is to wait for events and keep schedules. */
    public static Service start(Site site, boolean standing) {
        Resources resources = new Resources();
        Runtime.getRuntime().addShutdownHook(new Thread(resources::close, "stop"));
        try {
            return new Service(site, standing, resources);
        } catch (RuntimeException e) {
            resources.close();
            throw e;
        }
    }

    private Service(Site site, boolean standing, Resources resources) {
        this.resources = resources;
        environment = site.environment();
        registry = Plugins.registry(environment);
        models = Models.from(environment, resources.add(McpTools.of(environment))::forRole);
        int workers = Setting.PIPEWRIGHT_WORKERS
                .numberIn(site.environment(), MAX_WORKERS)
                .orElseThrow();
        List<String> topics = Servers.signalTopics(site.environment());
        Optional<SlackApp> slackApp = SlackApp.from(environment);
        data = resources.add(new DataFolder(site.dataFolder()));
        projects = site.open(DataFolder.SCRATCH);
        projects.all().forEach(project -> resources.add(project.git()));
        servers = Servers.start(data, site.environment(), standing, resources);
        auditStart = database().read(tables -> tables.audit().lastId());

        String node = data.secret("node-id");
        Orchestrator orchestrator = new Orchestrator(database(), projects, workers);
        Worker worker = resources.add(
                new Worker(database(), new Jobs(database(), projects, registry, this::counsel), node, workers));
        resume(node, orchestrator);
        startRoutines(orchestrator, worker, standing);
        String pages = Setting.PIPEWRIGHT_URL.in(environment).orElse("");
        slack = slackApp.map(
                app -> resources.add(new SlackDesk(app, database(), projects, reviews(), pages, standing)));
        List<Subscription> subscriptions = List.of(
                resources.add(bus().subscribe(topics, node, intake()::receive)),
                resources.add(bus().subscribe(List.of(Topics.FORGE_EVENTS), node, orchestrator::receive)),
                resources.add(bus().subscribe(List.of(Topics.TASKS), node, worker::receive)));
        resources.add(() -> subscriptions.forEach(Subscription::stop));
    }

    private void resume(String node, Orchestrator orchestrator) {
        database().change(tables -> {
            tables.tasks().expireLeasesOf(node);
            announceAgain(tables, Duration.ZERO);
        });
        orchestrator.retryUninvestigated();
        orchestrator.releaseHeld();
        projects.all().forEach(reviews()::noticeBranchMoves);
    }

    private void startRoutines(Orchestrator orchestrator, Worker worker, boolean standing) {
        Atlases atlases = new Atlases(projects, database());
        database().onCommit(every(POLL, "Sending to Kafka", this::relay)::wake);
        database().onCommit(every(POLL, "Grouping", new Grouper(database(), projects, atlases)::groupWaiting)::wake);
        database().onCommit(every(POLL, "Notifying", new Notifier(database(), projects, atlases)::tellNews)::wake);
        every(POLL, "Keeping time", () -> {
            worker.renewLeases();
            database().change(tables -> announceAgain(tables, Tasks.LEASE));
            orchestrator.releaseHeld();
        });
        for (Watched project : projects.all()) {
            every(
                    // A hosted forge keeps its own time between polls.
                    project.isRemote() && project.hosting().isEmpty() ? SLOW_POLL : POLL,
                    "Watching " + project.name(),
                    () -> reviews().noticeBranchMoves(project));
            if (standing) {
                // So that no event has to wait for the graph, or for the engines to load.
                every(SLOW_POLL, "Reading " + project.name(), project::readLayout);
                every(
                        POLL,
                        "Watching the migration of " + project.name(),
                        new MigrationWatch(database(), project)::notice);
            }
        }
        if (standing) {
            every(POLL, "Keeping schedules", new Schedule(database(), projects)::dispatchDue);
        }
    }

    /** Runs a chore at this interval until the service stops. */
    public Routine every(Duration interval, String name, Runnable chore) {
        return resources.add(new Routine(name, interval, chore));
    }

    /** The database is the truth: whatever Kafka or a dead worker lost is announced again. */
    private static void announceAgain(Tables tables, Duration age) {
        tables.tasks().announceUnheld(age);
        tables.forgeEvents().announceOverdue(age);
    }

    private void relay() {
        while (!database().read(tables -> tables.outbox().isEmpty())) {
            database().change(tables -> bus().send(tables.outbox().take()));
        }
    }

    /** Closes this when the service stops, before its servers. */
    public <T extends AutoCloseable> T keep(T resource) {
        return resources.add(resource);
    }

    public Projects projects() {
        return projects;
    }

    public Counsel counsel(Watched project) {
        return Counsel.of(models, new ModelCalls(database()), new NodeHistory(database(), project.name()));
    }

    /** Empty when Slack is off. */
    public Optional<SlackDesk> slack() {
        return slack;
    }

    public Registry registry() {
        return registry;
    }

    public Map<String, String> environment() {
        return environment;
    }

    public Database database() {
        return servers.database();
    }

    public Bus bus() {
        return servers.bus();
    }

    public String kafkaAddress() {
        return servers.kafkaAddress();
    }

    public DataFolder data() {
        return data;
    }

    public Intake intake() {
        return new Intake(database());
    }

    public MigrationDesk migrations() {
        return new MigrationDesk(database(), projects);
    }

    public Reviews reviews() {
        return new Reviews(database(), projects);
    }

    /** The last audit entry from before this start. */
    public long auditStart() {
        return auditStart;
    }

    @Override
    public void close() {
        resources.close();
    }
}
