package dev.pipewright.agents.investigation;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.events.errors.Reading;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.scripts.ScriptTokens;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.text.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Which source columns the code uses, and which of today's new columns it has already taken up. */
final class Usage {
    private final Graph graph;

    private final Schemas now;
    private final Schemas then;
    private final CompiledUsage compiledNow;
    private final CompiledUsage compiledThen;
    private final String logicNow;
    private final String logicThen;
    /** The nodes that fail today for want of each column. */
    private final Map<String, List<String>> missedBy = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    Usage(Bench bench, Evidence evidence, Graph graph) {
        Baseline baseline = evidence.baseline();
        Run current = evidence.current();
        Run earlier = baseline == null ? current : baseline.run();
        Tree earlierCode = baseline == null ? bench.code() : bench.commits().tree(baseline.commit());
        TableSet before = requireNonNullElse(evidence.before(), current.inputs());
        Function<Node, Optional<List<Column>>> known = node -> node.isSource()
                ? Optional.ofNullable(before.tables()
                                .get(earlier.graph()
                                        .node(node.name())
                                        .orElse(node)
                                        .table()))
                        .or(() -> current.columns(node.name()))
                : earlier.columns(node.name()).or(() -> current.columns(node.name()));
        current.errors().forEach((node, error) -> {
            Reading reading = ErrorReader.read(error);
            if (reading.category() == Category.MISSING_COLUMN && reading.column() != null) {
                missedBy.computeIfAbsent(reading.column(), column -> new ArrayList<>())
                        .add(node);
            }
        });
        this.graph = graph;
        this.now = Schemas.of(current.graph(), bench.code(), known);
        this.then = earlierCode.id().equals(bench.code().id()) ? now : Schemas.of(earlier.graph(), earlierCode, known);
        this.compiledNow = new CompiledUsage(current.graph(), current.compiled(), now.catalog());
        this.compiledThen = new CompiledUsage(earlier.graph(), earlier.compiled(), then.catalog());
        this.logicNow = logic(bench, bench.code());
        this.logicThen = logic(bench, earlierCode);
    }

    /** The unpatched code against the sources' old columns. */
    Schemas schemas() {
        return now;
    }

    /** Where a model is garbled, what it used before counts too: a fix will bring that back. */
    List<String> usersOf(String source, String column) {
        return Stream.of(
                        now.usersOf(source, column).stream(),
                        then.usersOf(source, column).stream().filter(model -> isGarbled(model, source)),
                        graph.readersOf(source).stream()
                                .filter(model -> usesItUnseen(model, source, column) || missesItUnseen(model, column)))
                .flatMap(models -> models)
                .distinct()
                .filter(model -> graph.node(model).isPresent())
                .toList();
    }

    /**
     * A macro or a variable can name a column that the model's text never does. A model that was skipped today is taken
     * to hide what it hid in the last good run.
     */
    private boolean usesItUnseen(String model, String source, String column) {
        return compiledNow.uses(model, source, column)
                || (!compiledNow.knows(model)
                        && compiledThen.uses(model, source, column)
                        && !then.usersOf(source, column).contains(model));
    }

    /** Where no run compiled the model, only its error tells. */
    private boolean missesItUnseen(String model, String column) {
        List<String> failing = missedBy.getOrDefault(column, List.of());
        return !failing.isEmpty()
                && now.query(model).filter(Query::mayHideNames).isPresent()
                && !Collections.disjoint(failing, graph.withDownstream(List.of(model)));
    }

    private boolean isGarbled(String model, String source) {
        return now.namesFor(model, source).isEmpty()
                || now.query(model)
                        .map(query -> query.unresolved().stream()
                                .anyMatch(name -> Spelling.meant(name.name(), name.inScope())
                                        .isPresent()))
                        .orElse(true);
    }

    boolean hasTakenUp(String column) {
        return Schemas.mentions(logicNow, column) && !Schemas.mentions(logicThen, column);
    }

    private static String logic(Bench bench, Tree code) {
        return code.paths().stream()
                .filter(path -> bench.pipeline().isLogic(code, path))
                .flatMap(path -> ScriptTokens.of(path, code.text(path)).stream())
                .map(Token::text)
                .collect(joining(" "));
    }
}
