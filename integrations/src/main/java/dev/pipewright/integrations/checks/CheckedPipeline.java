package dev.pipewright.integrations.checks;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Any kind of pipeline, with the checks of {@code pipewright.yml} run after its own. */
public final class CheckedPipeline implements Pipeline {
    private final Pipeline kind;
    private final PipelineConfig config;
    private final Path scratch;

    public CheckedPipeline(Pipeline kind, PipelineConfig config, Path scratch) {
        this.kind = kind;
        this.config = config;
        this.scratch = scratch;
    }

    @Override
    public Graph graph(Tree code) {
        return withChecks(kind.graph(code));
    }

    @Override
    public List<String> writes(Tree code, Node node) {
        return kind.writes(code, node);
    }

    @Override
    public List<String> tablesRead(Tree code, Node node) {
        return kind.tablesRead(code, node);
    }

    @Override
    public Run replay(Replay replay) {
        Run run = kind.replay(replay);
        List<CheckResult> results = new ArrayList<>(run.checks());
        if (replay.checked()) {
            results.addAll(CheckRunner.runAfter(replay.previous(), config.checks(), run, scratch, config.timeLimit()));
        }
        List<String> notes = new ArrayList<>(run.notes());
        config.checks().keySet().stream()
                .filter(node -> run.graph().resolve(node).isEmpty())
                .forEach(node -> notes.add(
                        PipelineConfig.FILE + " has checks for " + node + ", which is no node, so they did not run."));
        return new Run(
                withChecks(run.graph()), run.inputs(), run.outputs(), run.errors(), results, notes, run.compiled());
    }

    private Graph withChecks(Graph graph) {
        return new Graph(graph.nodes().stream()
                .map(node -> {
                    List<String> checks = new ArrayList<>(node.checks());
                    config.checks()
                            .getOrDefault(node.name(), List.of())
                            .forEach(check -> checks.add(check.name() + (check.blocking() ? "" : ", warns only")));
                    return new Node(
                            node.name(),
                            node.role(),
                            node.table(),
                            node.path(),
                            node.description(),
                            node.reads(),
                            Stream.concat(node.aliases().stream(), config.onCall().of(node.name()).names().stream())
                                    .toList(),
                            checks);
                })
                .toList());
    }

    @Override
    public Optional<String> whyUntrustedCannotRun() {
        return kind.whyUntrustedCannotRun();
    }

    @Override
    public Dialect dialect(Tree code) {
        return kind.dialect(code);
    }

    @Override
    public boolean acceptsGivenInputs(Tree code) {
        return kind.acceptsGivenInputs(code);
    }

    @Override
    public boolean isLogic(Tree code, String path) {
        return kind.isLogic(code, path);
    }

    @Override
    public List<String> objections(Tree before, Tree after) {
        return kind.objections(before, after);
    }

    @Override
    public List<String> adapt(Tree code, String path, Catalog before, Catalog after, List<InputChange> changes) {
        return kind.adapt(code, path, before, after, changes);
    }

    @Override
    public List<String> partsOf(Tree code, String path) {
        return kind.partsOf(code, path);
    }

    @Override
    public Tree adaptDeclared(Tree code, Node model, Catalog before, Catalog after, InputChange change) {
        return kind.adaptDeclared(code, model, before, after, change);
    }

    @Override
    public Optional<Tree> redirectSource(Tree code, String source, String table) {
        return kind.redirectSource(code, source, table);
    }

    @Override
    public Tree followRename(Tree code, String source, String column, String newName) {
        return kind.followRename(code, source, column, newName);
    }

    @Override
    public Tree followRenames(Tree code, String source, Map<String, String> newNames) {
        return kind.followRenames(code, source, newNames);
    }

    @Override
    public void close() {
        kind.close();
    }
}
