package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sandbox.Toolchains;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds what a dbt executable needs to read in the sandbox. */
final class Toolchain {
    private Toolchain() {}

    /** Of a binary or a wrapper, only the file itself. */
    static List<Path> of(Path executable, Project place, Map<String, String> environment) {
        Stream<Path> python = ConsoleScript.interpreter(executable).stream()
                .flatMap(interpreter -> Toolchains.python(interpreter, place, environment).stream());
        return Stream.concat(Stream.of(executable, Disk.real(executable)), python)
                .toList();
    }
}
