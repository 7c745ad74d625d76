package dev.pipewright.integrations.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes, lists and deletes folders, without checked exceptions. */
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

    /**
     * The files below a folder, by their paths from it. Links below it are listed, not followed, and what cannot be read is
     * left out.
     *
     * @param skipped the names of the folders that are not entered
     */
    public static SortedMap<Path, BasicFileAttributes> filesBelow(
            Path folder, Pattern skipped, int maxDepth, int maxFiles) {
        SortedMap<Path, BasicFileAttributes> files = new TreeMap<>();
        try {
            Path root = folder.toRealPath();
            Files.walkFileTree(root, Set.of(), maxDepth, new SimpleFileVisitor<>() {
                @Override
                public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
                    return !inner.equals(root)
                                    && skipped.matcher(String.valueOf(inner.getFileName()))
                                            .matches()
                            ? FileVisitResult.SKIP_SUBTREE
                            : FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                    files.put(root.relativize(file), attributes);
                    return files.size() < maxFiles ? FileVisitResult.CONTINUE : FileVisitResult.TERMINATE;
                }

                @Override
                public FileVisitResult visitFileFailed(Path file, IOException failure) {
                    return FileVisitResult.CONTINUE;
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + folder, e);
        }
        return files;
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
