package dev.pipewright.orchestrator.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.agents.investigation.Baseline;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.diff.DiffOptions;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.diff.TableDiff;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;

/** Compares tables of a replay. A caller names nodes, so it can reach no file or server of its own choosing. */
record NodeDiff(Investigation replayed, Disclosure disclosure) {
    String answer(Call call) {
        Run today = replayed.current();
        String node = ReplayTools.nodeCalled(call.text("node"), today.graph()).name();
        boolean withLastGood = call.text("other").isEmpty();
        String other = withLastGood
                ? node
                : ReplayTools.nodeCalled(call.text("other"), today.graph()).name();
        Run earlier = withLastGood ? lastGood() : today;
        String left = node + " today";
        String right = other + (withLastGood ? " in the last good run" : " today");
        DiffOptions options = DiffOptions.EXACT
                .withFloatNoise()
                .withKey(call.items("key").stream().map(JsonNode::asText).toList());
        try (Duck duck = Duck.inMemory(replayed.bench().scratch())) {
            Difference difference = TableDiff.compare(
                    duck, table(duck, today, node, left), table(duck, earlier, other, right), options);
            return disclosure.apply(describe(difference, left, right));
        }
    }

    private Run lastGood() {
        return replayed.baseline()
                .map(Baseline::run)
                .orElseThrow(
                        () -> new BadInputException(
                                "No last good run is known. Record one with 'pipewright snapshot', or give 'other' to compare two nodes"));
    }

    private static String table(Duck duck, Run run, String node, String title) {
        String relation = run.relations(duck).get(node);
        if (relation == null) {
            throw new BadInputException(
                    "There is no table for " + title + ": it or a node above it failed, or it did not exist");
        }
        return relation;
    }

    private String describe(Difference difference, String left, String right) {
        return new Markdown()
                .strong(
                        difference.sameRows()
                                ? "The rows are the same, in the columns that both have."
                                : "The rows differ.")
                .table(
                        List.of("Side", "Table", "Rows", "Only there"),
                        List.of(
                                List.of(
                                        "left",
                                        left,
                                        Long.toString(difference.leftRows()),
                                        Long.toString(difference.onlyLeft())),
                                List.of(
                                        "right",
                                        right,
                                        Long.toString(difference.rightRows()),
                                        Long.toString(difference.onlyRight()))))
                .section("Columns and types", difference.schemaDifferences())
                .section(
                        "Columns that differ",
                        difference.differingColumns().entrySet().stream()
                                .map(column -> column.getKey() + ": " + Words.count(column.getValue(), "row"))
                                .toList())
                .section(
                        "Examples",
                        disclosure == Disclosure.SHOWN
                                ? difference.samples().stream()
                                        .map(disclosure::apply)
                                        .toList()
                                : List.of())
                .paragraph(String.join(
                        " ", replayed.baseline().map(Baseline::notes).orElse(List.of())))
                .toString();
    }
}
