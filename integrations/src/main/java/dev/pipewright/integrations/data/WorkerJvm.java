package dev.pipewright.integrations.data;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.sandbox.Toolchains;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.duckdb.DuckDBDriver;

/** Lays out a small JVM for {@link DuckWorker}, with nothing of the service on its class path. */
final class WorkerJvm {
    private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));
    private static final List<String> OPTIONS = List.of(
            "-Xmx128m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:ReservedCodeCacheSize=32m",
            "-XX:-UsePerfData",
            "-Xlog:disable",
            "-XX:+DisplayVMOutputToStderr",
            "-Dfile.encoding=UTF-8");

    private WorkerJvm() {}

    /** What the command reads outside its folder. */
    static List<Path> toolchain() {
        return Stream.concat(Toolchains.jdk().stream(), duckDb().stream()).toList();
    }

    static ChildProcess command(Path folder, Path database, Duration timeLimit) {
        DuckWorker.CLASSES.forEach(type -> copy(type, folder));
        List<String> command =
                new ArrayList<>(List.of(JAVA_HOME.resolve("bin/java").toString()));
        command.addAll(OPTIONS);
        command.addAll(List.of("-Djava.io.tmpdir=" + folder, "-Duser.home=" + folder, "-cp"));
        command.add(duckDb().stream().map(Path::toString).collect(joining(":", ".:", "")));
        command.addAll(List.of(DuckWorker.class.getName(), database.toString()));
        Map<String, String> environment = new HashMap<>(Map.of("HOME", folder.toString(), "LC_ALL", "C.UTF-8"));
        // Timestamps must mean what they mean to the DuckDB in this process.
        Optional.ofNullable(System.getenv("TZ")).ifPresent(zone -> environment.put("TZ", zone));
        return new ChildProcess(command, folder, environment, timeLimit);
    }

    /** The driver's jar, after the folder in which the launcher unpacked its library, if it did. */
    private static List<Path> duckDb() {
        Stream<Path> unpacked = Stream.of("libduckdb_java.so_linux_amd64", "libduckdb_java.so_linux_arm64")
                .map(ClassLoader.getPlatformClassLoader()::getResource)
                .filter(Objects::nonNull)
                .map(library -> requireNonNull(fileOf(library).getParent()));
        Path jar = fileOf(requireNonNull(DuckDBDriver.class.getResource("DuckDBDriver.class")));
        return Stream.concat(unpacked, Stream.of(jar)).toList();
    }

    private static Path fileOf(URL resource) {
        return real(Path.of(URI.create(resource.toString().replaceFirst("^jar:(.*)!/.*", "$1"))));
    }

    private static void copy(Class<?> type, Path folder) {
        Path file = folder.resolve(type.getName().replace('.', '/') + ".class");
        try (InputStream bytes = requireNonNull(type.getResourceAsStream(type.getSimpleName() + ".class"))) {
            Folders.create(requireNonNull(file.getParent()));
            Files.copy(bytes, file);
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
