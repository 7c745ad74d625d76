package dev.pipewright.orchestrator.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.orchestrator.service.Resources;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.service.SiteDatabase;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jdbi.v3.core.Handle;

/** Writes one zip file with the database as of one moment, the snapshots, a migration's outputs and the tokens. */
public final class Backup {
    /** The rest of a data folder is Kafka's, or can be made again. */
    static final List<String> KEPT = List.of("token", "approver-token", "migrations", "migration.html");

    /** Who is running is not true of a restored database. */
    private static final String LEFT_OUT = "nodes";

    private static final int TRIES = 3;

    private Backup() {}

    /** The file appears whole or not at all, and only its owner can read it. */
    public static Manifest write(Site site, Path given) {
        Path file = given.toAbsolutePath().normalize();
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw new BadInputException(file + " exists; a backup replaces nothing, so name a new file");
        }
        try (Resources resources = Resources.untilExit()) {
            Path draft = draftOf(file);
            resources.add(() -> Files.deleteIfExists(draft));
            Manifest manifest = SiteDatabase.asItIs(site, handle -> writeWithRetries(site, handle, draft));
            Files.move(draft, file);
            return manifest;
        } catch (IOException | UncheckedIOException e) {
            throw new OutsideFailureException("Cannot write the backup " + file + ": " + e.getMessage(), e);
        }
    }

    private static Path draftOf(Path file) {
        try {
            return Files.createTempFile(requireNonNull(file.getParent()), ".backup", ".draft");
        } catch (IOException e) {
            throw new BadInputException(
                    "Cannot write in " + file.getParent() + "; it must be a folder that this user may write to", e);
        }
    }

    /** A running service may remove an old snapshot while it is being read. */
    private static Manifest writeWithRetries(Site site, Handle handle, Path draft) {
        for (int attempt = 1; ; attempt++) {
            try {
                return handle.inTransaction(same -> writeOnce(site, handle, draft));
            } catch (UncheckedIOException e) {
                if (!(e.getCause() instanceof NoSuchFileException) || attempt == TRIES) {
                    throw e;
                }
            }
        }
    }

    private static Manifest writeOnce(Site site, Handle handle, Path draft) {
        handle.execute("set transaction isolation level repeatable read, read only");
        handle.execute("set local statement_timeout = 0");
        handle.execute("set local idle_in_transaction_session_timeout = 0");
        try (FileChannel channel =
                        FileChannel.open(draft, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
                ZipOutputStream zip =
                        new ZipOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)))) {
            zip.setLevel(Deflater.BEST_SPEED);
            Contents contents = new Contents(handle);
            Instant now = Instant.now();
            List<Manifest.Table> tables = new ArrayList<>();
            for (String table : contents.tables()) {
                if (!table.equals(LEFT_OUT)) {
                    zip.putNextEntry(new ZipEntry(Manifest.Table.entryOf(table)));
                    tables.add(contents.copyOut(table, zip));
                }
            }
            // After the rows, so that every file that they name is there.
            Map<String, Path> files = filesOf(site);
            for (Map.Entry<String, Path> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                Files.copy(file.getValue(), zip);
            }
            Manifest manifest = new Manifest(
                    Manifest.FORMAT,
                    now,
                    contents.migrations(),
                    tables,
                    contents.sequences(),
                    List.copyOf(files.keySet()));
            zip.putNextEntry(new ZipEntry(Manifest.ENTRY));
            zip.write(Json.write(manifest).getBytes(UTF_8));
            zip.finish();
            zip.flush();
            channel.force(true);
            return manifest;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (SQLException e) {
            throw new OutsideFailureException("Cannot read the database: " + e.getMessage(), e);
        }
    }

    private static Map<String, Path> filesOf(Site site) throws IOException {
        Map<String, Path> files = new TreeMap<>();
        Path data = site.dataFolder();
        for (String name : KEPT) {
            add(files, Manifest.DATA, data, data.resolve(name));
        }
        for (Map.Entry<String, List<Path>> project :
                site.snapshotFolders(List.of()).entrySet()) {
            for (Path folder : project.getValue()) {
                for (Path run : Snapshots.finished(folder)) {
                    add(files, Manifest.SNAPSHOTS + project.getKey() + "/", folder, run);
                }
            }
        }
        return files;
    }

    private static void add(Map<String, Path> files, String prefix, Path base, Path start) throws IOException {
        if (Files.exists(start)) {
            try (Stream<Path> paths = Files.walk(start)) {
                paths.filter(path -> Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS))
                        .forEach(path -> files.put(prefix + base.relativize(path), path));
            }
        }
    }
}
