package dev.pipewright.events.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Asks the brokers how they and our consumer groups stand. A question that gets no answer within seconds throws. */
public final class ClusterView implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 5_000;

    private final Admin admin;

    ClusterView(Map<String, Object> connection) {
        Map<String, Object> settings = new HashMap<>(connection);
        settings.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
        settings.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
        admin = Admin.create(settings);
    }

    public void requireAnswer() {
        Bus.await(admin.describeCluster().nodes());
    }

    /** For the topics of one subscription: how many records its group has yet to read. A topic that does not exist has none. */
    public Map<String, Long> lag(List<String> topics) {
        Set<String> existing = Bus.await(admin.listTopics().names());
        List<TopicPartition> partitions = Bus.await(admin.describeTopics(
                                topics.stream().filter(existing::contains).toList())
                        .allTopicNames())
                .values()
                .stream()
                .flatMap(topic -> topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition())))
                .toList();
        Map<TopicPartition, OffsetAndMetadata> committed =
                Bus.await(admin.listConsumerGroupOffsets(topics.get(0)).partitionsToOffsetAndMetadata());
        Map<TopicPartition, ListOffsetsResultInfo> starts = offsets(partitions, OffsetSpec.earliest());
        Map<String, Long> lag = new TreeMap<>();
        topics.forEach(topic -> lag.put(topic, 0L));
        offsets(partitions, OffsetSpec.latest()).forEach((partition, end) -> {
            OffsetAndMetadata read = committed.get(partition);
            long next = Math.max(
                    read == null ? 0 : read.offset(),
                    requireNonNull(starts.get(partition)).offset());
            lag.merge(partition.topic(), Math.max(0, end.offset() - next), Long::sum);
        });
        return lag;
    }

    private Map<TopicPartition, ListOffsetsResultInfo> offsets(List<TopicPartition> partitions, OffsetSpec which) {
        return Bus.await(admin.listOffsets(
                        partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> which)),
                        new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                .all());
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
