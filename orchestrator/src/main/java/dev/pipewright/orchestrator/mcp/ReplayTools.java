package dev.pipewright.orchestrator.mcp;

import static dev.pipewright.orchestrator.mcp.Parameter.flag;
import static dev.pipewright.orchestrator.mcp.Parameter.text;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Projects;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The tools that look at the pipeline's code and at a replay of it. */
record ReplayTools(Projects projects, Studies studies) {
    static final Parameter REFRESH = flag("refresh", "Replay afresh. Only needed after a change in a source database.");

    private static final Parameter NODE =
            text("node", "A model or source, as list_tables names it.").required();

    List<ToolSpec> all() {
        return List.of(
                inspecting(
                        "list_tables",
                        "Lists the models and sources in running order, with whether each runs and passes its checks today.",
                        (inspector, call) -> inspector.tables(call.text("containing")),
                        text("containing", "Only names that hold this text."),
                        REFRESH),
                inspecting(
                        "schema",
                        "Gives a node's columns and types, and its error if it fails.",
                        (inspector, call) -> inspector.schema(call.text("node")),
                        NODE),
                inspecting(
                        "lineage",
                        "Shows what a node reads and where each of its columns comes from.",
                        (inspector, call) -> inspector.lineage(call.text("node")),
                        NODE),
                inspecting(
                        "impact",
                        "Shows what depends on a node, or on one of its columns.",
                        (inspector, call) -> inspector.impact(call.text("node"), call.text("column")),
                        NODE,
                        text("column", "Leave it out for the whole node.")),
                inspecting(
                        "profile",
                        "Summarises a node's data: rows, nulls, distinct values and ranges.",
                        (inspector, call) -> inspector.profile(call.text("node")),
                        NODE),
                tool(
                        "diff",
                        ToolSpec.Effect.READS,
                        "Compares a node's rows today with the last good run's, or with another node's today.",
                        (study, call) -> new NodeDiff(study.overview(call), study.disclosure()).answer(call),
                        NODE,
                        text("other", "The node to compare it with, in place of the last good run."),
                        Parameter.texts("key", "Columns that pair differing rows, to show which columns changed.")),
                tool(
                        "query",
                        ToolSpec.Effect.RUNS_CODE,
                        "Runs one DuckDB SELECT on scratch copies of the tables, and gives the first rows. Tables have their nodes' names; the last good run's are <node>__last_good.",
                        (study, call) -> Inspector.of(study.overview(call)).query(call.text("sql")),
                        text("sql", "One SELECT.").required()),
                inspecting(
                        "read_file",
                        "Reads a code file from the default branch.",
                        (inspector, call) -> inspector.read(call.text("path")),
                        text("path", "From the repository's root.").required()),
                inspecting(
                        "search_code",
                        "Finds plain text in the default branch's code, ignoring case.",
                        (inspector, call) -> inspector.search(call.text("text")),
                        text("text", "Not a pattern.").required()),
                inspecting(
                        "git_history",
                        "Shows the latest commits to the code, with their diffs.",
                        (inspector, call) -> inspector.history(call.text("path")),
                        text("path", "Only commits to this file.")));
    }

    private ToolSpec inspecting(
            String name, String description, BiFunction<Inspector, Call, String> question, Parameter... parameters) {
        return tool(
                name,
                ToolSpec.Effect.READS,
                description,
                (study, call) -> question.apply(Inspector.of(study.overview(call)), call),
                parameters);
    }

    private ToolSpec tool(
            String name,
            ToolSpec.Effect effect,
            String description,
            BiFunction<Study, Call, String> work,
            Parameter... parameters) {
        return new ToolSpec(
                name,
                effect,
                description,
                Stream.concat(Stream.of(parameters), Stream.of(Parameter.PROJECT))
                        .toList(),
                call -> studies.with(call.projectAmong(projects), call, study -> work.apply(study, call)));
    }

    static Node nodeCalled(String name, Graph graph) {
        return graph.resolve(name)
                .orElseThrow(() -> new BadInputException("There is no node " + Words.shorten(name, 200) + "; "
                        + Spelling.meant(
                                        name,
                                        graph.nodes().stream().map(Node::name).toList())
                                .map(meant -> "did you mean " + meant + "?")
                                .orElse("list_tables names them all")));
    }
}
