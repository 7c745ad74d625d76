package dev.pipewright.orchestrator.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/** Like git, a command that is given no repository means the one that it is run in, from any of its folders. */
final class EnclosingRepository {
    private EnclosingRepository() {}

    /** The root of the work tree; the folder as it was given if it is that root, a bare repository, or in none. */
    static Path of(Path folder) {
        Path absolute = folder.toAbsolutePath().normalize();
        return Stream.iterate(absolute, Objects::nonNull, Path::getParent)
                .filter(above -> Files.exists(above.resolve(".git")) || Files.isRegularFile(above.resolve("HEAD")))
                .findFirst()
                .filter(root -> !root.equals(absolute) && Files.exists(root.resolve(".git")))
                .orElse(folder);
    }
}
