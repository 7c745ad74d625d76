package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.service.EmbeddedKafka;
import dev.pipewright.orchestrator.service.Ports;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;

/** A real broker with a second listener, which wants TLS and a password. The test itself uses the plain one. */
final class SecuredKafka implements AutoCloseable {
    static final String PASSWORD = "kafka-pass-4711";
    private static final String MODULE = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static final String STORE_PASSWORD = "store-pass-4711";

    private final String address = Ports.LOOPBACK + ":" + Ports.anyFree();
    private final String store;
    private final EmbeddedKafka broker;

    SecuredKafka(Path folder) {
        store = Folders.create(folder).resolve("broker.p12").toString();
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Shell.run(
                        folder,
                        keytool,
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=broker",
                        "-ext",
                        "SAN=ip:" + Ports.LOOPBACK,
                        "-keystore",
                        store,
                        "-storepass",
                        STORE_PASSWORD)
                .succeeded();
        broker = new EmbeddedKafka(folder.resolve("logs"), Ports.anyFree(), settings -> {
            List.of("listeners", "advertised.listeners")
                    .forEach(key -> settings.put(key, settings.get(key) + ",SASL_SSL://" + address));
            settings.put(
                    "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL");
            settings.put("sasl.enabled.mechanisms", "PLAIN");
            settings.put(
                    "listener.name.sasl_ssl.plain.sasl.jaas.config", MODULE + "user_pipewright=\"" + PASSWORD + "\";");
            settings.put("ssl.keystore.location", store);
            settings.put("ssl.keystore.password", STORE_PASSWORD);
        });
        awaitTheFirstSignIn();
    }

    /** It loads all of TLS at both ends, which on a busy machine takes longer than the doctor waits. */
    private void awaitTheFirstSignIn() {
        Map<String, Object> client = new HashMap<>(Map.of("bootstrap.servers", address));
        settings(PASSWORD)
                .forEach((name, value) -> client.put(
                        name.replace("PIPEWRIGHT_KAFKA_", "").replace('_', '.').toLowerCase(Locale.ROOT), value));
        try (Admin admin = Admin.create(client)) {
            assertThat(admin.listTopics().names()).succeedsWithin(Duration.ofMinutes(2));
        }
    }

    String plainAddress() {
        return broker.bootstrapServers();
    }

    Map<String, String> settings(String password) {
        return Map.of(
                "PIPEWRIGHT_KAFKA_BOOTSTRAP",
                address,
                "PIPEWRIGHT_KAFKA_SECURITY_PROTOCOL",
                "SASL_SSL",
                "PIPEWRIGHT_KAFKA_SASL_MECHANISM",
                "PLAIN",
                "PIPEWRIGHT_KAFKA_SASL_JAAS_CONFIG",
                MODULE + "username=\"pipewright\" password=\"" + password + "\";",
                "PIPEWRIGHT_KAFKA_SSL_TRUSTSTORE_LOCATION",
                store,
                "PIPEWRIGHT_KAFKA_SSL_TRUSTSTORE_PASSWORD",
                STORE_PASSWORD);
    }

    @Override
    public void close() {
        broker.close();
    }
}
