package dev.pipewright.orchestrator.service;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Models;
import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.ClusterView;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.mcp.McpTools;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.orchestrator.forge.Reviews;
import dev.pipewright.orchestrator.intake.Backlog;
import dev.pipewright.orchestrator.intake.Intake;
import dev.pipewright.orchestrator.migration.MigrationDesk;
import dev.pipewright.orchestrator.monitoring.Counters;
import dev.pipewright.orchestrator.monitoring.DataDisk;
import dev.pipewright.orchestrator.monitoring.Gauges;
import dev.pipewright.orchestrator.monitoring.Health;
import dev.pipewright.orchestrator.monitoring.Monitor;
import dev.pipewright.orchestrator.monitoring.Pulse;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.slack.SlackDesk;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ModelCalls;
import dev.pipewright.orchestrator.storage.NodeHistory;
import dev.pipewright.orchestrator.telemetry.Traces;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * All the parts, wired together; {@link Duties} sets them to work. {@code serve}, {@code triage} and {@code demo} are this
 * same thing.
 */
public final class Service implements AutoCloseable {
    private final NodeRole role;
    private final ServiceSettings settings;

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
            Service service = new Service(site, standing, role, resources);
            new Duties(
                            service,
                            service.settings,
                            standing,
                            site.outsideDatabase().isPresent())
                    .begin();
            return service;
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
        settings = ServiceSettings.in(environment);
        boolean isShared = site.outsideDatabase().isPresent();
        Optional<SlackApp> slackApp = SlackApp.from(environment).filter(app -> role.orchestrates());
        resources.add(Traces.start(environment));
        data = resources.add(new DataFolder(site.dataFolder()));
        if (standing) {
            RunningService.announce(site, data);
        }
        projects = site.open(DataFolder.SCRATCH);
        projects.all().forEach(project -> resources.add(project.git()));
        servers = Servers.start(data, site.environment(), standing, resources);
        auditStart = database().read(tables -> tables.audit().lastId());

        monitor = standing ? Optional.of(startMonitoring(isShared)) : Optional.empty();
        if (isShared) {
            joinOtherNodes(site, standing ? role.label() : "command");
        }
        String pages = Setting.PIPEWRIGHT_URL.in(environment).orElse("");
        slack = slackApp.map(
                app -> resources.add(new SlackDesk(app, database(), projects, reviews(), pages, standing)));
    }

    private Monitor startMonitoring(boolean isShared) {
        ClusterView kafka = resources.add(bus().view());
        DataDisk disk = new DataDisk(data.resolve(""), settings.minimumFreeMegabytes());
        Health health = new Health(database(), kafka, disk, isShared ? Membership.SILENCE : null);
        health.probes().forEach(probe -> every(Health.INTERVAL, "Checking " + probe.name(), probe::look));
        Counters counters = resources.add(
                new Counters(projects.all().stream().map(Watched::name).toList()));
        List<List<String>> topics =
                List.of(settings.signalTopics(), List.of(Topics.TASKS), List.of(Topics.FORGE_EVENTS));
        return new Monitor(health, pulse, counters, new Gauges(health, disk, backlog(), kafka, topics));
    }

    private void joinOtherNodes(Site site, String label) {
        Membership membership = resources.add(new Membership(database(), nodeId(), label, site, projects));
        every(Membership.HEARTBEAT, "Giving a sign of life", membership::beat);
        projects.all().forEach(project -> project.workspace().snapshots().share());
    }

    /** It outlasts a restart, so that a node knows the leases of its earlier self. */
    String nodeId() {
        return data.secret("node-id");
    }

    /** Has the liveness check fail once this part has died. */
    void watch(String part, BooleanSupplier hasDied) {
        pulse.watch(part, hasDied);
    }

    /** Runs a chore at this interval until the service stops. */
    public Routine every(Duration interval, String name, Runnable chore) {
        Routine routine = resources.add(new Routine(name, interval, chore));
        watch(name, routine::hasDied);
        return routine;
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
        return new Backlog(database(), settings.limits().backlog());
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
