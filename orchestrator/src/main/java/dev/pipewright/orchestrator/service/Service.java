package dev.pipewright.orchestrator.service;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Models;
import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.ClusterView;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.mcp.McpTools;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.orchestrator.forge.Reviews;
import dev.pipewright.orchestrator.grouping.Atlases;
import dev.pipewright.orchestrator.grouping.Grouper;
import dev.pipewright.orchestrator.intake.Backlog;
import dev.pipewright.orchestrator.intake.Intake;
import dev.pipewright.orchestrator.migration.MigrationDesk;
import dev.pipewright.orchestrator.migration.MigrationWatch;
import dev.pipewright.orchestrator.monitoring.Counters;
import dev.pipewright.orchestrator.monitoring.DataDisk;
import dev.pipewright.orchestrator.monitoring.Gauges;
import dev.pipewright.orchestrator.monitoring.Health;
import dev.pipewright.orchestrator.monitoring.Monitor;
import dev.pipewright.orchestrator.monitoring.Pulse;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.Notifier;
import dev.pipewright.orchestrator.retention.DiskRetention;
import dev.pipewright.orchestrator.retention.Periods;
import dev.pipewright.orchestrator.retention.Retention;
import dev.pipewright.orchestrator.scheduling.Jobs;
import dev.pipewright.orchestrator.scheduling.Orchestrator;
import dev.pipewright.orchestrator.scheduling.Outages;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.scheduling.Schedule;
import dev.pipewright.orchestrator.scheduling.Worker;
import dev.pipewright.orchestrator.slack.SlackDesk;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ModelCalls;
import dev.pipewright.orchestrator.storage.NodeHistory;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.storage.Tasks;
import dev.pipewright.orchestrator.telemetry.Traces;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** All the parts, wired together and running. {@code serve}, {@code triage} and {@code demo} are this same thing. */
public final class Service implements AutoCloseable {
    /** Commits in this process wake the routines at once; the interval is for timers and other nodes' commits. */
    private static final Duration POLL = Duration.ofSeconds(1);

    private static final Duration SLOW_POLL = Duration.ofSeconds(30);
    /** Nothing wakes the relay for another node's commit, and every step of an incident waits for it. */
    private static final Duration QUICK_POLL = Duration.ofMillis(100);

    private static final Duration HOURLY = Duration.ofHours(1);

    private final NodeRole role;
    private final Limits limits;
    private final boolean isShared;

    private final Resources resources;
    private final DataFolder data;
    private final Projects projects;
    private final Servers servers;
    private final long auditStart;
    private final Registry registry;
    private final Models models;
    private final Map<String, String> environment;
    private final Optional<SlackDesk> slack;
    private final Pulse pulse = new Pulse();
    private final Optional<Monitor> monitor;

    /** Stops with the JVM too, so that Ctrl-C leaves no server behind. {@code standing} when it is to wait for events and keep schedules. */
    public static Service start(Site site, boolean standing) {
        return start(site, standing, NodeRole.ALL);
    }

    /** As one of several nodes, unless the role is {@link NodeRole#ALL}. */
    public static Service start(Site site, boolean standing, NodeRole role) {
        role.require(site);
        Resources resources = Resources.untilExit();
        try {
            return new Service(site, standing, role, resources);
        } catch (RuntimeException e) {
            resources.close();
            throw e;
        }
    }

    private Service(Site site, boolean standing, NodeRole role, Resources resources) {
        this.role = role;
        this.resources = resources;
        environment = site.environment();
        registry = Plugins.registry(environment);
        models = Models.from(environment, resources.add(McpTools.of(environment))::forRole);
        limits = Limits.in(environment);
        isShared = site.outsideDatabase().isPresent();
        KafkaSecurity.in(environment);
        Periods periods = ServiceSettings.periods(environment);
        List<String> topics = Servers.signalTopics(site.environment());
        Optional<SlackApp> slackApp = SlackApp.from(environment);
        int minimumFree = ServiceSettings.minimumFreeMegabytes(environment);
        resources.add(Traces.start(environment));
        data = resources.add(new DataFolder(site.dataFolder()));
        projects = site.open(DataFolder.SCRATCH);
        projects.all().forEach(project -> resources.add(project.git()));
        servers = Servers.start(data, site.environment(), standing, resources);
        auditStart = database().read(tables -> tables.audit().lastId());

        monitor = standing ? Optional.of(startMonitoring(topics, minimumFree)) : Optional.empty();
        String node = data.secret("node-id");
        if (isShared) {
            Membership membership = resources.add(
                    new Membership(database(), node, standing ? role.label() : "command", site, projects));
            every(Membership.HEARTBEAT, "Giving a sign of life", membership::beat);
            projects.all().forEach(project -> project.workspace().snapshots().share());
        }
        Orchestrator orchestrator = new Orchestrator(database(), projects, limits.workers());
        database().change(tables -> tables.tasks().expireLeasesOf(node));
        // What was missing, such as dbt, is installed on the workers, so their start counts too.
        orchestrator.retryUninvestigated();
        List<Subscription> subscriptions = new ArrayList<>();
        if (role.orchestrates()) {
            startOrchestrating(orchestrator, standing);
        }
        if (role.works()) {
            Worker worker = startWorking(node, standing);
            subscriptions.add(resources.add(bus().subscribe(List.of(Topics.TASKS), node, worker::receive)));
        }
        if (standing) {
            startStanding(periods);
        }
        String pages = Setting.PIPEWRIGHT_URL.in(environment).orElse("");
        slack = slackApp.filter(app -> role.orchestrates())
                .map(app -> resources.add(new SlackDesk(app, database(), projects, reviews(), pages, standing)));
        if (role.orchestrates()) {
            subscriptions.add(resources.add(bus().subscribe(topics, node, backlog()::hasRoom, intake()::receive)));
            subscriptions.add(
                    resources.add(bus().subscribe(List.of(Topics.FORGE_EVENTS), node, orchestrator::receive)));
        }
        pulse.watch("Reading Kafka", () -> subscriptions.stream().anyMatch(Subscription::hasDied));
        resources.add(() -> subscriptions.forEach(Subscription::stop));
    }

    private Monitor startMonitoring(List<String> signalTopics, int minimumFreeMegabytes) {
        ClusterView kafka = resources.add(bus().view());
        DataDisk disk = new DataDisk(data.resolve(""), minimumFreeMegabytes);
        Health health = new Health(database(), kafka, disk, isShared ? Membership.SILENCE : null);
        health.probes().forEach(probe -> every(Health.INTERVAL, "Checking " + probe.name(), probe::look));
        return new Monitor(
                health,
                pulse,
                resources.add(
                        new Counters(projects.all().stream().map(Watched::name).toList())),
                new Gauges(
                        health,
                        disk,
                        backlog(),
                        kafka,
                        List.of(signalTopics, List.of(Topics.TASKS), List.of(Topics.FORGE_EVENTS))));
    }

    private Worker startWorking(String node, boolean standing) {
        Jobs jobs = new Jobs(database(), projects, registry, this::counsel);
        // Somebody waits for a command, and had rather hear of an outage.
        Outages outages = new Outages(database(), jobs, data.resolve(""), standing ? HOURLY : Duration.ZERO);
        Worker worker = resources.add(new Worker(
                database(), jobs, new Tasks.Lease(node, limits.lease()), limits.capacity(standing), outages));
        every(POLL, "Keeping leases", () -> {
            worker.renewLeases();
            worker.takeWaiting();
        });
        if (isShared) {
            every(SLOW_POLL, "Releasing replays", jobs::releaseIdle);
        }
        return worker;
    }

    /** Every orchestrator runs all of these. Locks and timers in the database keep two from doing the same thing. */
    private void startOrchestrating(Orchestrator orchestrator, boolean standing) {
        database().change(tables -> announceAgain(tables, Duration.ZERO));
        orchestrator.releaseHeld();
        projects.all().forEach(reviews()::noticeBranchMoves);
        Atlases atlases = new Atlases(projects, database());
        database().onCommit(every(isShared ? QUICK_POLL : POLL, "Sending to Kafka", this::relay)::wake);
        database().onCommit(every(POLL, "Grouping", new Grouper(database(), projects, atlases)::groupWaiting)::wake);
        database().onCommit(every(POLL, "Notifying", new Notifier(database(), projects, atlases)::tellNews)::wake);
        every(POLL, "Keeping time", () -> {
            // While Kafka is away, announcing again would only lengthen the outbox.
            if (database().read(tables -> tables.outbox().isEmpty())) {
                database().change(tables -> announceAgain(tables, limits.lease()));
            }
            orchestrator.releaseHeld();
        });
        for (Watched project : projects.all()) {
            every(
                    // A hosted forge keeps its own time between polls.
                    project.isRemote() && project.hosting().isEmpty() ? SLOW_POLL : POLL,
                    "Watching " + project.name(),
                    () -> reviews().noticeBranchMoves(project));
            if (standing) {
                MigrationWatch watch = new MigrationWatch(database(), project);
                // A mirror that is behind another node's would look like a push.
                every(
                        isShared && project.isRemote() ? SLOW_POLL : POLL,
                        "Watching the migration of " + project.name(),
                        () -> {
                            project.catchUp();
                            watch.notice();
                        });
            }
        }
    }

    private void startStanding(Periods periods) {
        // So that no event has to wait for the graph, or for the engines to load.
        projects.all().forEach(project -> every(SLOW_POLL, "Reading " + project.name(), project::readLayout));
        every(HOURLY, "Removing old files", new DiskRetention(data.resolve(""), projects, periods.clones())::sweep);
        if (role.orchestrates()) {
            every(POLL, "Keeping schedules", new Schedule(database(), projects)::dispatchDue);
            every(
                    SLOW_POLL,
                    "Removing old events and branches",
                    new Retention(database(), projects, periods)::sweepIfDue);
        }
    }

    /** Runs a chore at this interval until the service stops. */
    public Routine every(Duration interval, String name, Runnable chore) {
        Routine routine = resources.add(new Routine(name, interval, chore));
        pulse.watch(name, routine::hasDied);
        return routine;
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

    /** Only a standing service has one. */
    public Monitor monitor() {
        return monitor.orElseThrow();
    }

    public NodeRole role() {
        return role;
    }

    public Backlog backlog() {
        return new Backlog(database(), limits.backlog());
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
