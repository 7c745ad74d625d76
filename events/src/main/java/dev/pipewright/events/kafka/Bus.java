package dev.pipewright.events.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Our connection to one Kafka cluster. */
public final class Bus implements AutoCloseable {
    private static final int CONNECT_TIMEOUT_MILLIS = 20_000;
    private static final int DELIVERY_TIMEOUT_MILLIS = 30_000;
    private static final int BATCH_BYTES = 16_384;

    private final Map<String, Object> connection;
    private final KafkaProducer<String, byte[]> producer;

    /** For a cluster without TLS or SASL. Creates the topics that are missing, with its default partitions and replicas. */
    public Bus(String bootstrapServers) {
        this(new Brokers(bootstrapServers, Map.of()), Optional.empty());
    }

    /** {@code partitions} is for the topics of tasks and of forge events, if they are missing. Nodes share them out. */
    public Bus(Brokers brokers, Optional<Integer> partitions) {
        connection = brokers.clientSettings();
        createTopics(partitions);
        Map<String, Object> settings = new HashMap<>(connection);
        settings.put(ProducerConfig.LINGER_MS_CONFIG, 0);
        settings.put(ProducerConfig.BATCH_SIZE_CONFIG, BATCH_BYTES);
        // A sender waits inside a transaction, which the database ends after a minute.
        settings.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, CONNECT_TIMEOUT_MILLIS);
        settings.put(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, DELIVERY_TIMEOUT_MILLIS);
        producer = new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer());
    }

    private void createTopics(Optional<Integer> partitions) {
        Admin admin = Admin.create(connection);
        try {
            Set<String> existing = await(admin.listTopics(new ListTopicsOptions().timeoutMs(CONNECT_TIMEOUT_MILLIS))
                    .names());
            await(admin.createTopics(Topics.ALL.stream()
                            .filter(topic -> !existing.contains(topic))
                            .map(topic -> new NewTopic(
                                    topic,
                                    partitions.filter(
                                            count -> topic.equals(Topics.TASKS) || topic.equals(Topics.FORGE_EVENTS)),
                                    Optional.empty()))
                            .toList())
                    .all());
        } catch (KafkaException e) {
            // Another node may be starting at the same moment.
            if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    /** The caller closes it. */
    public ClusterView view() {
        return new ClusterView(connection);
    }

    /** Returns once the cluster has them all. */
    public void send(List<Message> messages) {
        if (!sendWhatFits(messages).isEmpty()) {
            throw new RecordTooLargeException("A record is larger than the cluster allows");
        }
    }

    /** As {@link #send}, but gives back those that are too large for the cluster, since no retry would help them. */
    public List<Message> sendWhatFits(List<Message> messages) {
        List<Future<RecordMetadata>> answers = new ArrayList<>();
        for (Message message : messages) {
            ProducerRecord<String, byte[]> record =
                    new ProducerRecord<>(message.topic(), message.key(), message.value());
            message.headers().forEach((name, value) -> record.headers().add(name, value.getBytes(UTF_8)));
            Future<RecordMetadata> answer = producer.send(record);
            // After a failure for want of its topic, each of the rest would wait as long again. And if a small record
            // joined one that is too large, the producer would split their batch for ever.
            if (answer.isDone() || fillsABatch(record)) {
                fitted(answer);
            }
            answers.add(answer);
        }
        return IntStream.range(0, messages.size())
                .filter(i -> !fitted(answers.get(i)))
                .mapToObj(messages::get)
                .toList();
    }

    private static boolean fillsABatch(ProducerRecord<String, byte[]> record) {
        return record.value().length
                        + Stream.of(record.headers().toArray())
                                .mapToInt(header -> header.value().length)
                                .sum()
                > BATCH_BYTES;
    }

    private static boolean fitted(Future<RecordMetadata> answer) {
        try {
            await(answer);
            return true;
        } catch (KafkaException e) {
            if (e.getCause() instanceof RecordTooLargeException) {
                return false;
            }
            throw e;
        }
    }

    /** The group is named after the first topic. {@code member} names this process's place in the group, so that after a crash it takes over at once. */
    public Subscription subscribe(List<String> topics, String member, Consumer<List<Subscription.Delivery>> handler) {
        return subscribe(topics, member, () -> true, handler);
    }

    /** While there is no room, records wait in Kafka and the member keeps its partitions. */
    public Subscription subscribe(
            List<String> topics,
            String member,
            BooleanSupplier hasRoom,
            Consumer<List<Subscription.Delivery>> handler) {
        return new Subscription(connection, topics, member, hasRoom, handler);
    }

    static <T> T await(Future<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw new KafkaException(requireNonNullElse(e.getCause(), e).getMessage(), e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException("Interrupted while waiting for Kafka", e);
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(2));
    }
}
