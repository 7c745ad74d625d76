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
import org.jspecify.annotations.Nullable;

/** One private DuckDB database. It never downloads an extension. Not for use by two threads at once. */
public final class Duck implements AutoCloseable {
    private final Engine engine;
    private final Map<Path, String> attached = new HashMap<>();

    private Duck(Engine engine) {
        this.engine = engine;
    }

    private Duck(String location, Path spillFolder) {
        try {
            engine = LocalEngine.open(location, spillFolder.toString());
            NativeLibrary.removeCopy();
        } catch (SQLException e) {
            throw new OutsideFailureException("Cannot open DuckDB: " + e.getMessage(), e);
        }
    }

    public static Duck open(Path file) {
        return new Duck(file.toAbsolutePath().toString(), file.resolveSibling(file.getFileName() + ".spill"));
    }

    /** What does not fit in memory spills below {@code scratch}. */
    public static Duck inMemory(Path scratch) {
        return new Duck("", Folders.create(scratch).resolve("spill-" + UUID.randomUUID()));
    }

    /** For untrusted SQL: a child process that sees the file's folder and the view. It has no {@link #connection}. */
    public static Duck sandboxed(Path file, Sandbox sandbox, View view, Duration timeLimit) {
        return new Duck(new SandboxedEngine(file.toAbsolutePath(), sandbox, view, timeLimit));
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
        return rows("describe select * from " + relation).stream()
                .map(row -> new Column(requireNonNull(row.get(0)), requireNonNull(row.get(1))))
                .toList();
    }

    /** How to name a finished table in this database's queries. Attaches its file, read-only, on first use. */
    public String relation(TableSet tables, String table) {
        String alias = attached.get(tables.file());
        if (alias == null) {
            alias = "pipewright_attached_" + attached.size();
            execute("attach %s as %s (read_only)"
                    .formatted(Sql.literal(tables.file().toString()), alias));
            attached.put(tables.file(), alias);
        }
        return alias + ".main." + Sql.identifier(table);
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
        try {
            engine.close();
        } catch (SQLException e) {
            throw new QueryException(e);
        }
    }
}
