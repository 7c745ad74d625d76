package dev.pipewright.integrations.spark;

import static dev.pipewright.integrations.spark.SparkSetting.PIPEWRIGHT_PYTHON;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.sandbox.Toolchains;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Python that has pyspark.
 *
 * @param environment all that it sees of the service's
 * @param readable what it and Spark need to read in the sandbox
 */
record Installation(Path python, String version, Map<String, String> environment, List<Path> readable) {
    /** Importing pyspark takes a second. It is done only where Python has yet to compile it, which it cannot in the sandbox. */
    private static final String PROBE = """
            import importlib.util, os, runpy, sys
            folder = importlib.util.find_spec("pyspark").submodule_search_locations[0]
            if sys.version_info >= (3, 9):
                print("pyspark", runpy.run_path(os.path.join(folder, "version.py"))["__version__"])
                if os.access(folder, os.W_OK) and not os.path.isdir(os.path.join(folder, "__pycache__")):
                    import pyspark.sql.functions, pyspark.sql.classic.dataframe, pyspark.daemon, pandas
            """;

    private static final Pattern VERSION = Pattern.compile("(?m)^pyspark (\\S+)$");

    /** Hadoop looks up the user's name, and Python the address of localhost. */
    private static final List<Path> NAMES = Stream.of("/etc/passwd", "/etc/hosts", "/etc/nsswitch.conf")
            .map(Path::of)
            .toList();

    private static final Map<List<Object>, Installation> FOUND = new ConcurrentHashMap<>();

    static Installation find(Project project) {
        Map<String, String> environment = environment(project.environment());
        for (Path python : candidates(project)) {
            Installation found =
                    FOUND.computeIfAbsent(List.of(python, environment), key -> probe(python, environment, project));
            if (found != null) {
                return found;
            }
        }
        throw new BadInputException(PIPEWRIGHT_PYTHON
                .in(project.environment())
                .map(named ->
                        PIPEWRIGHT_PYTHON + " names " + named + ", which is not a Python of 3.9 or later with pyspark.")
                .orElse(
                        "Cannot find a Python with pyspark on PATH or in a .venv of the work tree; run 'pip install pyspark', or set "
                                + PIPEWRIGHT_PYTHON + " to a Python that has it."));
    }

    private static List<Path> candidates(Project project) {
        Optional<String> named = PIPEWRIGHT_PYTHON.in(project.environment());
        Stream<Path> onPath = Stream.of(
                        project.environment().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .filter(folder -> !folder.isEmpty())
                .map(folder -> Path.of(folder, named.orElse("python3")));
        Stream<Path> inWorkTree = Stream.ofNullable(named.isEmpty() ? project.workTree() : null)
                .flatMap(root -> Stream.of(".venv", "venv").map(folder -> root.resolve(folder + "/bin/python3")));
        return named.filter(name -> name.contains("/"))
                .map(path -> Stream.of(Path.of(path)))
                .orElseGet(() -> Stream.concat(onPath, inWorkTree))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .map(Path::toAbsolutePath)
                .toList();
    }

    private static @Nullable Installation probe(Path python, Map<String, String> environment, Project project) {
        ChildProcess probe = new ChildProcess(
                List.of(python.toString(), "-c", PROBE), Path.of("/"), environment, Duration.ofMinutes(1));
        Matcher version = VERSION.matcher(probe.run().output());
        if (!version.find()) {
            return null;
        }
        List<Path> readable = Stream.of(
                        Toolchains.python(List.of(python.toString()), project, environment),
                        Toolchains.jdk(),
                        Stream.ofNullable(environment.get("SPARK_HOME"))
                                .map(Path::of)
                                .toList(),
                        NAMES)
                .flatMap(List::stream)
                .toList();
        return new Installation(python, version.group(1), environment, readable);
    }

    private static Map<String, String> environment(Map<String, String> service) {
        Map<String, String> environment = new HashMap<>(service);
        environment.keySet().removeIf(name -> !name.matches("PATH|PYTHONPATH|PYTHONUSERBASE|SPARK_HOME"));
        if (service.containsKey("HOME")) {
            environment.putIfAbsent("PYTHONUSERBASE", service.get("HOME") + "/.local");
        }
        // Spark's launcher is a shell script.
        environment.merge("PATH", "/usr/bin:/bin", (own, system) -> own + File.pathSeparator + system);
        return environment;
    }
}
