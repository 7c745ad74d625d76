package dev.pipewright.orchestrator.service;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.decode.Events;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.function.Consumer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Exit;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.slf4j.LoggerFactory;

/** A real single-node Kafka in this process, on loopback. */
public final class EmbeddedKafka implements AutoCloseable {
    private static final int NODE = 1;
    private static final int OUTSIDE_FAILURE = 3;

    private final KafkaRaftServer server;
    private final String address;

    public EmbeddedKafka(Path folder, int port) {
        this(folder, port, settings -> {});
    }

    /** {@code adjust} may change the broker's settings before it starts. */
    public EmbeddedKafka(Path folder, int port, Consumer<Properties> adjust) {
        address = Ports.LOOPBACK + ":" + port;
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(folder);
        }
        KafkaSegments.dropFailedWrites(folder);
        Properties settings = settings(folder, Ports.LOOPBACK + ":" + Ports.anyFree());
        adjust.accept(settings);
        server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
        try {
            server.startup();
        } catch (RuntimeException e) {
            throw new OutsideFailureException(
                    "Cannot start Kafka on " + address + ": "
                            + requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
    }

    /** A broker that cannot write ends its whole process, and would do so without a word. */
    static void explainHalts(Path dataFolder) {
        Exit.setHaltProcedure((code, message) -> {
            LoggerFactory.getLogger(EmbeddedKafka.class)
                    .error(
                            "The embedded Kafka cannot go on, so Pipewright stops. {} has {} MB free. Make room if that is the cause, and start again: nothing that was accepted is lost.",
                            dataFolder,
                            dataFolder.toFile().getUsableSpace() >> 20);
            Runtime.getRuntime().halt(OUTSIDE_FAILURE);
        });
    }

    public String bootstrapServers() {
        return address;
    }

    private Properties settings(Path folder, String controller) {
        Properties settings = new Properties();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", NODE);
        settings.put("log.dirs", folder.toString());
        settings.put("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller);
        settings.put("advertised.listeners", "PLAINTEXT://" + address);
        settings.put("controller.listener.names", "CONTROLLER");
        settings.put("controller.quorum.voters", NODE + "@" + controller);
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("offsets.topic.replication.factor", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        // With no replica, the disk is the only safe place for an acknowledged event.
        settings.put("log.flush.interval.messages", "1");
        settings.put("message.max.bytes", Integer.toString(Events.MAX_BYTES));
        // A lone node has nobody to wait for.
        settings.put("group.initial.rebalance.delay.ms", "0");
        // Unless it signs off, its next start is taken for a twin until the session has run out.
        settings.put("controlled.shutdown.enable", "true");
        settings.put("broker.heartbeat.interval.ms", "200");
        settings.put("broker.session.timeout.ms", "9000");
        settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20));
        settings.put("log.index.size.max.bytes", Integer.toString(1 << 20));
        settings.put("num.network.threads", "1");
        settings.put("num.io.threads", "2");
        settings.put("background.threads", "2");
        return settings;
    }

    private static void format(Path folder) {
        Folders.delete(folder);
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                    .setNodeId(NODE)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setControllerListenerName("CONTROLLER")
                    .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                    .addDirectory(folder.toString())
                    .setMetadataLogDirectory(folder.toString())
                    .run();
        } catch (Exception e) {
            throw new OutsideFailureException("Cannot prepare Kafka's folder " + folder + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
