package dev.pipewright.integrations.git;

import dev.pipewright.integrations.files.Folders;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/** The lock files of a process that was killed. Git holds one for milliseconds, and never removes another's. */
final class StaleLocks {
    private StaleLocks() {}

    /** Only for a repository that nobody but Pipewright writes to. */
    static void removeAll(Path gitFolder) {
        for (Path entry : Folders.list(gitFolder)) {
            if (Files.isDirectory(entry) && !entry.endsWith("objects")) {
                removeAll(entry);
            } else if (entry.toString().endsWith(".lock")) {
                remove(entry);
            }
        }
    }

    /** Only one that is older than this process. */
    static void remove(Path lock) {
        if (Files.exists(lock)
                && Folders.isUnchangedSince(
                        lock,
                        Instant.ofEpochMilli(
                                ManagementFactory.getRuntimeMXBean().getStartTime()))) {
            Folders.delete(lock);
        }
    }
}
