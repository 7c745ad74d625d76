package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.orchestrator.intake.Intake;
import dev.pipewright.orchestrator.service.RunningService;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Inbox;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.OwnWork;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jdbi.v3.core.JdbiException;

/** Gives events to a running service, and waits for their incidents but not for the rest of its work. */
final class Handover {
    private static final String AGAIN = "; run this command again, since an event that was stored counts once";

    private final RunningService service;
    private final Database database;
    private final Output output;

    Handover(RunningService service, Output output) {
        this.service = service;
        this.database = service.database();
        this.output = output;
    }

    List<Incidents.Stored> settle(List<Event> events) throws InterruptedException {
        output.progress("Handing the events to the service at " + service.url() + ".");
        try {
            Progress progress = new Progress(
                    database, database.read(tables -> tables.audit().lastId()), output);
            long lastSignal = database.read(tables -> tables.inbox().lastSignal());
            new Intake(database).accept(events);
            List<Event> ours = new ArrayList<>(events);
            boolean dataArrived = anySignalIs(Signal.DataArrived.class, events);
            if (dataArrived || anySignalIs(Signal.PipelineSucceeded.class, events)) {
                awaitChores(progress, keysOf(events));
            }
            if (dataArrived) {
                ours.addAll(database.read(tables -> new OwnWork(tables.handle()).failedChecksAfter(lastSignal)));
            }
            List<String> keys = keysOf(ours);
            await(progress, work -> work.areSettled(keys));
            return database.read(tables -> tables.incidents().ofEvents(ours, Long.MAX_VALUE));
        } catch (JdbiException e) {
            if (!Database.isAway(e)) {
                throw e;
            }
            throw new OutsideFailureException("The service stopped, or its database is away" + AGAIN, e);
        }
    }

    /** Only for those that are due once the events are grouped, since a busy service always has more. */
    private void awaitChores(Progress progress, List<String> keys) throws InterruptedException {
        await(progress, work -> work.areGrouped(keys));
        List<Long> due = database.read(tables -> new OwnWork(tables.handle()).chores());
        await(progress, work -> Collections.disjoint(due, work.chores()));
    }

    private void await(Progress progress, Predicate<OwnWork> isDone) throws InterruptedException {
        progress.until(tables -> {
            if (service.hasStopped()) {
                throw new OutsideFailureException("The service stopped before it had finished" + AGAIN);
            }
            return isDone.test(new OwnWork(tables.handle()));
        });
    }

    private static boolean anySignalIs(Class<? extends Signal> kind, List<Event> events) {
        return events.stream().flatMap(event -> event.signals().stream()).anyMatch(kind::isInstance);
    }

    private static List<String> keysOf(List<Event> events) {
        return events.stream().map(Inbox::key).toList();
    }
}
