package dev.pipewright.integrations.dbt;

import dev.pipewright.events.ClassPath;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Starting dbt costs more than a small build, so one Python process imports it and forks for each command. The servers
 * belong to the whole JVM, since pipelines come and go with each task. One ends after five idle minutes, or with us.
 */
public final class ForkServers {
    private static final String SERVER = "pipewright_server.py";
    private static final String CLIENT = "pipewright_client.py";
    private static final String WARM_UP = "pipewright_warmup.py";
    private static final Set<String> SET_BY_EACH_COMMAND = Set.of("HOME", "TMPDIR");
    private static final Map<Key, Server> SERVERS = new HashMap<>();

    /** Python and dbt read variables as they start, so commands share a server only if theirs are the same. */
    private record Key(List<String> python, Path executable, String adapter, Map<String, String> environment) {}

    private record Server(Process process, Path folder) {
        /** One that failed would fail again. */
        boolean retired() {
            return !process.isAlive() && process.exitValue() == 0;
        }

        String socket() {
            return folder.resolve("socket").toString();
        }
    }

    private ForkServers() {}

    /** What to run in place of this dbt, with the same arguments: the executable itself when there is no faster way. */
    public static synchronized List<String> command(Path executable, String adapter, Map<String, String> environment) {
        List<String> plain = List.of(executable.toString());
        Optional<List<String>> python = ConsoleScript.interpreter(executable);
        // Elsewhere, system libraries do not survive a fork.
        if (python.isEmpty() || !System.getProperty("os.name").equals("Linux")) {
            return plain;
        }
        Map<String, String> shared = new HashMap<>(environment);
        shared.keySet().removeAll(SET_BY_EACH_COMMAND);
        SERVERS.values().removeIf(Server::retired);
        Server server = SERVERS.computeIfAbsent(new Key(python.get(), executable, adapter, shared), ForkServers::start);
        if (server == null || !server.process().isAlive()) {
            return plain;
        }
        // The client's text, not its file, which goes when the server retires.
        return Stream.of(
                        python.get(),
                        List.of("-I", "-S", "-c", ClassPath.text(ForkServers.class, CLIENT), server.socket()),
                        plain)
                .flatMap(List::stream)
                .toList();
    }

    /** Returns once the server listens; commands then queue while it imports dbt. */
    private static @Nullable Server start(Key key) {
        Path folder = Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")), "pipewright-dbt");
        Stream.of(SERVER, WARM_UP)
                .forEach(file -> Disk.write(folder.resolve(file), ClassPath.text(ForkServers.class, file)));
        List<String> command = new ArrayList<>(key.python());
        command.addAll(List.of(SERVER, "socket", key.executable().toString(), key.adapter()));
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().clear();
        builder.environment().putAll(key.environment());
        SET_BY_EACH_COMMAND.forEach(name -> builder.environment().put(name, folder.toString()));
        try {
            Process process = builder.start();

            if (process.getInputStream().read() < 0) {
                process.destroyForcibly().onExit().join();
                Folders.delete(folder);
            }
            return new Server(process, folder);
        } catch (IOException noInterpreter) {
            Folders.delete(folder);
            return null;
        }
    }
}
