package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** Everything that one installation stores. Other users cannot enter it, and only one process can use it. */
public final class DataFolder implements AutoCloseable {
    static final String SCRATCH = "scratch";
    static final String ADDRESSES = "addresses.json";
    private static final int SECRET_BYTES = 24;

    private final Path root;
    private final FileChannel lock;

    public DataFolder(Path folder) {
        root = createPrivate(folder);
        shutOthersOut(root);
        try {
            lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock()) {
                lock.close();
                throw new BadInputException("Another Pipewright is using " + root
                        + "; send it the events, stop it, or give this one its own --data");
            }
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot use the data folder " + root + ": " + e, e);
        }
        // Whoever finds the lock held and these files present may trust them, so an earlier process's must go.
        Folders.delete(root.resolve(RunningService.FILE));
        Folders.delete(root.resolve(ADDRESSES));
        Folders.delete(scratch());
    }

    /** Not to be asked by the process that holds it: closing any channel of a file drops the process's locks on it. */
    public static boolean isInUse(Path folder) {
        try (FileChannel lock = FileChannel.open(folder.resolve("lock"), StandardOpenOption.WRITE)) {
            return lock.tryLock() == null;
        } catch (NoSuchFileException neverUsed) {
            return false;
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot use the data folder " + folder + ": " + e, e);
        }
    }

    static Path createPrivate(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.setPosixFilePermissions(
                        Files.createDirectories(folder), PosixFilePermissions.fromString("rwx------"));
            }
            return folder.toRealPath();
        } catch (IOException e) {
            throw new BadInputException("Cannot create the data folder " + folder + ": " + e, e);
        }
    }

    /** A folder that was there already, such as a volume, may be open to all. Its group's access is its owner's choice. */
    private static void shutOthersOut(Path folder) {
        try {
            Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(folder);
            // Never /tmp and the like, which are other programs' too.
            if (!permissions.contains(PosixFilePermission.OTHERS_WRITE)
                    && permissions.removeAll(PosixFilePermissions.fromString("------rwx"))) {
                Files.setPosixFilePermissions(folder, permissions);
            }
        } catch (IOException notOurs) {
            LoggerFactory.getLogger(DataFolder.class)
                    .warn("Other users of this machine may read {}: {}", folder, notOurs.toString());
        }
    }

    private boolean tryLock() throws IOException {
        try {
            return lock.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }

    public Path resolve(String name) {
        return root.resolve(name);
    }

    private Path scratch() {
        return root.resolve(SCRATCH);
    }

    /** A random value that is made at first use and then stays. Emptying its file revokes it. */
    public String secret(String name) {
        Path file = root.resolve(name);
        try {
            if (!Files.exists(file) || Files.readString(file).isBlank()) {
                byte[] random = new byte[SECRET_BYTES];
                new SecureRandom().nextBytes(random);
                write(name, HexFormat.of().formatHex(random));
            }
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + file, e);
        }
    }

    /** Whole or not at all, and readable by its owner alone. */
    public void write(String name, String content) {
        try {
            Path draft = Files.writeString(
                    Files.createTempFile(root, name, ".draft"),
                    content + "\n",
                    StandardOpenOption.WRITE,
                    StandardOpenOption.SYNC);
            Files.move(draft, root.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write " + root.resolve(name), e);
        }
    }

    @Override
    public void close() {
        try (lock) {
            Folders.delete(root.resolve(RunningService.FILE));
            Folders.delete(scratch());
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot release " + root, e);
        }
    }
}
