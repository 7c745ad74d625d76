package dev.pipewright.integrations.powercenter;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the files that may be exports. What is committed comes before what only lies on the disk. */
final class ExportFiles {
    private ExportFiles() {}

    static Map<String, ExportXml.Bytes> find(
            List<String> named, Tree code, @Nullable Path workTree, Consumer<String> problems) {
        if (named.isEmpty()) {
            return committed(code, "");
        }
        Map<String, ExportXml.Bytes> files = new TreeMap<>();
        for (String place : named) {
            Map<String, ExportXml.Bytes> found = committed(code, place);
            try {
                found = found.isEmpty() ? onDisk(place, workTree) : found;
            } catch (IOException | UncheckedIOException | InvalidPathException e) {
                problems.accept("The exports at %s cannot be listed: %s.".formatted(place, e.getMessage()));
                continue;
            }
            if (found.isEmpty()) {
                problems.accept(
                        "%s names %s under mappings, but no XML file is there.".formatted(PipelineConfig.FILE, place));
            }
            files.putAll(found);
        }
        return files;
    }

    private static Map<String, ExportXml.Bytes> committed(Tree code, String place) {
        Map<String, ExportXml.Bytes> files = new TreeMap<>();
        for (String path : code.paths()) {
            if (path.equals(place) || (isXml(path) && (place.isEmpty() || path.startsWith(place + "/")))) {
                files.put(path, () -> new ByteArrayInputStream(code.bytes(path)));
            }
        }
        return files;
    }

    private static Map<String, ExportXml.Bytes> onDisk(String place, @Nullable Path workTree) throws IOException {
        Path root = workTree == null ? Path.of(place) : workTree.resolve(place);
        Map<String, ExportXml.Bytes> files = new TreeMap<>();
        if ((workTree != null || root.isAbsolute()) && Files.exists(root)) {
            try (Stream<Path> below = Files.walk(root)) {
                below.filter(file -> Files.isRegularFile(file) && (file.equals(root) || isXml(file.toString())))
                        .forEach(file -> files.put(
                                file.equals(root) ? place : place + "/" + root.relativize(file),
                                () -> Files.newInputStream(file)));
            }
        }
        return files;
    }

    private static boolean isXml(String path) {
        return path.toLowerCase(Locale.ROOT).endsWith(".xml");
    }
}
