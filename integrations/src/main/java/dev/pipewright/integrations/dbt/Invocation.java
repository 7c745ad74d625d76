package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.process.ChildProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one run of dbt left behind.
 *
 * @param manifest null when the project did not parse
 * @param results the entries of {@code run_results.json}
 * @param logged the error that dbt logged for each node, by id
 * @param reported whether dbt explained its failure, rather than crashed
 * @param lastStarted the id of the last node that it began, or empty
 */
record Invocation(
        boolean succeeded,
        boolean timedOut,
        @Nullable Manifest manifest,
        List<JsonNode> results,
        Map<String, String> logged,
        boolean reported,
        String failure,
        String lastStarted) {
    static final String MANIFEST = "manifest.json";
    static final String RESULTS = "run_results.json";
    private static final int LONGEST_CRASH = 2000;

    static Invocation of(ChildProcess.Result process, Workspace workspace) {
        List<String> errors = new ArrayList<>();
        Map<String, String> logged = new LinkedHashMap<>();
        String lastStarted = "";
        for (JsonNode event : events(process.output())) {
            String name = event.at("/info/name").asText();
            if (name.equals("RunResultError")) {
                logged.putIfAbsent(
                        event.at("/data/node_info/unique_id").asText(),
                        workspace
                                .withoutScratchPaths(event.at("/info/msg").asText())
                                .strip());
            }
            if (name.equals("LogStartLine")) {
                lastStarted = event.at("/data/node_info/unique_id").asText();
            } else if (event.at("/info/level").asText().equals("error") && !name.contains("StackTrace")) {
                errors.add(event.at("/info/msg").asText().replaceFirst("^Encountered an error[^:]*:\\s+", ""));
            }
        }
        String crash = process.output().substring(Math.max(0, process.output().length() - LONGEST_CRASH));
        Path manifest = workspace.folder("target").resolve(MANIFEST);
        Path results = workspace.folder("target").resolve(RESULTS);
        // A killed dbt may have left either file half written.
        boolean whole = !process.timedOut();
        return new Invocation(
                process.succeeded(),
                process.timedOut(),
                (whole || !lastStarted.isEmpty()) && Files.exists(manifest) ? Manifest.read(manifest) : null,
                whole && Files.exists(results)
                        ? Json.read(Disk.read(results), JsonNode.class)
                                .path("results")
                                .valueStream()
                                .toList()
                        : List.of(),
                logged,
                !errors.isEmpty(),
                workspace
                        .withoutScratchPaths(errors.isEmpty() ? crash : String.join("\n", errors))
                        .strip(),
                lastStarted);
    }

    /** The lines of a JSON log, without whatever else was printed among them. */
    static List<JsonNode> events(String log) {
        List<JsonNode> events = new ArrayList<>();
        for (String line : log.lines().filter(line -> line.startsWith("{")).toList()) {
            try {
                events.add(Json.read(line, JsonNode.class));
            } catch (BadInputException cutOff) {
                // The middle of a long output is left out, which tears two lines.
            }
        }
        return events;
    }
}
