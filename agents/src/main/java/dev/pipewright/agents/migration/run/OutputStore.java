package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.migration.Validator;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The validated outputs of one migration, kept between passes. A folder is written once, so a late task can spoil no other's. */
record OutputStore(Path root) {
    Path newFolder() {
        return Folders.createInside(root, "outputs");
    }

    /** Empty when it hands on nothing, or the files are not on this machine. */
    Optional<Map<String, Path>> find(ScriptOutcome outcome) {
        return Optional.of(root.resolve(outcome.outputs()))
                .filter(folder -> outcome.handsOnOutputs() && Files.isDirectory(folder))
                .map(Validator::outputsIn)
                .filter(tables -> !tables.isEmpty());
    }

    void keepOnly(Set<String> names) {
        try (Stream<Path> folders = Files.list(Folders.create(root))) {
            folders.filter(folder -> !names.contains(folder.getFileName().toString()))
                    .forEach(Folders::delete);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot tidy " + root, e);
        }
    }
}
