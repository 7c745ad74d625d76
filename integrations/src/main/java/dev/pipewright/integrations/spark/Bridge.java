package dev.pipewright.integrations.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.BoundedOutput;
import dev.pipewright.integrations.process.Undertaker;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Python process that keeps a Spark warm and forks a process for each script. */
final class Bridge {
    private static final List<String> MODULES = List.of("bridge", "jobs", "tables", "merge", "databricks", "standins");
    private static final Duration START_TIME = Duration.ofMinutes(5);
    private static final String HOST = "spark";

    private final Launch launch;
    private final Path folder =
            Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath(), "pipewright-spark");
    private final Undertaker undertaker = Undertaker.removing(folder);
    private final Map<String, Job> jobs = new ConcurrentHashMap<>();
    private final AtomicInteger numbers = new AtomicInteger();
    private final CompletableFuture<Process> process = new CompletableFuture<>();
    private final Object starting = new Object();
    private volatile boolean ended;
    private volatile @Nullable BoundedOutput complaints;
    private @Nullable Object engine;

    Bridge(Launch launch) {
        this.launch = launch;
        Thread reader = new Thread(this::serve, "spark-bridge");
        reader.setDaemon(true);
        reader.start();
    }

    /** What we put here, scripts can read and, in the sandbox, not change. */
    Path given() {
        return folder.resolve("given");
    }

    /** What scripts can write, and therefore nothing to trust. */
    Path work() {
        return folder.resolve("work");
    }

    boolean isAlive() {
        return !ended;
    }

    int jobsStarted() {
        return numbers.get();
    }

    Job newJob() {
        return register("run-" + numbers.incrementAndGet());
    }

    /** How a job reaches Spark. The first call waits for it to start. */
    Object engine() {
        synchronized (starting) {
            if (engine == null) {
                Throwable failure = process.handle((started, thrown) -> thrown).join();
                if (failure != null) {
                    throw new OutsideFailureException("Cannot start Spark: " + failure.getMessage(), failure);
                }
                engine = launch.isRemote() ? Map.of("remote", launch.remote()) : startSpark();
            }
            return engine;
        }
    }

    private JsonNode startSpark() {
        Job host = register(HOST);
        host.start(
                Map.of("job", "host", "settings", Tuning.engine(work().resolve(HOST), launch.memoryMegabytes())),
                START_TIME);
        String reason;
        try {
            JsonNode answer = host.receive();
            if (answer.has("port")) {
                return answer;
            }
            reason = answer.path("message").asText();
        } catch (Job.Ended e) {
            reason = "its process ended";
        } catch (Job.TimeIsUp e) {
            reason = "it did not answer in " + START_TIME.toMinutes() + " minutes";
        }
        stop();
        throw new OutsideFailureException("Cannot start Spark: " + reason + lastWords());
    }

    /** The end of what the processes wrote to standard error, once they have ended. */
    String lastWords() {
        BoundedOutput output = complaints;
        List<String> lines = output == null
                ? List.of()
                : output.finished()
                        .lines()
                        .filter(line -> !line.isBlank() && !line.matches("\\s+(at |\\.\\.\\. ).*|.*(WARN|warning).*"))
                        .toList();
        return lines.isEmpty()
                ? ""
                : "\n" + String.join("\n", lines.subList(Math.max(0, lines.size() - 6), lines.size()));
    }

    private Job register(String name) {
        Job job = new Job(name, this::send);
        jobs.put(name, job);
        if (ended) {
            job.deliver("");
        }
        return job;
    }

    private void send(String line) {
        Writer requests = process.join().outputWriter(UTF_8);
        try {
            synchronized (process) {
                requests.write(line + "\n");
                requests.flush();
            }
        } catch (IOException gone) {
            // The reader meets the end too, and tells every job.
        }
    }

    /** Starts the process too: the sandbox ends with the thread that started it. */
    private void serve() {
        try {
            Process started =
                    launch.command(unpack(), given(), Folders.create(work())).converse();
            complaints = BoundedOutput.reading(started.getErrorStream(), started);
            process.complete(started);
            BufferedReader answers = started.inputReader(UTF_8);
            for (String line = answers.readLine(); line != null && !line.equals(HOST); line = answers.readLine()) {
                String[] parts = line.split(" ", 2);
                Job job = parts.length == 1 ? jobs.remove(line) : jobs.get(parts[0]);
                if (job != null) {
                    job.deliver(parts.length == 1 ? "" : parts[1]);
                }
            }
        } catch (IOException | RuntimeException e) {
            process.completeExceptionally(e);
        } finally {
            stop();
        }
    }

    private Path unpack() throws IOException {
        Path modules = Folders.create(given().resolve("bridge"));
        for (String module : MODULES) {
            String file = "pipewright_" + module + ".py";
            try (InputStream content = requireNonNull(Bridge.class.getResourceAsStream(file), file)) {
                Files.copy(content, modules.resolve(file));
            }
        }
        for (Map.Entry<String, String> file : Tuning.files().entrySet()) {
            Files.writeString(Folders.create(given().resolve("conf")).resolve(file.getKey()), file.getValue());
        }
        return modules.resolve("pipewright_bridge.py");
    }

    /** Returns when every process is gone. */
    synchronized void stop() {
        if (ended) {
            return;
        }
        ended = true;
        Process started = process.exceptionally(failure -> null).join();
        if (started != null) {
            List<ProcessHandle> all = Stream.concat(started.descendants(), Stream.of(started.toHandle()))
                    .toList();
            all.forEach(ProcessHandle::destroyForcibly);
            started.onExit().join();
        }
        jobs.values().forEach(job -> job.deliver(""));
        try (undertaker) {
            Folders.delete(folder);
        } catch (UncheckedIOException stillInUse) {
            // A run that is ending removes its own files, and the rest is the system's temporary folder's to clear.
        }
    }
}
