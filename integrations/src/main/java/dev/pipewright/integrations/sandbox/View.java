package dev.pipewright.integrations.sandbox;

import dev.pipewright.integrations.OutsideFailureException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * All that a sandboxed command sees of this machine besides the system's programs, each at its own path.
 *
 * @param writable scratch folders; at least one
 * @param readable the toolchain, inputs and sockets; those that do not exist are left out
 */
public record View(List<Path> writable, List<Path> readable) {
    public View {
        if (writable.isEmpty()) {
            throw new IllegalArgumentException("A sandbox needs a scratch folder");
        }
        writable = writable.stream().map(Path::toAbsolutePath).toList();
        readable = readable.stream()
                .map(Path::toAbsolutePath)
                .filter(Files::exists)
                .distinct()
                .sorted()
                .toList();
    }

    public View withReadable(List<Path> more) {
        return new View(
                writable, Stream.concat(readable.stream(), more.stream()).toList());
    }

    /** Once the command has ended: a link or a pipe that it left would have us read or write in its stead. */
    public void removeTraps() {
        for (Path folder : writable) {
            try (Stream<Path> paths = Files.walk(folder)) {
                for (Path path : paths.toList()) {
                    if (isTrap(path, folder.toRealPath())) {
                        Files.delete(path);
                    }
                }
            } catch (IOException | UncheckedIOException e) {
                throw new OutsideFailureException("Cannot check what the sandbox left in " + folder + ": " + e, e);
            }
        }
    }

    private static boolean isTrap(Path path, Path folder) throws IOException {
        return !(Files.isRegularFile(path) || Files.isDirectory(path))
                || (Files.isSymbolicLink(path) && !path.toRealPath().startsWith(folder));
    }
}
