package dev.pipewright.agents.migration;

import dev.pipewright.integrations.checks.Check;
import dev.pipewright.integrations.checks.CheckRunner;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs a script's checks from {@code pipewright.yml} on an output that matches. One that fails there fails on the legacy output too, so it is only reported. */
final class ConfiguredChecks {
    private ConfiguredChecks() {}

    static List<String> notes(Subject subject, Map<String, Path> outputs) {
        PipelineConfig config = subject.bench().config();
        String node = subject.assignment().node();
        List<Check> checks = config.checks().getOrDefault(node, List.of());
        if (checks.isEmpty() || !outputs.containsKey(node)) {
            return List.of();
        }
        Map<String, Path> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        files.putAll(subject.schemas().namedInputs());
        files.putAll(outputs);
        TableSet tables = subject.schemas().load(files);
        Graph graph = new Graph(files.keySet().stream()
                .map(table -> new Node(table, Node.Role.SOURCE, table, null, "", List.of(), List.of(), List.of()))
                .toList());
        Run run = new Run(graph, tables, tables, Map.of(), List.of(), List.of());
        return CheckRunner.run(Map.of(node, checks), run, Map.of(), subject.scratch(), config.timeLimit()).stream()
                .filter(result -> !result.passed())
                .map(result -> result.detail().startsWith("could not run")
                        ? "The check %s could not be run on its inputs and outputs alone.".formatted(result.name())
                        : "The check %s fails on these rows, which are the legacy output's too: %s."
                                .formatted(result.name(), result.detail()))
                .toList();
    }
}
