package dev.pipewright.orchestrator.service;

import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.grouping.Atlases;
import dev.pipewright.orchestrator.grouping.Grouper;
import dev.pipewright.orchestrator.migration.MigrationWatch;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.Notifier;
import dev.pipewright.orchestrator.retention.DiskRetention;
import dev.pipewright.orchestrator.retention.Periods;
import dev.pipewright.orchestrator.retention.Retention;
import dev.pipewright.orchestrator.scheduling.Jobs;
import dev.pipewright.orchestrator.scheduling.Orchestrator;
import dev.pipewright.orchestrator.scheduling.Outages;
import dev.pipewright.orchestrator.scheduling.Schedule;
import dev.pipewright.orchestrator.scheduling.Worker;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Tasks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** What a node does unasked: the routines and Kafka subscriptions of its role. */
final class Duties {
    /** Commits in this process wake the routines at once; the interval is for timers and other nodes' commits. */
    private static final Duration POLL = Duration.ofSeconds(1);

    private static final Duration SLOW_POLL = Duration.ofSeconds(30);

    /** Nothing wakes the relay for another node's commit, and every step of an incident waits for it. */
    private static final Duration QUICK_POLL = Duration.ofMillis(100);

    private static final Duration DISK_SWEEP = Duration.ofHours(1);
    private static final Duration LONGEST_OUTAGE = Duration.ofHours(1);

    private final Service service;
    private final ServiceSettings settings;
    private final Database database;
    private final Projects projects;
    private final String node;
    private final boolean standing;
    private final boolean isShared;
    private final Orchestrator orchestrator;

    /** {@code isShared} when other nodes may use the same database. */
    Duties(Service service, ServiceSettings settings, boolean standing, boolean isShared) {
        this.service = service;
        this.settings = settings;
        this.standing = standing;
        this.isShared = isShared;
        database = service.database();
        projects = service.projects();
        node = service.nodeId();
        orchestrator = new Orchestrator(database, projects, settings.limits().workers());
    }

    void begin() {
        database.change(tables -> tables.tasks().expireLeasesOf(node));
        // What was missing, such as dbt, is installed on the workers, so their start counts too.
        orchestrator.retryUninvestigated();
        List<Subscription> subscriptions = new ArrayList<>();
        if (service.role().orchestrates()) {
            orchestrate();
        }
        if (service.role().works()) {
            subscriptions.add(subscribe(Topics.TASKS, work()::receive));
        }
        if (standing) {
            keepHouse();
        }
        if (service.role().orchestrates()) {
            subscriptions.add(service.keep(service.bus()
                    .subscribe(settings.signalTopics(), node, service.backlog()::hasRoom, service.intake()::receive)));
            subscriptions.add(subscribe(Topics.FORGE_EVENTS, orchestrator::receive));
        }
        service.watch("Reading Kafka", () -> subscriptions.stream().anyMatch(Subscription::hasDied));
        // Told to stop together, they leave their groups side by side.
        service.keep(() -> subscriptions.forEach(Subscription::stop));
    }

    /** Every orchestrator runs all of these. Locks and timers in the database keep two from doing the same thing. */
    private void orchestrate() {
        Relay relay = relay(Topics.TASKS, Topics.FORGE_EVENTS);
        relay.announceAgain(Duration.ZERO);
        orchestrator.releaseHeld();
        projects.all().forEach(service.reviews()::noticeBranchMoves);

        Atlases atlases = new Atlases(projects, database);
        afterEachCommit(isShared ? QUICK_POLL : POLL, "Sending to Kafka", relay::sendWaiting);
        afterEachCommit(POLL, "Sending notifications", relay(Topics.NOTIFICATIONS)::sendWaiting);
        service.every(POLL, "Sending dead letters", relay(Topics.DEAD_LETTERS)::sendWaiting);
        afterEachCommit(POLL, "Grouping", new Grouper(database, projects, atlases)::groupWaiting);
        afterEachCommit(POLL, "Notifying", new Notifier(database, projects, atlases)::tellNews);
        service.every(POLL, "Keeping time", () -> {
            // While Kafka is away, announcing again would only lengthen the outbox.
            if (relay.isIdle()) {
                relay.announceAgain(settings.limits().lease());
            }
            orchestrator.releaseHeld();
        });
        projects.all().forEach(this::watchBranches);
    }

    private Relay relay(String... topics) {
        return new Relay(database, service.bus(), List.of(topics));
    }

    private void watchBranches(Watched project) {
        service.every(
                // A hosted forge keeps its own time between polls.
                project.isRemote() && project.hosting().isEmpty() ? SLOW_POLL : POLL,
                "Watching " + project.name(),
                () -> service.reviews().noticeBranchMoves(project));
        if (standing) {
            MigrationWatch watch = new MigrationWatch(database, project);
            service.every(
                    isShared && project.isRemote() ? SLOW_POLL : POLL,
                    "Watching the migration of " + project.name(),
                    () -> {
                        // A mirror that is behind another node's would look like a push.
                        project.catchUp();
                        watch.notice();
                    });
        }
    }

    private Worker work() {
        Limits limits = settings.limits();
        Jobs jobs = new Jobs(database, projects, service.registry(), service::counsel);
        // Somebody waits for a command, and had rather hear of an outage.
        Outages outages =
                new Outages(database, jobs, service.data().resolve(""), standing ? LONGEST_OUTAGE : Duration.ZERO);
        Worker worker = service.keep(
                new Worker(database, jobs, new Tasks.Lease(node, limits.lease()), limits.capacity(standing), outages));
        service.every(POLL, "Keeping leases", () -> {
            worker.renewLeases();
            worker.takeWaiting();
        });
        if (isShared) {
            service.every(SLOW_POLL, "Releasing replays", jobs::releaseIdle);
        }
        return worker;
    }

    /** What only a service that stays needs. */
    private void keepHouse() {
        // So that no event has to wait for the graph, or for the engines to load.
        projects.all().forEach(project -> service.every(SLOW_POLL, "Reading " + project.name(), project::readLayout));
        Periods periods = settings.periods();
        service.every(
                DISK_SWEEP,
                "Removing old files",
                new DiskRetention(service.data().resolve(""), projects, periods.clones())::sweep);
        if (service.role().orchestrates()) {
            service.every(POLL, "Keeping schedules", new Schedule(database, projects)::dispatchDue);
            service.every(
                    SLOW_POLL,
                    "Removing old events and branches",
                    new Retention(database, projects, periods)::sweepIfDue);
        }
    }

    private void afterEachCommit(Duration atTheLatest, String name, Runnable chore) {
        database.onCommit(service.every(atTheLatest, name, chore)::wake);
    }

    private Subscription subscribe(String topic, Consumer<List<Subscription.Delivery>> receiver) {
        return service.keep(service.bus().subscribe(List.of(topic), node, receiver));
    }
}
