package dev.pipewright.integrations.sandbox;

import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.process.ChildProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds what a Python or a JVM needs to read in the sandbox. */
public final class Toolchains {
    private static final String MARK = "pipewright path ";
    private static final String LIST_PATHS = """
            import os, sys
            roots = {sys.prefix, sys.base_prefix, os.path.dirname(os.path.dirname(os.path.realpath(sys.executable)))}
            for path in sys.path + [os.path.join(root, part) for root in roots for part in ("bin", "lib", "lib64", "pyvenv.cfg")]:
                print("pipewright path", path)
            """;

    private Toolchains() {}

    /** An editable install may lead to the work tree, which stays hidden. */
    public static List<Path> python(List<String> interpreter, Project place, Map<String, String> environment) {
        List<Path> hidden = Stream.of(
                        place.workTree(),
                        place.scratch(),
                        Path.of(place.environment().getOrDefault("HOME", "/")))
                .filter(Objects::nonNull)
                .map(path -> Files.exists(path) ? real(path) : path)
                .toList();
        List<String> command =
                Stream.concat(interpreter.stream(), Stream.of("-c", LIST_PATHS)).toList();
        return new ChildProcess(command, Path.of("/"), environment, Duration.ofMinutes(1))
                .run()
                .output()
                .lines()
                .filter(line -> line.startsWith(MARK + "/"))
                .map(line -> Path.of(line.substring(MARK.length())))
                .filter(path ->
                        Files.exists(path) && hidden.stream().noneMatch(folder -> folder.startsWith(real(path))))
                .toList();
    }

    /** The one that we run on. Debian and Red Hat keep its settings in /etc, behind links. */
    public static List<Path> jdk() {
        Path home = Path.of(System.getProperty("java.home"));
        try (Stream<Path> files = Files.walk(home, 4)) {
            Stream<Path> settings = files.filter(
                            file -> file.toString().matches(".*(/conf/.*|/conf|jvm(-\\w+)?\\.cfg|tzdb\\.dat)"))
                    .filter(Files::isSymbolicLink)
                    .filter(Files::exists)
                    .map(Toolchains::real);
            return Stream.concat(Stream.of(home), settings).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
