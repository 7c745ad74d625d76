package dev.pipewright.integrations.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Scratch folders come and go often. */
public final class Folders {
    private Folders() {}

    public static Path create(Path folder) {
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot create the folder " + folder, e);
        }
    }

    /** A new, empty folder that only its owner can read. */
    public static Path createInside(Path parent, String prefix) {
        try {
            return Files.createTempDirectory(create(parent), prefix + "-");
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot create a folder in " + parent, e);
        }
    }

    /** What is directly in a folder, in the order of the names. Nothing if there is no such folder. */
    public static List<Path> list(Path folder) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot list " + folder, e);
        }
    }

    /** False too for what is not there. */
    public static boolean isUnchangedSince(Path path, Instant time) {
        long changed = path.toFile().lastModified();
        return changed != 0 && changed < time.toEpochMilli();
    }

    /** Deletes a folder and its content, if it exists. Links are removed, never followed. */
    public static void delete(Path folder) {
        if (!Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot delete " + folder, e);
        }
    }
}
