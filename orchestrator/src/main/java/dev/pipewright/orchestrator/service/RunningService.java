package dev.pipewright.orchestrator.service;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.Release;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.storage.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The {@code serve} that holds a site's data folder, reached from another process through its database, as {@code pause} does. */
public final class RunningService implements AutoCloseable {
    static final String FILE = "service.json";

    private static final Duration LONGEST_START = Duration.ofMinutes(5);
    private static final long POLL_MILLIS = 200;

    /** What a service leaves in its folder. {@code database} is null for the embedded one, and has no password. */
    private record Card(
            String release,
            List<String> repositories,
            @Nullable String branch,
            @Nullable String database) {
        static Card of(Site site) {
            return new Card(
                    Release.VERSION,
                    site.locations(),
                    site.branch(),
                    site.outsideDatabase().map(PostgresAddress::toString).orElse(null));
        }
    }

    private final Path folder;
    private final String url;
    private final Database database;

    private RunningService(Path folder, String url, PostgresAddress address) {
        this.folder = folder;
        this.url = url;
        try {
            database = new Database(address.jdbcUrl(), address.properties());
        } catch (RuntimeException e) {
            throw new OutsideFailureException(
                    "Cannot reach the database of the service that uses " + folder + ": " + e.getMessage(), e);
        }
    }

    static void announce(Site site, DataFolder data) {
        data.write(FILE, Json.write(Card.of(site)));
    }

    /** Empty if no service holds the folder. It waits for one that is starting, and refuses one that is set up otherwise. */
    public static Optional<RunningService> of(Site site, Consumer<String> notices) throws InterruptedException {
        Path folder = site.dataFolder().toAbsolutePath().normalize();
        Instant deadline = Instant.now().plus(LONGEST_START);
        for (boolean first = true; Instant.now().isBefore(deadline); first = false) {
            Optional<String> card = Files.isRegularFile(folder.resolve(FILE)) && DataFolder.isInUse(folder)
                    ? read(folder.resolve(FILE))
                    : Optional.empty();
            if (card.isEmpty()) {
                return Optional.empty();
            }
            requireAgreement(Json.read(card.get(), Card.class), Card.of(site), folder);
            // It is written once the database is up to date and the agents are at work.
            Optional<String> addresses = read(folder.resolve(DataFolder.ADDRESSES));
            if (addresses.isPresent()) {
                return Optional.of(new RunningService(
                        folder,
                        Json.read(addresses.get(), JsonNode.class).path("http").asText(),
                        site.outsideDatabase().orElseGet(() -> SiteDatabase.ofTheHolderOf(folder))));
            }
            if (first) {
                notices.accept("Waiting for the service that is starting in " + folder + ".");
            }
            Thread.sleep(POLL_MILLIS);
        }
        throw new OutsideFailureException("The service that uses " + folder + " has not started within "
                + LONGEST_START.toMinutes() + " minutes; see its log");
    }

    private static void requireAgreement(Card theirs, Card ours, Path folder) {
        String service = "The service that uses " + folder;
        if (!theirs.release().equals(ours.release())) {
            throw new BadInputException("%s is release %s, and this is %s; restart it"
                    .formatted(service, theirs.release(), ours.release()));
        }
        if (!Set.copyOf(theirs.repositories()).equals(Set.copyOf(ours.repositories()))) {
            throw new BadInputException("%s watches %s, not %s; give the same --repo, or another --data"
                    .formatted(service, Words.list(theirs.repositories()), Words.list(ours.repositories())));
        }
        if (ours.branch() != null && !ours.branch().equals(theirs.branch())) {
            throw new BadInputException("%s watches %s; give both the same %s"
                    .formatted(
                            service,
                            requireNonNullElse(theirs.branch(), "the default branch"),
                            Setting.PIPEWRIGHT_BRANCH));
        }
        if (!Objects.equals(theirs.database(), ours.database())) {
            throw new BadInputException("%s has its database %s; give both the same %s"
                    .formatted(
                            service,
                            theirs.database() == null ? "embedded" : "at " + theirs.database(),
                            Setting.PIPEWRIGHT_DATABASE_URL));
        }
    }

    private static Optional<String> read(Path file) {
        try {
            return Optional.of(Files.readString(file));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot read " + file + ": " + e, e);
        }
    }

    /** Of its pages. */
    public String url() {
        return url;
    }

    public Database database() {
        return database;
    }

    /** Its database can outlive it, and would then be waited on for ever. */
    public boolean hasStopped() {
        return !DataFolder.isInUse(folder);
    }

    @Override
    public void close() {
        database.close();
    }
}
