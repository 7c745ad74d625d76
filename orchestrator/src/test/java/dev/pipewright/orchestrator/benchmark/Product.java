package dev.pipewright.orchestrator.benchmark;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Pipewright as a black box: its launcher, its JSON and the branches it leaves. */
record Product(Path home) implements Scene.Recorder {
    record Incident(
            String outcome,
            @Nullable String proof,
            @Nullable String branch,
            String summary) {
        boolean offersFix() {
            return outcome.equals("fix_proposed") || (proof != null && branch != null);
        }
    }

    /** With no incidents, {@code remark} says why. */
    record Answer(List<Incident> incidents, String remark) {}

    @Override
    public void snapshot(Path repository) throws IOException {
        Command command = run(repository.getParent(), List.of("snapshot", "--repo", repository.toString()));
        if (command.exitCode() != 0) {
            throw new IOException("snapshot exited with " + command.exitCode() + ": " + command.lastError());
        }
    }

    Answer triage(Scene scene, List<Path> events) throws IOException {
        List<String> arguments = new ArrayList<>(
                List.of("triage", "--repo", scene.repository().folder().toString()));
        events.forEach(event -> arguments.add(event.toString()));
        arguments.add("--json");
        Command command = run(scene.folder(), arguments);
        Disk.write(scene.folder().resolve("triage.json"), command.output());
        Disk.write(scene.folder().resolve("triage.log"), command.errors());
        try {
            List<Incident> incidents = new ObjectMapper()
                    .readTree(command.output())
                    .path("incidents")
                    .valueStream()
                    .map(incident -> new Incident(
                            incident.path("outcome").asText(),
                            incident.path("proof").textValue(),
                            incident.path("branch").textValue(),
                            incident.path("summary").asText()))
                    .toList();
            return new Answer(incidents, "no incident; exit code " + command.exitCode() + ": " + command.lastError());
        } catch (JsonProcessingException e) {
            return new Answer(List.of(), "standard output is not JSON: " + e.getOriginalMessage());
        }
    }

    MigrationJudge.Answer validate(Path repository) throws IOException {
        Command command = run(repository.getParent(), List.of("validate", "--repo", repository.toString(), "--json"));
        Disk.write(repository.resolveSibling("validate.json"), command.output());
        Disk.write(repository.resolveSibling("validate.log"), command.errors());
        JsonNode answer = new ObjectMapper().readTree(command.output());
        Map<String, String> statuses = new TreeMap<>();
        answer.path("scripts")
                .forEach(script -> statuses.put(
                        script.path("node").asText(), script.path("status").asText()));
        boolean unfinished = statuses.containsValue("escalated") || statuses.containsValue("blocked");
        if (statuses.isEmpty() || command.exitCode() != (unfinished ? 1 : 0)) {
            throw new IOException("validate exited with " + command.exitCode() + ": " + command.lastError());
        }
        return new MigrationJudge.Answer(answer.path("branch").textValue(), statuses);
    }

    private Command run(Path folder, List<String> arguments) throws IOException {
        List<String> line =
                new ArrayList<>(List.of(home.resolve("bin/pipewright").toString()));
        line.addAll(arguments);
        return Command.run(folder, line, environment(System.getenv()));
    }

    /** Any model may be tried, but the cases must not reach a team's own database, Kafka, forge or Slack. */
    static Map<String, String> environment(Map<String, String> ours) {
        Map<String, String> passed = new HashMap<>(ours);
        passed.keySet().removeIf(name -> name.matches("PIPEWRIGHT_(?!MODEL|SANDBOX|ALLOW_UNSANDBOXED|DBT|PYTHON).*"));
        return passed;
    }

    /** The models' names only: other settings may hold a key. */
    static String models(Map<String, String> environment) {
        String named = new TreeMap<>(environment)
                .entrySet().stream()
                        .filter(variable -> variable.getKey()
                                        .matches(
                                                "PIPEWRIGHT_MODEL(_(DOCUMENTATION|RECOGNITION|ANALYSIS|TESTING|FEEDBACK|COMMANDS))?")
                                && !variable.getValue().isBlank())
                        .map(Object::toString)
                        .collect(joining(", "));
        return named.isEmpty() ? "no model configured" : "with " + named;
    }
}
