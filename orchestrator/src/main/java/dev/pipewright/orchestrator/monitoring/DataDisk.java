package dev.pipewright.orchestrator.monitoring;

import dev.pipewright.integrations.OutsideFailureException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The disk of the data folder. */
public record DataDisk(Path folder, long minimumMegabytes) {
    long freeBytes() {
        return folder.toFile().getUsableSpace();
    }

    /** Writes too, since a quota, a lack of inodes or a read-only mount leave the free space as it was. */
    void requireRoom() {
        long free = freeBytes() >> 20;
        if (free < minimumMegabytes) {
            throw new OutsideFailureException(
                    "%s has %d MB free, and PIPEWRIGHT_MIN_FREE_MB is %d".formatted(folder, free, minimumMegabytes));
        }
        try (OutputStream file = Files.newOutputStream(
                folder.resolve("write-check"), StandardOpenOption.CREATE, StandardOpenOption.DELETE_ON_CLOSE)) {
            file.write(0);
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot write in " + folder + ": " + e, e);
        }
    }
}
