package dev.pipewright.orchestrator.scheduling;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.agents.dispatch.Crew;
import dev.pipewright.agents.migration.run.MigrationCrew;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ForgeEvents;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.storage.Tasks;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import dev.pipewright.orchestrator.telemetry.Meters;
import dev.pipewright.orchestrator.telemetry.Step;
import io.smallrye.mutiny.Uni;
import java.io.UncheckedIOException;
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
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs tasks on its own threads, so that a long one neither overruns Kafka's poll interval nor holds up others. It has
 * no queue: a task that it has no thread for stays in the database, for whichever worker is free first.
 */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final int RETRIES = 2;
    /** A task that this many workers have died on is taken to be what killed them. */
    private static final int MAX_CLAIMS = 5;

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
        Optional<Claim> taken = database.read(tables -> claiming.apply(tables.tasks(), load()));
        taken.ifPresent(claim -> run(claim)
                .invoke(() -> takeAll(Duration.ZERO))
                .subscribe()
                .with(done -> {}, failure -> {
                    if (!stopping) {
                        Step.about(
                                claim.incident(),
                                () -> LOG.warn("Task {} will be offered again: {}", claim.id(), failure.toString()));
                    }
                }));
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

    /** The one place that decides between trying again and giving up. */
    private Uni<Void> run(Claim claim) {
        held.add(claim);
        AtomicReference<@Nullable String> lastTry = new AtomicReference<>();
        return onOurThreads(() -> new Step("task " + Meters.nameOf(claim.job()), claim.traceparent(), claim.incident())
                        .call(() -> {
                            lastTry.set(Step.traceparent());
                            return perform(claim);
                        }))
                .onFailure(failure -> !stopping
                        && (failure instanceof OutsideFailureException
                                || failure instanceof UncheckedIOException
                                || failure instanceof org.jdbi.v3.core.JdbiException))
                .retry()
                .withBackOff(Duration.ofSeconds(1))
                .atMost(RETRIES)
                .onFailure(failure -> !stopping && !outages.putOff(claim, lease, failure))
                .recoverWithItem(failure -> Optional.of(giveUp(claim, failure)))
                .invoke(event -> finish(claim, event, lastTry.get()))
                .replaceWithVoid()
                .eventually(() -> {
                    if (!stopping) {
                        held.remove(claim);
                    }
                });
    }

    private static ForgeEvent giveUp(Claim claim, Throwable failure) {
        Meters.taskFailed(claim.job());
        return Step.callAbout(
                claim.incident(),
                () -> MigrationCrew.failure(
                        claim.job(), explain(claim, failure), failure instanceof BadInputException));
    }

    private <T> Uni<T> onOurThreads(Supplier<T> work) {
        return Uni.createFrom().<T>item(work).runSubscriptionOn(threads);
    }

    private Optional<ForgeEvent> perform(Claim claim) {
        if (claim.claims() > MAX_CLAIMS) {
            throw new BadInputException("The task was interrupted " + MAX_CLAIMS + " times, so it is not tried again");
        }
        outages.requireRoom();
        LOG.info("Began task {} ({}).", claim.id(), Meters.nameOf(claim.job()));
        long began = System.nanoTime();
        try {
            return database.fenced(tables -> requireLease(tables, claim), () -> jobs.perform(claim));
        } catch (LeaseLostException e) {
            LOG.warn("{}, so its work here is dropped.", e.getMessage());
            return Optional.empty();
        } finally {
            Duration time = Duration.ofNanos(System.nanoTime() - began);
            Meters.taskRan(claim.job(), time);
            LOG.info("Ended task {} after {} ms.", claim.id(), time.toMillis());
        }
    }

    private void requireLease(Tables tables, Claim claim) {
        if (!tables.tasks().renew(claim, lease)) {
            throw new LeaseLostException(claim.id());
        }
    }

    private void finish(Claim claim, Optional<ForgeEvent> result, @Nullable String traceparent) {
        if (stopping) {
            return;
        }
        String incident = claim.incident();
        database.change(tables -> {
            // The count of claims alone can come round again, when a successor has handed the task back.
            if (tables.tasks().renew(claim, lease) && tables.tasks().finish(claim)) {
                result.ifPresent(event -> {
                    // A command is no step of the workflow, so its failure must not escalate the incident.
                    if (incident != null && !(claim.job() instanceof Job.RunCommand)) {
                        tables.forgeEvents()
                                .publish(new ForgeEvents.Pending(
                                        incident, claim.round(), Crew.agentFor(claim.job()), event, traceparent));
                    } else if (event instanceof ForgeEvent.TaskFailed failed) {
                        tables.audit().record(incident, "orchestrator", failed.reason());
                    }
                });
            }
        });
    }

    /** The reason goes to the forge and to Slack. Only our own advice is known to quote no row. */
    static String explain(Claim claim, Throwable failure) {
        boolean expected = failure instanceof BadInputException || failure instanceof OutsideFailureException;
        if (!expected) {
            LOG.error("Incident {}: {} failed", claim.incident(), claim.job(), failure);
        }
        String reason = Secrets.redact(expected ? String.valueOf(failure.getMessage()) : failure.toString());
        boolean isOurAdvice = failure instanceof BadInputException && failure.getCause() == null;
        return RowValues.shorten(Words.oneLine(isOurAdvice ? reason : RowValues.markIn(reason)), 1_000);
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
