package dev.pipewright.orchestrator.retention;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.projects.Projects;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;

/** Removes from one node's data folder the older snapshots, and copies that can be had again. */
public record DiskRetention(Path data, Projects projects, Duration keepClones) {
    public void sweep() {
        Instant longAgo = Instant.now().minus(keepClones);
        for (Path project : Folders.list(data.resolve("projects"))) {
            Path clone = project.resolve("repository.git");
            if (projects.all().stream().anyMatch(watched -> project.endsWith(watched.name()))) {
                markUsed(clone);
            } else if (Folders.isUnchangedSince(clone, longAgo)) {
                // Every branch goes to the server first, so a clone holds nothing of its own.
                Folders.delete(clone);
            }
        }
        if (projects.first().isShared()) {
            // Only the node that ends a pass tidies its own. The database has those that still count.
            Folders.list(data.resolve("migrations")).stream()
                    .flatMap(migration -> Folders.list(migration).stream())
                    .filter(outputs -> Folders.isUnchangedSince(outputs, longAgo))
                    .forEach(Folders::delete);
        }
        projects.all().forEach(project -> project.workspace().snapshots().prune());
    }

    private static void markUsed(Path clone) {
        try {
            if (Files.exists(clone)) {
                Files.setLastModifiedTime(clone, FileTime.from(Instant.now()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot touch " + clone, e);
        }
    }
}
