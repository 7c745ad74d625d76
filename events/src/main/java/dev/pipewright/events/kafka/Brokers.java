package dev.pipewright.events.kafka;

import dev.pipewright.events.errors.Secrets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;

/** Where a Kafka cluster is, and how to sign in. {@code security} holds the clients' TLS and SASL settings, by Kafka's names. */
public record Brokers(String address, Map<String, String> security) {
    public Brokers {
        security = Map.copyOf(security);
    }

    /** What every client starts from. */
    public Map<String, Object> clientSettings() {
        Map<String, Object> settings = new HashMap<>(security);
        settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, address);
        settings.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
        return settings;
    }

    /** A client that cannot start says why only in its causes. */
    public static String explain(Throwable failure) {
        return Secrets.redact(Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .map(Throwable::getMessage)
                .filter(Objects::nonNull)
                .distinct()
                .limit(4)
                .collect(Collectors.joining(": ")));
    }

    /** Leaves out the settings, which hold secrets. */
    @Override
    public String toString() {
        return address;
    }
}
