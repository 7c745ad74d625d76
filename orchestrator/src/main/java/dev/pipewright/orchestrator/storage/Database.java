package dev.pipewright.orchestrator.storage;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.jdbi.v3.core.ConnectionException;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** PostgreSQL, migrated to this release's schema. */
public final class Database implements AutoCloseable {
    private static final int CONNECTIONS = 10;

    /** A node that freezes or vanishes must not keep its locks from the others for long. */
    private static final String SESSION =
            "set idle_in_transaction_session_timeout = '60s'; set tcp_keepalives_idle = 30; set tcp_keepalives_interval = 10; set tcp_keepalives_count = 3";

    /** PostgreSQL's classes for a lost connection, a lack of resources, a shutdown, and a session that idled too long. */
    private static final String PASSING_STATES = "08...|53...|57P..|25P03";

    private static final ThreadLocal<Consumer<Tables>> FENCE = new ThreadLocal<>();

    private final HikariDataSource pool;
    private final Jdbi jdbi;
    private final List<Runnable> commitListeners = new CopyOnWriteArrayList<>();

    public Database(String jdbcUrl, Properties login) {
        HikariConfig config = new HikariConfig();
        config.setDriverClassName("org.postgresql.Driver");
        config.setJdbcUrl(jdbcUrl);
        config.setDataSourceProperties(login);
        config.setMaximumPoolSize(CONNECTIONS);
        config.setMinimumIdle(2);
        config.setConnectionInitSql(SESSION);
        config.setConnectionTimeout(10_000);
        pool = new HikariDataSource(config);
        try {
            // Refuse a database from a newer release rather than misread it.
            Flyway.configure(Database.class.getClassLoader())
                    .dataSource(pool)
                    .ignoreMigrationPatterns(new String[0])
                    .failOnMissingLocations(true)
                    .load()
                    .migrate();
        } catch (RuntimeException e) {
            pool.close();
            throw e;
        }
        jdbi = Jdbi.create(pool);
    }

    public <T> T read(Function<Tables, T> query) {
        return jdbi.withHandle(handle -> query.apply(new Tables(handle)));
    }

    /** One transaction. Whoever waits for new rows is woken once it has committed. */
    public <T> T write(Function<Tables, T> change) {
        T result = jdbi.inTransaction(handle -> {
            Tables tables = new Tables(handle);
            T changed = change.apply(tables);
            Optional.ofNullable(FENCE.get()).ifPresent(check -> check.accept(tables));
            return changed;
        });
        commitListeners.forEach(Runnable::run);
        return result;
    }

    public void change(Consumer<Tables> change) {
        write(tables -> {
            change.accept(tables);
            return true;
        });
    }

    /** Every transaction of this work ends with the check, which undoes it by throwing. */
    public <T> T fenced(Consumer<Tables> check, Supplier<T> work) {
        FENCE.set(check);
        try {
            return work.get();
        } finally {
            FENCE.remove();
        }
    }

    /** For an effect outside the database: throws if this thread's work is fenced and may not go on. */
    public void checkFence() {
        Optional.ofNullable(FENCE.get()).ifPresent(check -> jdbi.useHandle(handle -> check.accept(new Tables(handle))));
    }

    /** Whether a statement failed for the server's sake, and not for its own. */
    public static boolean isAway(Throwable failure) {
        return failure instanceof ConnectionException
                || (failure instanceof JdbiException
                        && Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                                .anyMatch(cause -> cause instanceof SQLException sql
                                        && String.valueOf(sql.getSQLState()).matches(PASSING_STATES)));
    }

    public void onCommit(Runnable listener) {
        commitListeners.add(listener);
    }

    @Override
    public void close() {
        pool.close();
    }
}
