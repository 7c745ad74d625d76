package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.process.ChildProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds what a dbt executable needs to read in the sandbox. */
final class Toolchain {
    private static final String MARK = "pipewright path ";
    private static final String LIST_PATHS = """
            import os, sys
            roots = {sys.prefix, sys.base_prefix, os.path.dirname(os.path.dirname(os.path.realpath(sys.executable)))}
            for path in sys.path + [os.path.join(root, part) for root in roots for part in ("bin", "lib", "lib64", "pyvenv.cfg")]:
                print("pipewright path", path)
            """;

    private Toolchain() {}

    /** Of a binary or a wrapper, only the file itself. An editable install may lead to the work tree, which stays hidden. */
    static List<Path> of(Path executable, Project place, Map<String, String> environment) {
        List<Path> hidden = Stream.of(
                        place.workTree(),
                        place.scratch(),
                        Path.of(place.environment().getOrDefault("HOME", "/")))
                .filter(Objects::nonNull)
                .map(path -> Files.exists(path) ? Disk.real(path) : path)
                .toList();
        Stream<Path> python = ConsoleScript.interpreter(executable).stream()
                .map(interpreter -> Stream.concat(interpreter.stream(), Stream.of("-c", LIST_PATHS))
                        .toList())
                .flatMap(command -> new ChildProcess(command, Path.of("/"), environment, Duration.ofMinutes(1))
                        .run()
                        .output()
                        .lines())
                .filter(line -> line.startsWith(MARK + "/"))
                .map(line -> Path.of(line.substring(MARK.length())))
                .filter(path ->
                        Files.exists(path) && hidden.stream().noneMatch(folder -> folder.startsWith(Disk.real(path))));
        return Stream.concat(Stream.of(executable, Disk.real(executable)), python)
                .toList();
    }
}
