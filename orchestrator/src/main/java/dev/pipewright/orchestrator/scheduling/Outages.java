package dev.pipewright.orchestrator.scheduling;

import dev.pipewright.integrations.OutageException;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Tasks;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.JdbiException;

/** Lets tasks wait while the git server or the database is away or the disk is full, since none of that is an incident's fault. */
public final class Outages {
    private static final long LEAST_FREE_BYTES = 16 << 20;

    private final Database database;
    private final Jobs jobs;
    private final Path disk;
    private final Duration patience;
    private final InstantSource clock;
    private final Map<Long, Instant> waitingSince = new ConcurrentHashMap<>();

    /** A task that has waited for {@code patience} fails. */
    public Outages(Database database, Jobs jobs, Path disk, Duration patience) {
        this(database, jobs, disk, patience, InstantSource.system());
    }

    Outages(Database database, Jobs jobs, Path disk, Duration patience, InstantSource clock) {
        this.database = database;
        this.jobs = jobs;
        this.disk = disk;
        this.patience = patience;
        this.clock = clock;
    }

    /** A replay without room would fail, and the pipeline get the blame. */
    void requireRoom() {
        if (!patience.isZero() && isFull()) {
            throw new OutageException("The disk of " + disk + " is full");
        }
    }

    /** Whether the task is to be tried again when its lease ends, without counting as interrupted. */
    boolean putOff(Claim claim, Tasks.Lease lease, Throwable failure) {
        if (patience.isZero()
                || !(staysFullWithout(claim) || failure instanceof OutageException || Database.isAway(failure))) {
            return false;
        }
        Instant now = clock.instant();
        waitingSince
                .values()
                .removeIf(since -> since.plus(patience.multipliedBy(2)).isBefore(now));
        Instant since = waitingSince.putIfAbsent(claim.id(), now);
        if (since != null && since.plus(patience).isBefore(now)) {
            return false;
        }
        try {
            database.change(tables -> {
                if (tables.tasks().putOff(claim, lease) && since == null) {
                    tables.audit()
                            .record(
                                    claim.incident(),
                                    "orchestrator",
                                    "Waiting for an outage to end. " + describe(failure));
                }
            });
        } catch (JdbiException stillAway) {
            // The lease ends by itself.
        }
        return true;
    }

    /** A task that fills the disk by itself would do so again. */
    private boolean staysFullWithout(Claim claim) {
        if (isFull()) {
            jobs.release(claim);
        }
        return isFull();
    }

    /** Any other failure's words may quote rows. */
    private String describe(Throwable failure) {
        if (failure instanceof OutageException) {
            return Words.oneLine(String.valueOf(failure.getMessage()));
        }
        return isFull() ? "The disk is full" : "The database was away";
    }

    private boolean isFull() {
        return disk.toFile().getUsableSpace() < LEAST_FREE_BYTES;
    }
}
