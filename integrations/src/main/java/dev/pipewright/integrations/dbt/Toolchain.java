package dev.pipewright.integrations.dbt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sandbox.Toolchains;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the user's dbt, and what it needs to read in the sandbox. */
final class Toolchain {
    private Toolchain() {}

    static Path executable(DbtProject project, Project place) {
        String named = place.environment().getOrDefault("PIPEWRIGHT_DBT", "");
        List<Path> candidates = new ArrayList<>();
        if (named.contains("/")) {
            candidates.add(Path.of(named));
        } else {
            Stream.of(place.environment().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                    .filter(folder -> !folder.isEmpty())
                    .forEach(folder -> candidates.add(Path.of(folder, named.isEmpty() ? "dbt" : named)));
        }
        Path workTree = place.workTree();
        if (named.isEmpty() && workTree != null) {
            for (String folder : List.of(project.prefix(), "")) {
                Stream.of(".venv", "venv")
                        .forEach(venv -> candidates.add(workTree.resolve(folder + venv + "/bin/dbt")));
            }
        }
        return candidates.stream()
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst()
                .map(Path::toAbsolutePath)
                .orElseThrow(() -> new BadInputException(
                        named.isEmpty()
                                ? "Cannot find dbt on PATH or in a .venv of the work tree; install it or set PIPEWRIGHT_DBT to its path."
                                : "PIPEWRIGHT_DBT names " + named + ", which is not an executable file."));
    }

    /** Of a binary or a wrapper, only the file itself. */
    static List<Path> readableFor(Path executable, Project place, Map<String, String> environment) {
        Stream<Path> python = ConsoleScript.interpreter(executable).stream()
                .flatMap(interpreter -> Toolchains.python(interpreter, place, environment).stream());
        return Stream.concat(Stream.of(executable, Disk.real(executable)), python)
                .toList();
    }
}
