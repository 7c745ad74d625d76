package dev.pipewright.events.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds a topic to a handler, at least once: offsets are committed after it returns, and a batch on which it throws
 * comes again. Handlers must be quick, and must deal with a bad message themselves.
 */
public final class Subscription implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final long PAUSE_AFTER_FAILURE_MILLIS = 2_000;

    /** {@code position} is {@code topic/partition/offset}. */
    public record Delivery(Message message, String position) {}

    private final KafkaConsumer<String, byte[]> consumer;
    private final Thread thread;
    private final CountDownLatch closing = new CountDownLatch(1);

    Subscription(
            Map<String, Object> connection,
            List<String> topics,
            String member,
            BooleanSupplier hasRoom,
            Consumer<List<Delivery>> handler) {
        Map<String, Object> settings = new HashMap<>(connection);
        settings.put(ConsumerConfig.GROUP_ID_CONFIG, topics.get(0));
        // Others' topics are theirs to create, and are noticed soon after they appear.
        settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        settings.put(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 10_000);
        settings.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, member);
        // How long a dead node's partitions wait for another.
        settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 15_000);
        settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        settings.put(ConsumerConfig.RETRY_BACKOFF_MAX_MS_CONFIG, 250);
        consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new ByteArrayDeserializer());
        consumer.subscribe(topics);
        thread = new Thread(() -> consume(hasRoom, handler), topics.get(0));
        thread.setDaemon(true);
        thread.start();
    }

    private void consume(BooleanSupplier hasRoom, Consumer<List<Delivery>> handler) {
        try {
            while (closing.getCount() > 0) {
                try {
                    if (hasRoom.getAsBoolean()) {
                        consumer.resume(consumer.paused());
                    } else {
                        consumer.pause(consumer.assignment());
                    }
                    deliver(consumer.poll(POLL), handler);
                } catch (WakeupException closed) {
                    return;
                } catch (FencedInstanceIdException e) {
                    // Kafka lets a fenced consumer read no more. Its end shows in the service's health.
                    LOG.error(
                            "Reading {} has stopped: another process has joined under this node's id.",
                            thread.getName());
                    return;
                } catch (RuntimeException | VirtualMachineError e) {
                    LOG.warn("Reading {} failed and will be tried again: {}", thread.getName(), e.toString());
                    closing.await(PAUSE_AFTER_FAILURE_MILLIS, TimeUnit.MILLISECONDS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ofMillis(200)));
        }
    }

    private void deliver(ConsumerRecords<String, byte[]> records, Consumer<List<Delivery>> handler) {
        if (records.isEmpty()) {
            return;
        }
        List<Delivery> batch = new ArrayList<>();
        records.forEach(record -> batch.add(delivery(record)));
        try {
            handler.accept(batch);
        } catch (RuntimeException | VirtualMachineError e) {
            records.partitions()
                    .forEach(partition -> consumer.seek(
                            partition, records.records(partition).get(0).offset()));
            throw e;
        }
        try {
            consumer.commitSync();
        } catch (RebalanceInProgressException | CommitFailedException partitionsAreMoving) {
            // The next poll rejoins the group, and whoever gets these partitions reads the batch again.
        }
    }

    private static Delivery delivery(ConsumerRecord<String, byte[]> record) {
        Map<String, String> headers = new HashMap<>();
        record.headers()
                .forEach(header ->
                        headers.put(header.key(), header.value() == null ? "" : new String(header.value(), UTF_8)));
        Message message = new Message(
                record.topic(),
                requireNonNullElse(record.key(), ""),
                requireNonNullElse(record.value(), new byte[0]),
                headers);
        return new Delivery(message, record.topic() + "/" + record.partition() + "/" + record.offset());
    }

    /** Whether its thread has ended though nobody stopped it. */
    public boolean hasDied() {
        return !thread.isAlive() && closing.getCount() > 0;
    }

    /** Asks it to stop without waiting, so that several can stop side by side. */
    public void stop() {
        closing.countDown();
        consumer.wakeup();
    }

    @Override
    public void close() {
        stop();
        try {
            thread.join(5_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
