package dev.pipewright.orchestrator.service;

import dev.pipewright.events.kafka.Bus;
import dev.pipewright.orchestrator.storage.Database;
import java.time.Duration;

/** Carries what transactions left in the outbox to Kafka. */
record Relay(Database database, Bus bus) {
    void sendWaiting() {
        while (!isIdle()) {
            database.change(tables -> bus.send(tables.outbox().take()));
        }
    }

    boolean isIdle() {
        return database.read(tables -> tables.outbox().isEmpty());
    }

    /** The database is the truth: what has waited this long, Kafka or a dead worker may have lost. */
    void announceAgain(Duration age) {
        database.change(tables -> {
            tables.tasks().announceUnheld(age);
            tables.forgeEvents().announceOverdue(age);
        });
    }
}
