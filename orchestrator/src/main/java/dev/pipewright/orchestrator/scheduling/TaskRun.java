package dev.pipewright.orchestrator.scheduling;

import dev.pipewright.agents.dispatch.Crew;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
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
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One claimed task, from its first try to the event that reports it. The one place that decides between trying again and giving up. */
final class TaskRun {
    /** Under the worker's name, which operators filter by. */
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);

    private static final int RETRIES = 2;

    /** A task that this many workers have died on is taken to be what killed them. */
    private static final int MAX_CLAIMS = 5;

    private final Claim claim;
    private final Tasks.Lease lease;
    private final Database database;
    private final Jobs jobs;
    private final Outages outages;
    private final BooleanSupplier isStopping;
    private volatile @Nullable String traceOfLastTry;

    TaskRun(Claim claim, Tasks.Lease lease, Database database, Jobs jobs, Outages outages, BooleanSupplier isStopping) {
        this.claim = claim;
        this.lease = lease;
        this.database = database;
        this.jobs = jobs;
        this.outages = outages;
        this.isStopping = isStopping;
    }

    /** Fails when the task is left for later: in an outage, or on stopping. */
    Uni<Void> on(Executor threads) {
        Step step = new Step("task " + Meters.nameOf(claim.job()), claim.traceparent(), claim.incident());
        return Uni.createFrom()
                .item(() -> step.call(this::tryOnce))
                .runSubscriptionOn(threads)
                .onFailure(failure -> !isStopping.getAsBoolean() && mayPass(failure))
                .retry()
                .withBackOff(Duration.ofSeconds(1))
                .atMost(RETRIES)
                .onFailure(failure -> !isStopping.getAsBoolean() && !outages.putOff(claim, lease, failure))
                .recoverWithItem(failure -> Optional.of(giveUp(failure)))
                .invoke(this::finish)
                .replaceWithVoid();
    }

    private static boolean mayPass(Throwable failure) {
        return failure instanceof OutsideFailureException
                || failure instanceof UncheckedIOException
                || failure instanceof JdbiException;
    }

    private Optional<ForgeEvent> tryOnce() {
        traceOfLastTry = Step.traceparent();
        if (claim.claims() > MAX_CLAIMS) {
            throw new BadInputException("The task was interrupted " + MAX_CLAIMS + " times, so it is not tried again");
        }
        outages.requireRoom();
        LOG.info("Began task {} ({}).", claim.id(), Meters.nameOf(claim.job()));
        long began = System.nanoTime();
        try {
            return database.fenced(this::requireLease, () -> jobs.perform(claim));
        } catch (LeaseLostException e) {
            LOG.warn("{}, so its work here is dropped.", e.getMessage());
            return Optional.empty();
        } finally {
            Duration time = Duration.ofNanos(System.nanoTime() - began);
            Meters.taskRan(claim.job(), time);
            LOG.info("Ended task {} after {} ms.", claim.id(), time.toMillis());
        }
    }

    private void requireLease(Tables tables) {
        if (!tables.tasks().renew(claim, lease)) {
            throw new LeaseLostException(claim.id());
        }
    }

    private ForgeEvent giveUp(Throwable failure) {
        Meters.taskFailed(claim.job());
        return Step.callAbout(
                claim.incident(),
                () -> Jobs.failure(claim.job(), explain(claim, failure), failure instanceof BadInputException));
    }

    private void finish(Optional<ForgeEvent> result) {
        if (!isStopping.getAsBoolean()) {
            database.change(tables -> {
                if (tables.tasks().finish(claim, lease)) {
                    result.ifPresent(event -> report(tables, event));
                }
            });
        }
    }

    private void report(Tables tables, ForgeEvent event) {
        String incident = claim.incident();
        // A command is no step of the workflow, so its failure must not escalate the incident.
        if (incident != null && !(claim.job() instanceof Job.RunCommand)) {
            tables.forgeEvents()
                    .publish(new ForgeEvents.Pending(
                            incident, claim.round(), Crew.agentFor(claim.job()), event, traceOfLastTry));
        } else if (event instanceof ForgeEvent.TaskFailed failed) {
            tables.audit().record(incident, "orchestrator", failed.reason());
        }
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
}
