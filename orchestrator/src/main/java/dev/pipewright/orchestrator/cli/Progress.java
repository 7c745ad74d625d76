package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.Audit;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.PauseSwitch;
import dev.pipewright.orchestrator.storage.Tables;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import org.jdbi.v3.core.JdbiException;

/** Follows the audit trail and shows each step as it happens. */
final class Progress {
    private static final long POLL_MILLIS = 50;

    private final Database database;
    private final Output output;
    private final AuditCursor cursor;

    Progress(Service service, Output output) {
        this(service.database(), service.auditStart(), output);
    }

    Progress(Database database, long afterEntry, Output output) {
        this.database = database;
        this.output = output;
        this.cursor = new AuditCursor(afterEntry);
    }

    void until(Predicate<Tables> isDone) throws InterruptedException {
        while (!database.read(isDone::test)) {
            showNew();
            refuseToOutwaitAPause();
            Thread.sleep(POLL_MILLIS);
        }
        showNew();
    }

    /** Until the process is stopped. An outage of the database is the service's to report and to outlast. */
    void forever() throws InterruptedException {
        while (!Thread.currentThread().isInterrupted()) {
            try {
                showNew();
            } catch (JdbiException unreachable) {
                Thread.sleep(POLL_MILLIS * 20);
            }
            Thread.sleep(POLL_MILLIS * 5);
        }
    }

    private void refuseToOutwaitAPause() {
        PauseSwitch.State pause = database.read(tables -> tables.pauseSwitch().state());
        if (pause.paused()) {
            throw new BadInputException(
                    pause.describe() + " The work is stored; run 'pipewright resume', and then this command again");
        }
    }

    private void showNew() {
        List<Audit.Entry> entries = database.read(tables -> tables.audit().after(cursor.position()));
        cursor.unshown(entries, Instant.now()).forEach(output::progress);
    }
}
