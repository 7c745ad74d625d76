package dev.pipewright.orchestrator.scheduling;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Tasks;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import dev.pipewright.orchestrator.telemetry.Step;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs tasks on its own threads, so that a long one neither overruns Kafka's poll interval nor holds up others. It has
 * no queue: a task that it has no thread for stays in the database, for whichever worker is free first.
 */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    /** So long a task is left to the worker that Kafka told of it, which may still hold its incident's replays. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    /** One incident may have {@code share} of the threads at a time. */
    public record Capacity(int threads, int share) {}

    private final Database database;
    private final Jobs jobs;
    private final Tasks.Lease lease;
    private final Capacity capacity;
    private final Outages outages;
    private final ExecutorService threads;
    private final Set<Claim> held = ConcurrentHashMap.newKeySet();
    private volatile boolean stopping;

    public Worker(Database database, Jobs jobs, String name, int threadCount) {
        this(database, jobs, new Tasks.Lease(name, Tasks.LEASE), new Capacity(threadCount, threadCount));
    }

    /** Waits out no outage. */
    public Worker(Database database, Jobs jobs, Tasks.Lease lease, Capacity capacity) {
        this(database, jobs, lease, capacity, new Outages(database, jobs, Path.of("."), Duration.ZERO));
    }

    public Worker(Database database, Jobs jobs, Tasks.Lease lease, Capacity capacity, Outages outages) {
        this.outages = outages;
        this.database = database;
        this.jobs = jobs;
        this.lease = lease;
        this.capacity = capacity;
        this.threads = Executors.newFixedThreadPool(capacity.threads(), work -> {
            Thread thread = new Thread(work, "agent");
            thread.setDaemon(true);
            return thread;
        });
    }

    public void receive(List<Subscription.Delivery> deliveries) {
        Ids.of(deliveries).forEach(id -> take((tasks, load) -> tasks.claim(id, lease, load)));
    }

    /** Takes what other workers are too busy for, or died on. */
    public void takeWaiting() {
        takeAll(PATIENCE);
    }

    public void renewLeases() {
        if (!held.isEmpty()) {
            database.change(tables -> held.forEach(claim -> tables.tasks().renew(claim, lease)));
        }
    }

    private void takeAll(Duration age) {
        boolean took = true;
        while (took) {
            took = take((tasks, load) -> tasks.claimWaiting(age, lease, load));
        }
    }

    private synchronized boolean take(BiFunction<Tasks, Tasks.Load, Optional<Claim>> claiming) {
        if (stopping || held.size() >= capacity.threads()) {
            return false;
        }
        // A claim is one statement, and wakes nobody: it needs no transaction.
        Optional<Claim> taken = database.read(tables -> claiming.apply(tables.tasks(), load()));
        taken.ifPresent(this::start);
        return taken.isPresent();
    }

    private Tasks.Load load() {
        List<Claim> running = List.copyOf(held);
        List<String> incidents = running.stream()
                .map(claim -> requireNonNullElse(claim.incident(), ""))
                .toList();
        return new Tasks.Load(
                running.stream().map(Claim::id).toList(),
                incidents.stream()
                        .filter(incident -> Collections.frequency(incidents, incident) >= capacity.share())
                        .toList());
    }

    private void start(Claim claim) {
        held.add(claim);
        new TaskRun(claim, lease, database, jobs, outages, () -> stopping)
                .on(threads)
                .eventually(() -> {
                    // On stopping it stays held, to be given back.
                    if (!stopping) {
                        held.remove(claim);
                    }
                })
                .invoke(() -> takeAll(Duration.ZERO))
                .subscribe()
                .with(done -> {}, failure -> warnOfLoss(claim, failure));
    }

    private void warnOfLoss(Claim claim, Throwable failure) {
        if (!stopping) {
            Step.about(
                    claim.incident(),
                    () -> LOG.warn("Task {} will be offered again: {}", claim.id(), failure.toString()));
        }
    }

    /** Unfinished tasks go back, for the next start or another worker. */
    @Override
    public void close() {
        stopping = true;
        threads.shutdownNow();
        try {
            if (threads.awaitTermination(5, TimeUnit.SECONDS)) {
                jobs.close();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        database.change(tables -> held.forEach(tables.tasks()::giveBack));
    }
}
