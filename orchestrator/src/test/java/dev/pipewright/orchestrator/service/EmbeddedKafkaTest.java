package dev.pipewright.orchestrator.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.kafka.Bus;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.Patience;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.FileRecords;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedKafkaTest {
    private static final TopicPartition SIGNALS = new TopicPartition(Topics.SIGNALS, 0);

    @TempDir
    Path folder;

    @Test
    void groupsAndEventsOutliveTheRepeatedOffsetsThatAFullDiskLeaves() throws IOException {
        try (EmbeddedKafka kafka = new EmbeddedKafka(folder, Ports.anyFree());
                Bus bus = new Bus(kafka.bootstrapServers());
                KafkaConsumer<String, String> reader = reader(kafka)) {
            for (String text : List.of("read", "refused", "accepted")) {
                bus.send(List.of(Message.ofText(Topics.SIGNALS, "", text)));
                reader.commitSync(Map.of(SIGNALS, new OffsetAndMetadata(1)));
            }
        }
        giveTheLastBatchTheOffsetOfTheOneBefore(SIGNALS.toString());
        giveTheLastBatchTheOffsetOfTheOneBefore("__consumer_offsets-0");
        Files.delete(folder.resolve(".kafka_cleanshutdown"));

        try (EmbeddedKafka kafka = new EmbeddedKafka(folder, Ports.anyFree());
                KafkaConsumer<String, String> reader = reader(kafka)) {
            reader.assign(List.of(SIGNALS));

            assertThat(reader.poll(Patience.LIMIT))
                    .extracting(ConsumerRecord::value)
                    .containsExactly("accepted");
        }
    }

    private static KafkaConsumer<String, String> reader(EmbeddedKafka kafka) {
        return new KafkaConsumer<>(
                Map.of(
                        "bootstrap.servers",
                        kafka.bootstrapServers(),
                        "group.id",
                        "reader",
                        "enable.auto.commit",
                        "false"),
                new StringDeserializer(),
                new StringDeserializer());
    }

    /** A batch begins with its offset, which its checksum leaves out. */
    private void giveTheLastBatchTheOffsetOfTheOneBefore(String partition) throws IOException {
        try (FileRecords log = FileRecords.open(
                folder.resolve(partition).resolve("0".repeat(20) + ".log").toFile())) {
            var batches =
                    StreamSupport.stream(log.batches().spliterator(), false).toList();
            long offset = batches.get(batches.size() - 2).baseOffset();
            log.channel()
                    .write(
                            ByteBuffer.allocate(Long.BYTES).putLong(0, offset),
                            batches.get(batches.size() - 1).position());
        }
    }
}
