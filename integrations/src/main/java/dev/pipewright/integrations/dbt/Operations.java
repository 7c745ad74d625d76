package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.ClassPath;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads and drops relations through {@code dbt run-operation}. The macro gets a project of its own, so it works while
 * the user's does not parse, and none of the user's macros or hooks takes part.
 */
final class Operations {
    private static final String MACRO = "pipewright_steps";
    private static final String BEGUN = "pipewright begun ";
    private static final String ANSWER = "pipewright answer ";

    private final Workspace workspace;
    private final Target target;
    private final DbtCommand dbt;
    private final Deadline deadline;

    /** Each step is in one of the two, under its key. */
    record Outcome(Map<String, JsonNode> answers, Map<String, String> errors) {}

    Operations(Workspace workspace, Target target, DbtCommand dbt, Deadline deadline) {
        this.workspace = workspace;
        this.target = target;
        this.dbt = dbt;
        this.deadline = deadline;
    }

    static Map<String, Object> step(String action, Relation relation) {
        return new HashMap<>(Map.of(
                "action",
                action,
                "database",
                relation.database(),
                "schema",
                relation.schema(),
                "identifier",
                relation.identifier()));
    }

    /** Jinja cannot catch an error, so a step that fails ends the command, and the rest go into another. */
    Outcome run(Map<String, Map<String, Object>> steps) {
        Outcome outcome = new Outcome(new LinkedHashMap<>(), new LinkedHashMap<>());
        Deque<String> pending = new ArrayDeque<>(steps.keySet());
        while (!pending.isEmpty()) {
            Path log = workspace.folder("logs").resolve("dbt.log");
            Folders.delete(log);
            Invocation invocation = invoke(pending.stream().map(steps::get).toList());
            boolean begun = false;
            for (JsonNode event : Invocation.events(Files.exists(log) ? Disk.read(log) : "")) {
                String message = event.at("/info/msg").asText();
                if (message.startsWith(ANSWER)) {
                    outcome.answers()
                            .put(pending.remove(), Json.read(message.substring(ANSWER.length()), JsonNode.class));
                }
                begun = message.startsWith(BEGUN) || (begun && !message.startsWith(ANSWER));
            }
            if (!pending.isEmpty()) {
                if (!begun || invocation.timedOut() || DbtCommand.isConnectionFailure(invocation.failure())) {
                    throw new OutsideFailureException("Cannot read from the scratch target: "
                            + (invocation.timedOut() ? deadline.exceeded() : invocation.failure()));
                }
                outcome.errors().put(pending.remove(), invocation.failure());
            }
        }
        return outcome;
    }

    private Invocation invoke(List<@Nullable Map<String, Object>> steps) {
        Path folder = workspace.folder("operations");
        JsonNode quoting = workspace.project().settings().path("quoting");
        Disk.write(
                folder.resolve(DbtProject.FILE),
                Json.write(Map.of("name", "pipewright", "quoting", quoting.isObject() ? quoting : Map.of())));
        Disk.write(folder.resolve("macros/" + MACRO + ".sql"), ClassPath.text(Operations.class, MACRO + ".sql"));
        return dbt.runIn(
                folder,
                workspace,
                target,
                List.of(),
                deadline,
                List.of(
                        "run-operation",
                        MACRO,
                        "--args",
                        Json.write(Map.of("steps", steps)),
                        "--log-level",
                        "error",
                        "--log-level-file",
                        "info",
                        "--log-format-file",
                        "json",
                        "--log-file-max-bytes",
                        "0"));
    }
}
