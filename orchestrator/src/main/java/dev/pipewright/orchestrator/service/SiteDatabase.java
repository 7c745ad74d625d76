package dev.pipewright.orchestrator.service;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.storage.Database;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import org.flywaydb.core.api.FlywayException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** Reaches a site's database for a command that needs nothing else, whether or not the service is running. */
public final class SiteDatabase {
    private SiteDatabase() {}

    /** Leaves the schema as it is, even an earlier release's. */
    public static <T> T asItIs(Site site, Function<Handle, T> work) {
        return use(site, false, work);
    }

    /** Brings the schema up to date first, unless the database is that of a running service. */
    public static <T> T upToDate(Site site, Function<Handle, T> work) {
        return use(site, true, work);
    }

    private static <T> T use(Site site, boolean migrate, Function<Handle, T> work) {
        Optional<PostgresAddress> outside = site.outsideDatabase();
        if (outside.isPresent()) {
            return connected(outside.get(), migrate, work);
        }
        Path folder = site.dataFolder().toAbsolutePath().normalize();
        Path postgres = folder.resolve("postgres");
        if (!Files.isDirectory(postgres.resolve("data"))) {
            throw new BadInputException("There is no database in " + folder + "; give the --repo, --data or "
                    + Setting.PIPEWRIGHT_DATABASE_URL + " that the service has");
        }
        if (DataFolder.isInUse(folder)) {
            return connected(ofTheHolderOf(folder), false, work);
        }
        try (Resources resources = Resources.untilExit()) {
            resources.add(new DataFolder(folder));
            return connected(resources.add(EmbeddedPostgres.start(postgres)).address(), migrate, work);
        }
    }

    /** The embedded database of the process that holds this data folder. */
    static PostgresAddress ofTheHolderOf(Path folder) {
        return EmbeddedPostgres.runningIn(folder.resolve("postgres"))
                .orElseThrow(() -> new OutsideFailureException("Another Pipewright is using " + folder
                        + ", but its database is not up; try again in a moment"));
    }

    private static <T> T connected(PostgresAddress address, boolean migrate, Function<Handle, T> work) {
        try (Handle handle = Jdbi.open(address::connect)) {
            if (!handle.select("select to_regclass('flyway_schema_history') is not null")
                    .mapTo(Boolean.class)
                    .one()) {
                throw new BadInputException("Pipewright has never used the database at " + address);
            }
            if (migrate) {
                new Database(address.jdbcUrl(), address.properties()).close();
            }
            return work.apply(handle);
        } catch (JdbiException | FlywayException e) {
            throw new OutsideFailureException(
                    "PostgreSQL at " + address + " failed: "
                            + requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
    }
}
