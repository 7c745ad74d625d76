package dev.pipewright.integrations.postgres;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** PostgreSQL's note of which process serves a data folder. It outlives crashes and travels with copies. */
final class PidFile {
    private static final String NAME = "postmaster.pid";

    private PidFile() {}

    /** Whether the process that it names is alive and serves this very folder, not the one it was copied from. */
    static boolean namesServerOf(Path data) {
        try {
            List<String> lines = Files.readAllLines(data.resolve(NAME));
            long pid = Long.parseLong(lines.get(0).strip());
            boolean isPostgres = ProcessHandle.of(pid)
                    .flatMap(process -> process.info().command())
                    .filter(command -> command.contains("bin/postgres"))
                    .isPresent();
            Path served = Files.isDirectory(Path.of("/proc/self"))
                    ? Path.of("/proc", Long.toString(pid), "cwd")
                    : Path.of(lines.get(1));
            return isPostgres && Files.isSameFile(served, data);
        } catch (IOException | NumberFormatException | IndexOutOfBoundsException absentOrTorn) {
            return false;
        }
    }

    /** Empty unless this folder's server is running. */
    static Optional<String> portOf(Path data) throws IOException {
        return namesServerOf(data)
                ? Files.readAllLines(data.resolve(NAME)).stream()
                        .skip(3)
                        .findFirst()
                        .map(String::strip)
                : Optional.empty();
    }

    static void delete(Path data) throws IOException {
        Files.deleteIfExists(data.resolve(NAME));
    }
}
