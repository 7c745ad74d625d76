package dev.pipewright.agents.reasoning;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;

/** The tools that look and change nothing. */
public final class ReadingTools {
    private static final String NODE = "The name of a model or source";

    private ReadingTools() {}

    public static List<Tool> named(Collection<String> names, Supplier<Inspector> inspector) {
        return all(inspector).stream()
                .filter(tool -> names.contains(tool.name()))
                .toList();
    }

    private static List<Tool> all(Supplier<Inspector> inspector) {
        return List.of(
                new ToolSketch("read_file", "Read a file of the repository.")
                        .needs("path", "From the repository's root")
                        .does(given -> inspector.get().read(given.text("path"))),
                new ToolSketch("search", "Find the lines of code that hold some text.")
                        .needs("text", "Plain text, in any case")
                        .does(given -> inspector.get().search(given.text("text"))),
                new ToolSketch("tables", "List the models and sources.")
                        .mayTake("containing", "A part of the name")
                        .does(given -> inspector.get().tables(given.optionalText("containing"))),
                new ToolSketch("schema", "A node's columns and checks, today and in the last good run.")
                        .needs("node", NODE)
                        .does(given -> inspector.get().schema(given.text("node"))),
                new ToolSketch("lineage", "What a node reads, who reads it, and where its columns come from.")
                        .needs("node", NODE)
                        .does(given -> inspector.get().lineage(given.text("node"))),
                new ToolSketch(
                                "profile",
                                "A node's rows, nulls and value shapes, and what changed since the last good run.")
                        .needs("node", NODE)
                        .does(given -> inspector.get().profile(given.text("node"))),
                new ToolSketch("git_history", "The latest commits that changed the code, with their diffs.")
                        .mayTake("path", "Only this file")
                        .does(given -> inspector.get().history(given.optionalText("path"))),
                new ToolSketch(
                                "query",
                                "Run one DuckDB SELECT on copies of the nodes, as the unpatched code built them. The last good run's are called <node>__last_good.")
                        .needs("sql", "The query")
                        .does(given -> inspector.get().query(given.text("sql"))));
    }
}
