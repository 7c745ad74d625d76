package dev.pipewright.orchestrator.storage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SharedFolders;
import dev.pipewright.integrations.postgres.PostgresAddress;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * One shelf of shared folders in PostgreSQL, in chunks. Each call has a connection of its own: a transfer is long, and
 * commands that run no service read these too.
 */
public record StoredFolders(PostgresAddress address, String shelf) implements SharedFolders {
    private static final int CHUNK_BYTES = 1 << 20;

    /** With no outside database there is no other node. */
    public static SharedFolders of(@Nullable PostgresAddress address, String kind, String project) {
        return address == null ? NONE : new StoredFolders(address, kind + " of " + project);
    }

    @Override
    public void publish(Path folder) {
        inTransaction(handle -> handle.select(
                        "insert into shared_folders (shelf, name) values (?, ?) on conflict do nothing returning id",
                        shelf,
                        nameOf(folder))
                .mapTo(Long.class)
                .findOne()
                .map(id -> upload(handle, id, folder)));
    }

    /** Gives the number of chunks. An empty file has one too. */
    private static int upload(Handle handle, long id, Path folder) {
        int position = 0;
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path file : paths.filter(path -> Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS))
                    .toList()) {
                try (InputStream in = Files.newInputStream(file)) {
                    byte[] chunk;
                    do {
                        chunk = in.readNBytes(CHUNK_BYTES);
                        handle.execute(
                                "insert into shared_chunks (folder, position, path, content) values (?, ?, ?, ?)",
                                id,
                                position++,
                                folder.relativize(file).toString(),
                                chunk);
                    } while (chunk.length == CHUNK_BYTES);
                }
            }
            return position;
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + folder, e);
        }
    }

    /** None where no service has made its tables yet. */
    @Override
    public List<String> names() {
        return inTransaction(handle -> handle.select("select to_regclass('shared_folders') is not null")
                        .mapTo(Boolean.class)
                        .one()
                ? handle.select("select name from shared_folders where shelf = ?", shelf)
                        .mapTo(String.class)
                        .list()
                : List.of());
    }

    @Override
    public boolean fetch(Path folder) {
        if (Files.isDirectory(folder)) {
            return true;
        }
        Path draft = Folders.createInside(requireNonNull(folder.toAbsolutePath().getParent()), ".fetching");
        try {
            // One statement, so that it reads a folder whole even while another node removes it.
            long chunks = inTransaction(handle -> handle.select(
                            "select path, content from shared_chunks where folder = (select id from shared_folders where shelf = ? and name = ?) order by position",
                            shelf,
                            nameOf(folder))
                    .setFetchSize(4)
                    .reduceResultSet(0L, (count, row, context) -> {
                        append(draft, row.getString("path"), row.getBytes("content"));
                        return count + 1;
                    }));
            if (chunks > 0) {
                Files.move(draft, folder, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            // Another thread may have fetched it meanwhile.
            if (!Files.isDirectory(folder)) {
                throw new UncheckedIOException("Cannot write " + folder, e);
            }
        } finally {
            Folders.delete(draft);
        }
        return Files.isDirectory(folder);
    }

    private static void append(Path folder, String path, byte[] content) {
        Path file = folder.resolve(path).normalize();
        if (!file.startsWith(folder.normalize())) {
            throw new OutsideFailureException("The database holds a shared file whose path leaves its folder: " + path);
        }
        try {
            Files.createDirectories(requireNonNull(file.getParent()));
            Files.write(file, content, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write " + file, e);
        }
    }

    @Override
    public void remove(String name) {
        inTransaction(handle -> handle.execute("delete from shared_folders where shelf = ? and name = ?", shelf, name));
    }

    private <T> T inTransaction(Function<Handle, T> work) {
        try {
            return Jdbi.create(address::connect).inTransaction(work::apply);
        } catch (JdbiException e) {
            // Jdbi's own message would quote the chunk.
            throw new OutsideFailureException("Cannot share the %s through PostgreSQL at %s: %s"
                    .formatted(
                            shelf, address, requireNonNullElse(e.getCause(), e).getMessage()));
        }
    }

    private static String nameOf(Path folder) {
        return String.valueOf(folder.getFileName());
    }
}
