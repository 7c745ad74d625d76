package dev.pipewright.orchestrator.intake;

import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.telemetry.Meters;

/** The signals that are accepted but in no incident yet, on all nodes together. Intake stops at {@code limit}. */
public record Backlog(Database database, int limit) {
    /** Signals are grouped in order, so the span of their ids counts them without reading them. */
    public long size() {
        return database.read(tables -> tables.handle()
                .select("select coalesce(max(id) - min(id) + 1, 0) from signals where not grouped")
                .mapTo(Long.class)
                .one());
    }

    public boolean hasRoom() {
        return size() < limit;
    }

    public void requireRoom() {
        if (!hasRoom()) {
            Meters.refusedForOverload();
            throw new OverloadException("Too many events are waiting to be grouped (PIPEWRIGHT_BACKLOG is " + limit
                    + "); nothing was stored, so send this again");
        }
    }
}
