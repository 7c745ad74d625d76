package dev.pipewright.orchestrator.monitoring;

import dev.pipewright.events.kafka.ClusterView;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Nodes;
import dev.pipewright.orchestrator.storage.Vitals;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How the things stand that one node needs, and those that it can do without. */
public final class Health {
    /** How often each probe is to look. */
    public static final Duration INTERVAL = Duration.ofSeconds(2);

    private final Database database;
    private final @Nullable Duration nodeSilence;
    private final Probe databaseProbe;
    private final Probe kafkaProbe;
    private final Probe diskProbe;
    private volatile Map<String, Boolean> others = Map.of();
    private volatile boolean paused;

    /** {@code nodeSilence} is after how long another node counts as dead, and null where there can be none. */
    public Health(Database database, ClusterView kafka, DataDisk disk, @Nullable Duration nodeSilence) {
        this.database = database;
        this.nodeSilence = nodeSilence;
        databaseProbe = new Probe("database", "PostgreSQL does not answer", this::readDatabase, Clock.systemUTC());
        kafkaProbe = new Probe("kafka", "Kafka does not answer", kafka::requireAnswer, Clock.systemUTC());
        diskProbe = new Probe(
                "disk", "The data folder's disk is full or cannot be written", disk::requireRoom, Clock.systemUTC());
    }

    /** The node is ready while all of these are up. */
    public List<Probe> probes() {
        return List.of(databaseProbe, kafkaProbe, diskProbe);
    }

    public Probe database() {
        return databaseProbe;
    }

    public Probe kafka() {
        return kafkaProbe;
    }

    public Probe disk() {
        return diskProbe;
    }

    /** By name, whether each is free of trouble. Nothing is known of them while the database is away. */
    public Map<String, Boolean> others() {
        return databaseProbe.isUp() ? others : Map.of();
    }

    public boolean isPaused() {
        return paused;
    }

    private void readDatabase() {
        others = database.read(tables -> {
            Vitals vitals = new Vitals(tables.handle());
            Map<String, Boolean> well = new TreeMap<>(Map.of(
                    "forge",
                    !vitals.forgeIsFailing(),
                    "slack",
                    !vitals.slackIsFailing(),
                    "model",
                    !vitals.modelIsFailing()));
            if (nodeSilence != null) {
                List<String> roles = new Nodes(tables.handle())
                        .alive(nodeSilence).stream().map(Nodes.Node::role).toList();
                List.of("worker", "orchestrator")
                        .forEach(role -> well.put(role + "s", roles.contains(role) || roles.contains("all")));
            }
            paused = tables.pauseSwitch().state().paused();
            return well;
        });
    }
}
