package dev.pipewright.orchestrator.cli;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.backup.Manifest;
import java.nio.file.Path;
import java.time.Instant;

/** What {@code backup} and {@code restore} say of an archive. */
record BackupReport(String file, @JsonProperty("taken_at") Instant takenAt, int schema, long rows, long snapshots) {
    static BackupReport of(Path file, Manifest manifest) {
        return new BackupReport(
                file.toAbsolutePath().normalize().toString(),
                manifest.takenAt(),
                manifest.schema(),
                manifest.rows(),
                manifest.snapshots());
    }

    String contents() {
        return Words.count(rows, "row") + " and " + Words.count(snapshots, "snapshot");
    }
}
