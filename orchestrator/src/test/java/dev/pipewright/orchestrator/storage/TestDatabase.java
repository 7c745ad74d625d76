package dev.pipewright.orchestrator.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.tasks.Retries;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.workflow.Heard;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** One real PostgreSQL for the tests of a JVM, reached as an outside one is. */
public final class TestDatabase {
    private static final EmbeddedPostgres SERVER = start();

    public static final String URL =
            "postgresql://%s:%s@127.0.0.1:%d/postgres".formatted(SERVER.user(), SERVER.password(), SERVER.port());
    public static final PostgresAddress ADDRESS = PostgresAddress.parse(URL);
    public static final Database DATABASE = new Database(ADDRESS.jdbcUrl(), ADDRESS.properties());

    private TestDatabase() {}

    private static EmbeddedPostgres start() {
        Path folder = Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")), "database");
        assertThat(folder.toFile().setExecutable(true, false)).isTrue();
        EmbeddedPostgres server = EmbeddedPostgres.startDisposable(folder.resolve("postgres"));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            server.close();
            Folders.delete(folder);
        }));
        return server;
    }

    /** Every table, since any other class may have used the database before. */
    public static void empty() {
        List<String> tables = texts(
                "select tablename from pg_tables where schemaname = 'public' and tablename <> 'flyway_schema_history'");
        execute("truncate " + String.join(", ", tables) + " restart identity");
    }

    public static void execute(String sql) {
        DATABASE.change(tables -> tables.handle().execute(sql));
    }

    public static List<String> texts(String query) {
        return DATABASE.read(
                tables -> tables.handle().select(query).mapTo(String.class).list());
    }

    public static void addIncident(String id, String project, Stage stage) {
        Incident incident = new Incident(
                id,
                project,
                stage,
                new Incident.Cause("orders", Category.MISSING_COLUMN, "A column was renamed.", List.of(), true),
                new Incident.Round(1, null, List.of()),
                null,
                new Heard(Set.of(), Set.of(), Set.of(), false, Retries.NONE));
        DATABASE.change(tables -> tables.apply(new Transition(incident, List.of())));
    }
}
