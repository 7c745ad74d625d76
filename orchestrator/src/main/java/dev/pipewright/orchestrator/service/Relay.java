package dev.pipewright.orchestrator.service;

import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.orchestrator.storage.Database;
import java.time.Duration;
import java.util.List;

/** Carries what transactions left in the outbox for some topics to Kafka. A topic that refuses holds up no other relay. */
record Relay(Database database, Bus bus, List<String> topics) {
    void sendWaiting() {
        while (!isIdle()) {
            database.change(tables -> {
                for (Message tooLarge : bus.sendWhatFits(tables.outbox().take(topics))) {
                    tables.audit()
                            .record(
                                    null,
                                    "orchestrator",
                                    "A record of %d bytes was not sent: it is larger than Kafka allows on %s."
                                            .formatted(tooLarge.value().length, tooLarge.topic()));
                }
            });
        }
    }

    boolean isIdle() {
        return database.read(tables -> tables.outbox().isEmpty(topics));
    }

    /** The database is the truth: what has waited this long, Kafka or a dead worker may have lost. */
    void announceAgain(Duration age) {
        database.change(tables -> {
            tables.tasks().announceUnheld(age);
            tables.forgeEvents().announceOverdue(age);
        });
    }
}
