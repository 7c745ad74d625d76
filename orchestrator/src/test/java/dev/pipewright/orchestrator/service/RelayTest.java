package dev.pipewright.orchestrator.service;

import static dev.pipewright.orchestrator.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.storage.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelayTest {
    @Test
    void aRecordThatIsTooLargeForTheBrokerHoldsUpNoOther(@TempDir Path folder) {
        TestDatabase.empty();
        TestDatabase.DATABASE.change(tables -> Stream.of(
                        Message.ofText(Topics.DEAD_LETTERS, "", "for another relay"),
                        Message.ofText(Topics.NOTIFICATIONS, "", "first"),
                        Message.ofText(Topics.NOTIFICATIONS, "", "x".repeat(200_000)),
                        Message.ofText(Topics.NOTIFICATIONS, "", "last"))
                .forEach(tables.outbox()::add));
        List<String> topics = List.of(Topics.NOTIFICATIONS);
        List<String> received = new CopyOnWriteArrayList<>();

        try (EmbeddedKafka kafka = new EmbeddedKafka(
                        folder, Ports.anyFree(), settings -> settings.put("message.max.bytes", "100000"));
                Bus bus = new Bus(kafka.bootstrapServers());
                Subscription reader = bus.subscribe(
                        topics,
                        "reader",
                        deliveries -> deliveries.forEach(
                                delivery -> received.add(delivery.message().text())))) {
            new Relay(TestDatabase.DATABASE, bus, topics).sendWaiting();

            await().until(() -> received.size() >= 2 || reader.hasDied());
        }

        assertThat(received).containsExactly("first", "last");
        assertThat(TestDatabase.texts("select topic from outbox")).containsExactly(Topics.DEAD_LETTERS);
        assertThat(TestDatabase.texts("select what from audit"))
                .singleElement()
                .asString()
                .contains("200000 bytes", Topics.NOTIFICATIONS);
    }
}
