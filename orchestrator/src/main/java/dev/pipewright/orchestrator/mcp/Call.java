package dev.pipewright.orchestrator.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import java.util.List;
import java.util.function.Consumer;

/** One use of a tool. Its arguments have been checked against the tool's schema. */
record Call(String tool, JsonNode arguments, McpCaller caller, Consumer<String> progress) {
    /** Empty when it was not given. */
    String text(String name) {
        return arguments.path(name).asText("").strip();
    }

    boolean flag(String name) {
        return arguments.path(name).asBoolean();
    }

    long number(String name, long otherwise) {
        return arguments.path(name).asLong(otherwise);
    }

    List<JsonNode> items(String name) {
        return arguments.path(name).valueStream().toList();
    }

    void report(String step) {
        progress.accept(step);
    }

    Watched projectAmong(Projects projects) {
        String name = text("project");
        List<Watched> found = projects.all().stream()
                .filter(project -> name.isEmpty() || project.name().equals(name))
                .toList();
        if (found.size() != 1) {
            throw new BadInputException("Give 'project' as one of: "
                    + Words.list(projects.all().stream().map(Watched::name).toList()));
        }
        return found.get(0);
    }
}
