package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.migration.Validator;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SharedFolders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The validated outputs of one migration, kept between passes. A folder is written once, so a late task can spoil no other's. */
record OutputStore(Path root, SharedFolders shared) {
    /** Larger outputs would burden the database, and another node makes them again instead. */
    private static final long MAX_SHARED_BYTES = 512L << 20;

    Path newFolder() {
        return Folders.createInside(root, "outputs");
    }

    /** Empty when it hands on nothing, or the files are neither on this machine nor shared. */
    Optional<Map<String, Path>> find(ScriptOutcome outcome) {
        return Optional.of(root.resolve(outcome.outputs()))
                .filter(folder -> outcome.handsOnOutputs() && shared.fetch(folder))
                .map(Validator::outputsIn)
                .filter(tables -> !tables.isEmpty());
    }

    void share(ScriptOutcome outcome) {
        Path folder = root.resolve(outcome.outputs());
        if (outcome.handsOnOutputs()
                && Files.isDirectory(folder)
                && Validator.outputsIn(folder).values().stream()
                                .mapToLong(file -> file.toFile().length())
                                .sum()
                        <= MAX_SHARED_BYTES) {
            shared.publish(folder);
        }
    }

    void keepOnly(Set<String> names) {
        Folders.list(root).stream()
                .filter(folder -> !names.contains(folder.getFileName().toString()))
                .forEach(Folders::delete);
        shared.names().stream().filter(name -> !names.contains(name)).forEach(shared::remove);
    }
}
