package dev.pipewright.orchestrator.doctor;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.stream.Stream;

/** Neither creates the folder nor takes its lock, which would keep a service from starting. */
final class DataFolderCheck {
    private static final String SUBJECT = "Data folder";
    private static final long LOW_SPACE_MB = 1_024;

    private DataFolderCheck() {}

    static Checkup of(Path given) {
        Path folder = given.toAbsolutePath().normalize();
        Path existing = Stream.iterate(folder, Objects::nonNull, Path::getParent)
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            return Checkup.failed(
                    SUBJECT,
                    existing + " is not a folder that this user may write to.",
                    "Mend its permissions, or name another with --data.");
        }
        try {
            long free = Files.getFileStore(existing).getUsableSpace() >> 20;
            if (free < LOW_SPACE_MB) {
                return Checkup.warning(
                        SUBJECT,
                        "The disk of " + folder + " has only " + free + " MB free.",
                        "Make room for replays and snapshots, or name another folder with --data.");
            }
            if (!existing.equals(folder)) {
                return Checkup.ok(SUBJECT, folder + " can be created at the first start.");
            }
            return PosixFilePermissions.toString(Files.getPosixFilePermissions(folder))
                            .endsWith("---")
                    ? Checkup.ok(SUBJECT, folder + " is writable, with " + (free >> 10) + " GB free.")
                    : Checkup.warning(
                            SUBJECT,
                            "Every user may enter " + folder + ", which holds copies of your data.",
                            "Run chmod 700 on it.");
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot look at " + existing + ": " + e, e);
        }
    }
}
