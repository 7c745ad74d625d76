package dev.pipewright.integrations.snapshots;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SharedFolders;
import dev.pipewright.integrations.profile.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps the latest good runs on disk, each within a size bound, and shares them with other nodes. */
public final class Snapshots {
    private static final String DESCRIPTION = "snapshot.json";
    private static final int FORMAT = 1;
    private static final int USUALLY_KEPT = 2;

    /** For so long an investigation may go on reading the snapshot that it began with. */
    private static final Duration IN_USE = Duration.ofHours(6);

    /** Lookup tables stay whole, so that sampled rows still find their partners. */
    private static final long SMALL_TABLE_ROWS = 10_000;

    private static final long HASH_BUCKETS = 1_000_000;

    private final List<Path> folders;
    private final long maxBytes;
    private final Clock clock;
    private final int keep;
    private final SharedFolders shared;
    private final Map<Path, Instant> handedOut = new ConcurrentHashMap<>();

    private record Description(
            int format,
            String commit,
            Instant takenAt,
            String file,
            Map<String, List<Column>> tables,
            Map<String, Profile> profiles,
            List<String> sampled) {}

    /** Records into the first folder and looks in all of them. */
    public Snapshots(List<Path> folders, long maxBytes, Clock clock) {
        this(folders, maxBytes, clock, USUALLY_KEPT, SharedFolders.NONE);
    }

    /** The first folder also holds the copies of what other nodes recorded. */
    public Snapshots(List<Path> folders, long maxBytes, Clock clock, int keep, SharedFolders shared) {
        this.keep = keep;
        this.shared = shared;
        this.folders = List.copyOf(folders);
        this.maxBytes = maxBytes;
        this.clock = clock;
    }

    public Optional<Snapshot> latest() {
        // The newest can be replaced while we ask for it.
        for (String name : newestShared().toList()) {
            if (shared.fetch(folders.get(0).resolve(name))) {
                break;
            }
        }
        Optional<Path> newest = newestHere();
        newest.ifPresent(folder -> handedOut.put(folder, clock.instant()));
        return newest.map(Snapshots::read);
    }

    /** Shares the newest one here if the other nodes have none as new, as when it was recorded before there were any. */
    public void share() {
        newestHere()
                .filter(folder -> newestShared().noneMatch(name -> name.compareTo(nameOf(folder)) >= 0))
                .ifPresent(shared::publish);
    }

    /** Removes the older ones, apart from those in use, and what a crash left half written. */
    public synchronized void prune() {
        Instant longAgo = clock.instant().minus(IN_USE);
        handedOut.values().removeIf(time -> time.isBefore(longAgo));
        List<Path> finished = finished(folders.get(0));
        finished.stream()
                .skip(keep)
                .filter(folder -> !handedOut.containsKey(folder))
                .forEach(Folders::delete);
        Folders.list(folders.get(0)).stream()
                .filter(folder -> !finished.contains(folder) && Folders.isUnchangedSince(folder, longAgo))
                .forEach(Folders::delete);
        newestShared().skip(keep).forEach(shared::remove);
    }

    private Stream<String> newestShared() {
        return shared.names().stream().sorted(Comparator.reverseOrder());
    }

    /** A name begins with the time. */
    private Optional<Path> newestHere() {
        return folders.stream()
                .flatMap(folder -> finished(folder).stream())
                .max(Comparator.comparing(Snapshots::nameOf));
    }

    private static String nameOf(Path folder) {
        return String.valueOf(folder.getFileName());
    }

    public synchronized Snapshot record(String commit, TableSet inputs) {
        Instant now = clock.instant();
        Path folder = Folders.createInside(folders.get(0), "run-" + now.toEpochMilli());
        try {
            Map<String, Profile> profiles = profiles(inputs, folder);
            double share = 1;
            TableSet kept = copy(inputs, profiles, share, folder);
            while (Files.size(kept.file()) > maxBytes) {
                share *= Math.min(0.5, 0.9 * maxBytes / Files.size(kept.file()));
                if (share * HASH_BUCKETS < 1) {
                    throw new BadInputException(
                            "Even a sample of the sources exceeds the snapshot bound of %d MB; raise PIPEWRIGHT_SNAPSHOT_MB"
                                    .formatted(maxBytes >> 20));
                }
                Files.delete(kept.file());
                kept = copy(inputs, profiles, share, folder);
            }
            List<String> sampled = share < 1
                    ? inputs.tables().keySet().stream()
                            .filter(table -> isLarge(profiles, table))
                            .toList()
                    : List.of();
            Description description = new Description(
                    FORMAT, commit, now, folder.relativize(kept.file()).toString(), kept.tables(), profiles, sampled);
            // The description appears last and at once, so a snapshot is whole or is not there.
            Path draft = Files.writeString(folder.resolve("draft.json"), Json.write(description));
            Files.move(draft, folder.resolve(DESCRIPTION), StandardCopyOption.ATOMIC_MOVE);
            shared.publish(folder);
        } catch (IOException e) {
            Folders.delete(folder);
            throw new UncheckedIOException("Cannot write the snapshot in " + folder, e);
        } catch (RuntimeException e) {
            Folders.delete(folder);
            throw e;
        }
        Snapshot recorded = read(folder);
        prune();
        return recorded;
    }

    private static Map<String, Profile> profiles(TableSet inputs, Path scratch) {
        try (Duck duck = Duck.inMemory(scratch)) {
            return inputs.tables().keySet().stream()
                    .collect(Collectors.toMap(table -> table, table -> Profile.of(duck, duck.relation(inputs, table))));
        }
    }

    private static boolean isLarge(Map<String, Profile> profiles, String table) {
        return requireNonNull(profiles.get(table)).rows() > SMALL_TABLE_ROWS;
    }

    private static TableSet copy(TableSet inputs, Map<String, Profile> profiles, double share, Path folder) {
        return TableSet.build(
                folder,
                duck -> inputs.tables().keySet().forEach(table -> {
                    String kept = share < 1 && isLarge(profiles, table)
                            ? "hash(pipewright_row) %% %d < %d".formatted(HASH_BUCKETS, (long) (share * HASH_BUCKETS))
                            : "true";
                    duck.execute("create table %s as select * from %s as pipewright_row where %s"
                            .formatted(Sql.identifier(table), duck.relation(inputs, table), kept));
                }));
    }

    /** Newest first. */
    public static List<Path> finished(Path folder) {
        return Folders.list(folder).stream()
                .filter(run -> !nameOf(run).startsWith(".") && Files.exists(run.resolve(DESCRIPTION)))
                .sorted(Comparator.reverseOrder())
                .toList();
    }

    private static Snapshot read(Path folder) {
        try {
            Description stored = Json.read(Files.readString(folder.resolve(DESCRIPTION)), Description.class);
            if (stored.format() > FORMAT) {
                throw new BadInputException("The snapshot in " + folder + " was written by a newer Pipewright");
            }
            TableSet inputs = new TableSet(folder.resolve(stored.file()), stored.tables());
            return new Snapshot(stored.commit(), stored.takenAt(), inputs, stored.profiles(), stored.sampled());
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read the snapshot in " + folder, e);
        }
    }
}
