package dev.pipewright.integrations.data;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sandbox.View;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;

/** One private DuckDB database. It never downloads an extension. Not for use by two threads at once. */
public final class Duck implements AutoCloseable {
    private final Engine engine;
    private final Attachments attachments;
    private final boolean isSession;
    private final Map<Path, String> aliases = new HashMap<>();
    private final Map<String, List<Column>> finishedTables = new HashMap<>();

    private Duck(Engine engine, Attachments attachments, boolean isSession) {
        this.engine = engine;
        this.attachments = attachments;
        this.isSession = isSession;
    }

    private static Duck local(String location, Path spillFolder) {
        NativeLibrary.load();
        try {
            return new Duck(LocalEngine.open(location, spillFolder.toString()), new Attachments(), false);
        } catch (SQLException e) {
            throw cannotOpen(e);
        }
    }

    private static OutsideFailureException cannotOpen(SQLException cause) {
        return new OutsideFailureException("Cannot open DuckDB: " + cause.getMessage(), cause);
    }

    public static Duck open(Path file) {
        return local(file.toAbsolutePath().toString(), file.resolveSibling(file.getFileName() + ".spill"));
    }

    /** What does not fit in memory spills below {@code scratch}. */
    public static Duck inMemory(Path scratch) {
        return local("", Folders.create(scratch).resolve("spill-" + UUID.randomUUID()));
    }

    /** For untrusted SQL: a child process that sees the file's folder and the view. It has no {@link #connection}. */
    public static Duck sandboxed(Path file, Sandbox sandbox, View view, Duration timeLimit) {
        return new Duck(new SandboxedEngine(file.toAbsolutePath(), sandbox, view, timeLimit), new Attachments(), false);
    }

    /**
     * Another connection to this database, which any thread may ask for, at a hundredth of the cost of opening one. Its
     * temporary tables and its {@link #relation}s end with it. Other tables and settings are the database's, so a
     * session is for our own queries only.
     */
    public Duck session() {
        try {
            return new Duck(
                    new LocalEngine(connection().unwrap(DuckDBConnection.class).duplicate()), attachments, true);
        } catch (SQLException e) {
            throw cannotOpen(e);
        }
    }

    public void execute(String sql) {
        execute(sql, 0);
    }

    /** Fails after so many seconds, unless that is zero. */
    public void execute(String sql, int seconds) {
        try {
            engine.execute(sql, seconds);
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** Every value as text. */
    public List<List<@Nullable String>> rows(String sql) {
        return query(sql, 0).values();
    }

    /** Fails after so many seconds, unless that is zero. */
    public Rows query(String sql, int seconds) {
        try {
            return engine.query(sql, seconds);
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** A full disk is not the statement's fault, and must not be taken for a pipeline's error. */
    private static RuntimeException failure(SQLException cause) {
        return String.valueOf(cause.getMessage())
                        .matches("(?s)(IO|FATAL|TransactionContext) Error.*No space left on device.*")
                ? new OutsideFailureException("DuckDB ran out of disk space. " + cause.getMessage(), cause)
                : new QueryException(cause);
    }

    /** The first column's values, without nulls. */
    public List<String> texts(String sql) {
        return rows(sql).stream()
                .map(row -> row.get(0))
                .filter(Objects::nonNull)
                .toList();
    }

    /** The one whole number that the query gives; null counts as zero. */
    public long number(String sql) {
        return texts(sql).stream().mapToLong(Long::parseLong).findFirst().orElse(0);
    }

    /** The columns of anything that can follow {@code from}. */
    public List<Column> columns(String relation) {
        List<Column> known = finishedTables.get(relation);
        return known != null
                ? known
                : rows("describe select * from " + relation).stream()
                        .map(row -> new Column(requireNonNull(row.get(0)), requireNonNull(row.get(1))))
                        .toList();
    }

    /** How to name a finished table in this database's queries. Attaches its file, read-only, on first use. */
    public String relation(TableSet tables, String table) {
        String relation = aliases.computeIfAbsent(tables.file(), file -> attachments.acquire(this, file)) + ".main."
                + Sql.identifier(table);
        if (tables.has(table)) {
            finishedTables.put(relation, tables.columns(table));
        }
        return relation;
    }

    /** For what plain statements cannot do, such as cancelling or appending. */
    public Connection connection() {
        return engine.connection();
    }

    /** Table by table, since {@code duckdb_columns()} first binds every internal view, which costs more than a small replay. */
    Map<String, List<Column>> tables() {
        Map<String, List<Column>> tables = new LinkedHashMap<>();
        rows("select database_name, table_name from duckdb_tables() where database_name = current_database() and schema_name = 'main'")
                .forEach(row -> tables.put(
                        requireNonNull(row.get(1)),
                        columns(Sql.identifier(requireNonNull(row.get(0))) + ".main."
                                + Sql.identifier(requireNonNull(row.get(1))))));
        return tables;
    }

    @Override
    public void close() {
        try (engine) {
            if (isSession) {
                aliases.keySet().forEach(file -> attachments.release(this, file));
                aliases.clear();
            }
        } catch (SQLException e) {
            throw new QueryException(e);
        }
    }
}
