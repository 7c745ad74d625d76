package dev.pipewright.orchestrator.faults;

import dev.pipewright.events.kafka.Bus;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.orchestrator.endtoend.ScriptedModel;
import dev.pipewright.orchestrator.service.EmbeddedKafka;
import dev.pipewright.orchestrator.service.Ports;
import dev.pipewright.orchestrator.slack.SlackStandIn;
import dev.pipewright.orchestrator.standins.GitHubStandIn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** Pipewright's processes and all that they talk to. It serves one run after another, with whatever the last one left. */
final class Rig implements AutoCloseable {
    enum Layout {
        /** One process with its embedded servers. */
        SINGLE,
        /** The same, on a disk that can be filled. */
        SMALL_DISK,
        /** An orchestrator and two workers, on outside servers. */
        CLUSTER
    }

    final Layout layout;
    final Path folder;
    final Disk disk;
    final GitHubStandIn forge;
    final SlackStandIn slack = new SlackStandIn();
    /** The first answers HTTP. */
    final List<Node> nodes = new ArrayList<>();

    final AtomicInteger modelRefusals = new AtomicInteger();
    volatile boolean isModelDown;

    private final ScriptedModel model = new ScriptedModel(prompt -> answerAsTheModel());
    private final int kafkaPort = Ports.anyFree();
    private EmbeddedPostgres outsideDatabase;
    private EmbeddedKafka outsideKafka;
    private Connection connection;
    private Bus bus;

    Rig(Layout layout, Path folder) throws IOException {
        this.layout = layout;
        this.folder = Folders.create(folder).toRealPath();
        disk = layout == Layout.SMALL_DISK
                ? Disk.small(this.folder.resolve("disk"))
                : Disk.plain(this.folder.resolve("disk"));
        forge = new GitHubStandIn(Trouble.healthy(), folder.resolve("origin"));
    }

    void start() throws IOException {
        Map<String, String> settings = new HashMap<>(forge.settings());
        settings.putAll(slack.settings());
        settings.remove("PIPEWRIGHT_SLACK_APP_TOKEN");
        settings.putAll(model.environment("ollama"));
        settings.putAll(Map.of("PIPEWRIGHT_LEASE_SECONDS", "5", "PIPEWRIGHT_SQL_MEMORY_MB", "128"));
        if (layout == Layout.CLUSTER) {
            outsideDatabase = EmbeddedPostgres.start(postgresFolder());
            startKafka();
            settings.put("PIPEWRIGHT_KAFKA_BOOTSTRAP", outsideKafka.bootstrapServers());
            settings.put("PIPEWRIGHT_DATABASE_URL", databaseUrl());
            add("orchestrator", "orchestrator", settings);
            add("worker-1", "worker", settings);
            add("worker-2", "worker", settings);
        } else {
            settings.put("PIPEWRIGHT_KAFKA_PORT", "" + kafkaPort);
            add("service", "all", settings);
        }
        nodes.forEach(Node::awaitReady);
        bus = new Bus(Ports.LOOPBACK + ":" + kafkaPort);
    }

    private void add(String name, String role, Map<String, String> settings) throws IOException {
        Node node = new Node(folder.resolve(name), disk, role, forge.cloneUrl(), settings);
        nodes.add(node);
        node.launch();
    }

    private ScriptedModel.Step answerAsTheModel() {
        if (!isModelDown) {
            return ScriptedModel.say("I have nothing to add.");
        }
        modelRefusals.incrementAndGet();
        return ScriptedModel.refuse(503, "Service Unavailable");
    }

    Node front() {
        return nodes.get(0);
    }

    Bus bus() {
        return bus;
    }

    void stopKafka() {
        outsideKafka.close();
    }

    void startKafka() {
        outsideKafka = new EmbeddedKafka(folder.resolve("kafka"), kafkaPort);
    }

    void startOutsideDatabase() {
        Waiting.until("the outside database is back", outsideDatabase::revive);
    }

    ProcessHandle postmaster() throws IOException {
        return ProcessHandle.of(Long.parseLong(pidFile().get(0))).orElseThrow();
    }

    /** Its sessions too, so that none finishes what it had begun. */
    void killPostgres() throws IOException {
        ChildProcess.killTree(postmaster());
    }

    private Path postgresFolder() {
        return layout == Layout.CLUSTER
                ? folder.resolve("postgres")
                : front().data().resolve("postgres");
    }

    private List<String> pidFile() throws IOException {
        return Files.readAllLines(postgresFolder().resolve("data/postmaster.pid"));
    }

    private String databaseUrl() throws IOException {
        return "postgresql://pipewright:%s@%s:%s/postgres"
                .formatted(
                        Files.readString(postgresFolder().resolve("password")).strip(),
                        Ports.LOOPBACK,
                        pidFile().get(3).strip());
    }

    /** Fails while the database is away. */
    synchronized List<List<String>> rows(String query, String... values) throws IOException, SQLException {
        if (connection == null || !connection.isValid(5)) {
            connection = PostgresAddress.parse(databaseUrl()).connect();
        }
        try (PreparedStatement statement = connection.prepareStatement(query)) {
            for (int i = 0; i < values.length; i++) {
                statement.setString(i + 1, values[i]);
            }
            ResultSet result = statement.executeQuery();
            List<List<String>> rows = new ArrayList<>();
            while (result.next()) {
                List<String> row = new ArrayList<>();
                while (row.size() < result.getMetaData().getColumnCount()) {
                    row.add(String.valueOf(result.getString(row.size() + 1)));
                }
                rows.add(row);
            }
            return rows;
        }
    }

    /** Every process of Pipewright's. */
    void stop() throws InterruptedException {
        for (Node node : nodes) {
            node.close();
        }
        if (outsideDatabase != null) {
            outsideDatabase.close();
        }
    }

    @Override
    public void close() throws InterruptedException {
        try (disk;
                forge;
                slack;
                model;
                EmbeddedKafka kafka = outsideKafka;
                Bus sender = bus) {
            stop();
        }
    }
}
