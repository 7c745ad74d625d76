package dev.pipewright.integrations.spark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs one script of the {@code pyspark} kind, in a new process and a new session on a Spark that is already warm. */
public final class SparkScripts implements ScriptRunner {

    /** Spark went away under a script. */
    private static final class Lost extends RuntimeException {
        private static final long serialVersionUID = 1;

        Lost(String message) {
            super(message);
        }
    }

    private record Attempt(
            Tree code, String node, String path, Map<String, Path> inputs, Path folder, List<String> notes) {
        ScriptResult failed(String error, int line, List<String> more) {
            return ScriptResult.failed(
                    error, line, Stream.concat(notes.stream(), more.stream()).toList());
        }
    }

    private final PipelineConfig config;
    private final Project project;
    private final ScriptFiles files;
    private final ScriptGraph graph;

    /** What untrusted code says about an input is kept from all other code. */
    private final Map<Boolean, InputFiles> inputFiles = new ConcurrentHashMap<>();

    public SparkScripts(PipelineConfig config, Project project) {
        this.config = config;
        this.project = project;
        this.files = new ScriptFiles(config);
        this.graph = new ScriptGraph(config);
    }

    /** All the files that a script is given when it runs: itself, and the code and settings that it mentions. */
    public static Tree visibleTo(PipelineConfig config, Tree code, String script) {
        return new ScriptFiles(config).visibleTo(code, script);
    }

    @Override
    public ScriptResult run(Tree code, String node, Map<String, Path> inputs, Path folder) {
        List<String> notes = code.isUntrusted() ? new Sandbox(project.environment()).admit() : List.of();
        String path = graph.path(code, node);
        Attempt attempt = new Attempt(files.visibleTo(code, path), node, path, inputs, folder, notes);
        Launch launch = Launch.of(project, code.isUntrusted());
        try {
            return run(attempt, launch);
        } catch (Lost maybeByAnotherScript) {
            try {
                return run(attempt, launch);
            } catch (Lost again) {
                String reason = launch.withoutAddress(String.valueOf(again.getMessage()));
                if (launch.isRemote()) {
                    throw new OutsideFailureException("Cannot use the Spark Connect server: " + reason, again);
                }
                return attempt.failed("Spark crashed twice while it ran the script: " + reason, 0, List.of());
            }
        }
    }

    private ScriptResult run(Attempt attempt, Launch launch) {
        try (WarmBridges.Lease lease = WarmBridges.lease(launch)) {
            Bridge bridge = lease.bridge();
            Object engine = bridge.engine();
            InputFiles inputs =
                    inputFiles.computeIfAbsent(launch.untrusted(), untrusted -> new InputFiles(project.scratch()));
            Path code = Folders.createInside(bridge.given(), "code");
            boolean sound = false;
            try (Job job = bridge.newJob();
                    ScratchTables tables = new ScratchTables(job, bridge, inputs, attempt.inputs())) {
                attempt.code().writeTo(code);
                job.start(request(attempt, engine, lease.alone(), code), config.timeLimit());
                ScriptResult result = converse(attempt, job, tables, lease);
                sound = true;
                return result;
            } catch (Job.TimeIsUp e) {
                return attempt.failed(
                        "The script exceeded the time limit of "
                                + config.timeLimit().toSeconds() + " s",
                        0,
                        List.of());
            } finally {
                // Spark may still be at work for the script, or be broken.
                if (!sound) {
                    lease.retire();
                }
                Folders.delete(code);
            }
        }
    }

    private Map<String, ?> request(Attempt attempt, Object engine, boolean alone, Path code) {
        String text = attempt.code().paths().stream()
                .map(attempt.code()::text)
                .collect(Collectors.joining())
                .toLowerCase(Locale.ROOT);
        long bytes = attempt.inputs().entrySet().stream()
                .filter(input ->
                        text.contains(input.getKey().toLowerCase(Locale.ROOT)) && Files.exists(input.getValue()))
                .mapToLong(input -> InputFiles.size(input.getValue()))
                .sum();
        return Map.ofEntries(
                Map.entry("job", "script"),
                Map.entry("engine", engine),
                Map.entry("alone", alone),
                Map.entry("code", code.toString()),
                Map.entry("path", attempt.path()),
                Map.entry("node", attempt.node()),
                Map.entry("parameters", config.parameters().of(attempt.node())),
                Map.entry("defaults", Tuning.session(bytes)),
                Map.entry("settings", config.spark()));
    }

    private static ScriptResult converse(Attempt attempt, Job job, ScratchTables tables, WarmBridges.Lease lease) {
        ScriptHost host = new ScriptHost(
                job, attempt.code(), attempt.node(), tables, !lease.launch().isRemote());
        try {
            JsonNode last = host.serve();
            switch (last.path("call").asText()) {
                case "lost" ->
                    throw new Lost(
                            last.path("message").asText().lines().findFirst().orElse(""));
                case "failed" -> {
                    Failure failure = new Failure(last);
                    if (failure.lostEngine() || !lease.bridge().isAlive()) {
                        throw new Lost(failure.message());
                    }
                    return attempt.failed(
                            failure.message(),
                            failure.line(attempt.path(), attempt.code().text(attempt.path()), host.lastSql()),
                            tables.notes());
                }
                default -> {
                    return finished(attempt, tables);
                }
            }
        } catch (Job.Ended e) {
            if (!lease.bridge().isAlive()) {
                throw new Lost("its process ended" + lease.bridge().lastWords());
            }
            return attempt.failed("The script's process ended before the script did", 0, tables.notes());
        } catch (ScriptFault e) {
            return attempt.failed(String.valueOf(e.getMessage()), 0, tables.notes());
        }
    }

    private static ScriptResult finished(Attempt attempt, ScratchTables tables) {
        Map<String, Path> outputs = new LinkedHashMap<>(tables.collect(attempt.folder()));
        ScriptTables.main(attempt.node(), List.copyOf(outputs.keySet()))
                .map(outputs::get)
                .ifPresent(main -> outputs.put(attempt.node(), main));
        return new ScriptResult(
                outputs,
                null,
                0,
                Stream.concat(attempt.notes().stream(), tables.notes().stream()).toList());
    }

    @Override
    public void close() {
        // Spark stays warm for the next runner, and ends with this process.
    }
}
