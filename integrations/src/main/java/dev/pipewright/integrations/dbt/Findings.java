package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The errors and checks of one replay, by node. */
final class Findings {
    private final Map<String, String> errors = new LinkedHashMap<>();
    private final List<CheckResult> checks = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final Workspace workspace;
    private final Deadline deadline;

    /** Which build of a replay something was found in. */
    enum Pass {
        FULL("", ""),
        INCREMENTAL("In the incremental run: ", " (incremental run)");

        final String beforeError;
        final String afterCheck;

        Pass(String beforeError, String afterCheck) {
            this.beforeError = beforeError;
            this.afterCheck = afterCheck;
        }
    }

    Findings(Workspace workspace, Deadline deadline) {
        this.workspace = workspace;
        this.deadline = deadline;
    }

    /** The models that this invocation built. Only dbt's word counts: a table of that name may be an old one. */
    static List<Resource> built(Invocation invocation, Manifest manifest) {
        return invocation.results().stream()
                .filter(result -> result.path("status").asText().equals("success"))
                .flatMap(result -> manifest.resource(result.path("unique_id").asText()).stream())
                .filter(resource -> resource.isModel() && resource.isWritten())
                .toList();
    }

    void add(Invocation invocation, Manifest manifest, Warehouse warehouse, Pass pass) {
        if (invocation.timedOut()) {
            manifest.resource(invocation.lastStarted())
                    .ifPresentOrElse(
                            running ->
                                    errors.putIfAbsent(manifest.name(running), pass.beforeError + deadline.exceeded()),
                            () -> blame(deadline.exceeded(), manifest, pass));
        } else if (invocation.results().isEmpty() && !invocation.succeeded()) {
            blame(invocation.failure(), manifest, pass);
        }
        Map<Resource, JsonNode> tests = new LinkedHashMap<>();
        for (JsonNode result : invocation.results()) {
            Optional<Resource> resource =
                    manifest.resource(result.path("unique_id").asText());
            String status = result.path("status").asText();
            if (resource.filter(Resource::isTest).isPresent()) {
                if (status.matches("pass|fail|warn|error")) {
                    tests.put(resource.get(), result);
                }
            } else if (status.equals("error") || status.equals("partial success")) {
                addError(
                        resource.filter(found -> found.isModel() || found.isSeed()),
                        message(result),
                        invocation,
                        manifest,
                        pass);
            }
        }
        addChecks(tests, manifest, warehouse, pass);
        addEphemeralErrors(invocation, manifest, pass);
    }

    /** An ephemeral model has no entry among the results, not even when it does not compile. */
    private void addEphemeralErrors(Invocation invocation, Manifest manifest, Pass pass) {
        invocation
                .logged()
                .forEach((id, error) -> manifest.resource(id)
                        .filter(Resource::isEphemeral)
                        .ifPresent(model -> errors.putIfAbsent(manifest.name(model), pass.beforeError + error)));
    }

    /** A hook of the whole run has no node. It counts against the models if it kept them from being built. */
    private void addError(
            Optional<Resource> resource, String message, Invocation invocation, Manifest manifest, Pass pass) {
        if (resource.isPresent()) {
            errors.putIfAbsent(manifest.name(resource.get()), pass.beforeError + message);
        } else if (built(invocation, manifest).isEmpty()) {
            blame(message, manifest, pass);
        } else {
            notes.add("A hook of the whole run failed in the replay: " + message);
        }
    }

    private void addChecks(Map<Resource, JsonNode> tests, Manifest manifest, Warehouse warehouse, Pass pass) {
        Map<String, String> failing = new LinkedHashMap<>();
        tests.forEach((test, result) -> {
            if (result.path("status").asText().matches("fail|warn")
                    && test.text("resource_type").equals("test")) {
                failing.put(test.id(), result.path("compiled_code").asText(test.compiledCode()));
            }
        });
        Map<String, List<String>> samples = failing.isEmpty() ? Map.of() : warehouse.samples(failing);
        tests.forEach((test, result) -> {
            String status = result.path("status").asText();
            checks.add(new CheckResult(
                    manifest.name(test),
                    test.name() + pass.afterCheck,
                    test.testType(),
                    test.testedColumn(),
                    status.equals("pass") ? !test.warnsOnly() : !status.equals("warn"),
                    status.equals("pass"),
                    switch (status) {
                        case "pass" -> "passed";
                        case "error" ->
                            "could not run: "
                                    + ErrorReader.read(message(result)).line();
                        default -> message(result);
                    },
                    samples.getOrDefault(test.id(), List.of())));
        });
    }

    private String message(JsonNode result) {
        return workspace
                .withoutScratchPaths(result.path("message").asText(""))
                .replaceAll("\u001B\\[[0-9;]*m", "")
                .strip();
    }

    /** Puts a failure of the whole project on the models that it names, else on every model. */
    void blame(String failure, Manifest manifest, Pass pass) {
        List<Resource> nodes = manifest.those(resource -> resource.isModel() || resource.isSeed());
        List<Resource> named = nodes.stream()
                .filter(node ->
                        mentions(failure, node.id()) || (!Yamls.isYaml(node.file()) && mentions(failure, node.file())))
                .toList();
        for (Resource node : named.isEmpty() ? manifest.those(Resource::isModel) : named) {
            errors.putIfAbsent(manifest.name(node), pass.beforeError + failure);
        }
    }

    private static boolean mentions(String message, String name) {
        return Pattern.compile("(?<![\\w./])" + Pattern.quote(name) + "(?!\\w)")
                .matcher(message)
                .find();
    }

    /**
     * Adds faults that dbt could not see, in a source or in a view that fails only when read. dbt reported them on the
     * nodes below, which did not fail themselves.
     */
    void addRoots(Map<String, String> byId, Manifest manifest, Graph graph, Pass pass) {
        Map<String, String> roots = new TreeMap<>();
        byId.forEach((id, error) -> roots.put(manifest.name(id), error));
        List<String> atFault = new ArrayList<>();
        roots.forEach((node, error) -> {
            if (graph.node(node).filter(Node::isSource).isEmpty() || failsReaders(node, graph, roots.keySet())) {
                atFault.add(node);
                errors.put(node, pass.beforeError + error);
            } else {
                notes.add("No model failed for it, but the source " + node + " could not be read in full: " + error);
            }
        });
        atFault.forEach(root -> graph.withDownstream(graph.readersOf(root)).forEach(errors::remove));
    }

    /** Production does not mind a source, or a column of it, that nothing reads. */
    private boolean failsReaders(String source, Graph graph, Set<String> unreadable) {
        return graph.withDownstream(graph.readersOf(source)).stream()
                        .anyMatch(reader -> errors.containsKey(reader) || unreadable.contains(reader))
                || checks.stream().anyMatch(check -> check.node().equals(source) && !check.passed());
    }

    Run toRun(Graph graph, TableSet inputs, TableSet outputs, List<String> otherNotes, Map<String, String> compiled) {
        return new Run(
                graph,
                inputs,
                outputs,
                errors,
                checks,
                Stream.concat(otherNotes.stream(), notes.stream()).distinct().toList(),
                compiled);
    }
}
