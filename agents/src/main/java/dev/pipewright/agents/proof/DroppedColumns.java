package dev.pipewright.agents.proof;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.scripts.ScriptTokens;
import java.util.ArrayList;
import java.util.List;

/** A partly undone commit is its own reference, so a column that the undoing itself loses would pass for a kept change. */
public final class DroppedColumns {
    private DroppedColumns() {}

    /** The healthy code's columns, as {@code model.column}, that {@code undone} lacks because it took their name out. */
    public static List<String> of(Bench bench, Tree healthy, Tree undone, Inputs inputs) {
        Run before = bench.build(healthy, inputs);
        Run after = bench.build(undone, inputs);
        List<String> dropped = new ArrayList<>();
        for (Node node : after.graph().nodes()) {
            String path = node.path();
            List<Column> now = after.columns(node.name()).orElse(List.of());
            if (path == null || now.isEmpty() || !bench.code().has(path) || !undone.has(path)) {
                continue;
            }
            before.columns(node.name()).orElse(List.of()).stream()
                    .map(Column::name)
                    .filter(name ->
                            now.stream().noneMatch(column -> column.name().equalsIgnoreCase(name)))
                    .filter(name -> uses(undone, path, name) < uses(bench.code(), path, name))
                    .forEach(name -> dropped.add(node.name() + "." + name));
        }
        return dropped;
    }

    private static long uses(Tree code, String path, String name) {
        return ScriptTokens.of(path, code.text(path)).stream()
                .filter(token -> token.isName() && token.value().equalsIgnoreCase(name))
                .count();
    }
}
