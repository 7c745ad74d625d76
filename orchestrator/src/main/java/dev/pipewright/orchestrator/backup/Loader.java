package dev.pipewright.orchestrator.backup;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.postgres.PostgresAddress;
import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.postgresql.ds.PGSimpleDataSource;

/** Fills an empty database with an archive's schema and rows. The next start migrates it, as after any upgrade. */
record Loader(Archive archive, PostgresAddress address) {
    void load() {
        try (Handle handle = Jdbi.open(address::connect)) {
            Contents contents = new Contents(handle);
            FluentConfiguration flyway = flyway();
            requireEmpty(contents);
            requireKnownSchema(flyway.load());
            flyway.target(Integer.toString(archive.manifest().schema())).load().migrate();
            handle.useTransaction(same -> fill(contents));
        } catch (JdbiException | FlywayException e) {
            throw failure(e);
        }
    }

    private static OutsideFailureException failure(Exception e) {
        // The lines after the first quote rows.
        String cause = String.valueOf(requireNonNullElse(e.getCause(), e).getMessage())
                .lines()
                .findFirst()
                .orElse("");
        return new OutsideFailureException("Cannot fill the database, so nothing was restored: " + cause, e);
    }

    private FluentConfiguration flyway() {
        PGSimpleDataSource source = new PGSimpleDataSource() {
            private static final long serialVersionUID = 1L;

            @Override
            public java.sql.Connection getConnection() {
                return address.connect();
            }
        };
        return Flyway.configure(Loader.class.getClassLoader())
                .dataSource(source)
                .failOnMissingLocations(true);
    }

    /** A restore that failed leaves tables without rows, and may be tried again. */
    private void requireEmpty(Contents contents) {
        List<String> tables = contents.tables();
        Map<Integer, Integer> applied = contents.migrations();
        if (tables.stream().anyMatch(contents::hasRows)
                || (applied.isEmpty() && !tables.isEmpty())
                || !archive.manifest().migrations().keySet().containsAll(applied.keySet())) {
            throw new BadInputException("The database at " + address
                    + " is not empty; a restore replaces nothing, so create a new one for it");
        }
    }

    private void requireKnownSchema(Flyway flyway) {
        Map<Integer, Integer> known = Stream.of(flyway.info().all())
                .filter(migration -> migration.getVersion() != null)
                .collect(Collectors.toMap(
                        migration -> Integer.valueOf(migration.getVersion().getVersion()),
                        migration -> migration.getChecksum()));
        archive.manifest().migrations().forEach((version, checksum) -> {
            if (!known.containsKey(version)) {
                throw archive.newer();
            }
            if (!checksum.equals(known.get(version))) {
                throw archive.damaged("its migration V" + version + " differs from this release's");
            }
        });
    }

    /** Tables that someone else added to the schema are in the archive, but have no place here. */
    private void fill(Contents contents) {
        contents.handle().execute("set local statement_timeout = 0");
        List<String> ours = contents.tables();
        List<String> keys = contents.dropForeignKeys();
        // Dropping the keys has locked the tables, so a service that started meanwhile shows now.
        requireEmpty(contents);
        for (Manifest.Table table : archive.manifest().tables()) {
            if (ours.contains(table.name())) {
                try (InputStream rows = archive.read(Manifest.Table.entryOf(table.name()))) {
                    if (contents.copyIn(table, rows) != table.rows()) {
                        throw archive.damaged("the table " + table.name() + " has lost or gained rows");
                    }
                } catch (IOException | SQLException e) {
                    throw failure(e);
                }
            }
        }
        keys.forEach(contents.handle()::execute);
        archive.manifest().sequences().forEach(contents::setSequence);
        contents.handle().execute("update tasks set lease_owner = null, lease_until = null");
    }
}
