package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SourceText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** File operations whose failure is the disk's, not the pipeline's. */
final class Disk {
    private Disk() {}

    static String read(Path file) {
        try {
            return SourceText.decode(Files.readAllBytes(file)).text();
        } catch (IOException e) {
            throw failure("read", file, e);
        }
    }

    static void write(Path file, String text) {
        try {
            Files.writeString(withFolder(file), text);
        } catch (IOException e) {
            throw failure("write", file, e);
        }
    }

    /** The copy is ours to change, whatever the original's mode. */
    static void copy(Path from, Path to) {
        try (InputStream content = Files.newInputStream(from)) {
            Files.copy(content, withFolder(to), StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException e) {
            throw failure("copy", from, e);
        }
    }

    /** Without what links lead to outside it: a package is a stranger's, and the sandbox sees the copy. */
    static void copyPackage(Path from, Path to) {
        copyFolder(from, to, link -> Files.exists(link) && real(link).startsWith(real(from)));
    }

    static void copyFolder(Path from, Path to) {
        copyFolder(from, to, link -> true);
    }

    private static void copyFolder(Path from, Path to, Predicate<Path> follows) {
        filesBelow(from, Integer.MAX_VALUE, follows).stream()
                .map(from::relativize)
                .filter(file -> !file.startsWith(".git") && !file.startsWith("integration_tests"))
                .forEach(file -> copy(from.resolve(file), to.resolve(file)));
    }

    /** In alphabetical order; none if there is no such folder. */
    static List<Path> filesBelow(Path folder, int depth) {
        return filesBelow(folder, depth, link -> true);
    }

    private static List<Path> filesBelow(Path folder, int depth, Predicate<Path> follows) {
        List<Path> files = new ArrayList<>();
        collect(folder, depth, follows, new HashSet<>(), files);
        return files;
    }

    private static void collect(Path folder, int depth, Predicate<Path> follows, Set<Path> above, List<Path> files) {
        if (depth == 0 || !Files.isDirectory(folder) || !above.add(real(folder))) {
            return;
        }
        for (Path entry : entries(folder)) {
            if (Files.isSymbolicLink(entry) && !follows.test(entry)) {
                continue;
            }
            if (Files.isRegularFile(entry)) {
                files.add(entry);
            }
            collect(entry, depth - 1, follows, above, files);
        }
        above.remove(real(folder));
    }

    static List<Path> entries(Path folder) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        } catch (IOException e) {
            throw failure("list", folder, e);
        }
    }

    static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException e) {
            throw failure("find", path, e);
        }
    }

    static void link(Path link, Path target) {
        try {
            Files.createSymbolicLink(withFolder(link), target);
        } catch (IOException e) {
            throw failure("link", link, e);
        }
    }

    private static Path withFolder(Path file) {
        Folders.create(requireNonNull(file.getParent()));
        return file;
    }

    private static OutsideFailureException failure(String action, Path path, IOException cause) {
        return new OutsideFailureException("Cannot %s %s: %s".formatted(action, path, cause), cause);
    }
}
