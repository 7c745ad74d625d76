package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.events.kafka.Brokers;
import dev.pipewright.events.kafka.Bus;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.storage.Database;
import io.smallrye.mutiny.CompositeException;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Kafka and PostgreSQL: embedded in the data folder, unless the settings name outside ones. */
record Servers(Database database, Bus bus, String kafkaAddress) {
    private static final int USUAL_KAFKA_PORT = 9092;
    private static final int MAX_PORT = 65_535;
    private static final int PARTITIONS = 12;
    private static final Duration WATCH = Duration.ofSeconds(1);
    private static final Logger LOG = LoggerFactory.getLogger(Servers.class);

    /** Side by side, since each takes seconds. Only a service that others send to asks for Kafka's usual port. */
    static Servers start(DataFolder data, Map<String, String> environment, boolean forSenders, Resources resources) {
        Uni<Database> database = Uni.createFrom().item(() -> resources.add(database(data, environment, resources)));
        Uni<Servers> both = Uni.combine()
                .all()
                .unis(
                        inBackground(database),
                        inBackground(Uni.createFrom()
                                .item(() -> kafka(data, environment, forSenders, resources))
                                .map(address -> Map.entry(address, resources.add(connect(address, environment))))))
                .collectFailures()
                .with((stored, kafka) -> new Servers(stored, kafka.getValue(), kafka.getKey()));
        return both.onFailure(CompositeException.class)
                .transform(failure -> failure.getCauses().get(0))
                .await()
                .indefinitely();
    }

    private static <T> Uni<T> inBackground(Uni<T> work) {
        return work.runSubscriptionOn(task -> new Thread(task, "start").start());
    }

    private static Database database(DataFolder data, Map<String, String> environment, Resources resources) {
        Optional<String> outside = Setting.PIPEWRIGHT_DATABASE_URL.in(environment);
        if (outside.isEmpty()) {
            EmbeddedPostgres postgres = resources.add(EmbeddedPostgres.start(data.resolve("postgres")));
            resources.add(new Routine("Keeping PostgreSQL up", WATCH, () -> revive(postgres)));
            Properties login = new Properties();
            login.setProperty("user", postgres.user());
            login.setProperty("password", postgres.password());
            return new Database(postgres.jdbcUrl(), login);
        }
        return outsideDatabase(PostgresAddress.parse(outside.get()));
    }

    private static void revive(EmbeddedPostgres postgres) {
        if (postgres.revive()) {
            LOG.warn("The embedded PostgreSQL had died, and was started again.");
        }
    }

    static Database outsideDatabase(PostgresAddress address) {
        try {
            return new Database(address.jdbcUrl(), address.properties());
        } catch (RuntimeException e) {
            throw new OutsideFailureException(
                    "Cannot use the database in " + Setting.PIPEWRIGHT_DATABASE_URL + ": "
                            + Secrets.redact(String.valueOf(e.getMessage())),
                    e);
        }
    }

    private static String kafka(
            DataFolder data, Map<String, String> environment, boolean forSenders, Resources resources) {
        return Setting.PIPEWRIGHT_KAFKA_BOOTSTRAP.in(environment).orElseGet(() -> {
            Optional<Integer> chosen = Setting.PIPEWRIGHT_KAFKA_PORT.numberIn(environment, MAX_PORT);
            if (chosen.isPresent() && !Ports.isFree(Ports.LOOPBACK, chosen.get())) {
                throw new BadInputException(
                        "Port " + chosen.get() + ", named in " + Setting.PIPEWRIGHT_KAFKA_PORT + ", is in use");
            }
            int port = chosen.orElseGet(() ->
                    forSenders && Ports.isFree(Ports.LOOPBACK, USUAL_KAFKA_PORT) ? USUAL_KAFKA_PORT : Ports.anyFree());
            EmbeddedKafka.explainHalts(data.resolve(""));
            return resources.add(new EmbeddedKafka(data.resolve("kafka"), port)).bootstrapServers();
        });
    }

    private static Bus connect(String address, Map<String, String> environment) {
        Brokers brokers = new Brokers(address, KafkaSecurity.in(environment));
        // The embedded broker has one reader, and every partition would cost it files.
        Optional<Integer> partitions =
                Setting.PIPEWRIGHT_KAFKA_BOOTSTRAP.in(environment).map(outside -> PARTITIONS);
        try {
            return new Bus(brokers, partitions);
        } catch (RuntimeException e) {
            throw new OutsideFailureException("Cannot use Kafka at " + address + ": " + Brokers.explain(e), e);
        }
    }
}
