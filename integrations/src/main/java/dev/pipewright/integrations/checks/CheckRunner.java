package dev.pipewright.integrations.checks;

import static dev.pipewright.integrations.data.Sql.identifier;
import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Confined;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.sqlkind.Statements;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs checks on the tables of a finished run. */
public final class CheckRunner {
    private static final int SAMPLE_ROWS = 5;

    private final Confined tables;
    private final Set<String> built;
    private final Map<String, Long> previousRows;

    private record Outcome(boolean passed, String detail, List<String> sample) {}

    private CheckRunner(Confined tables, Set<String> built, Map<String, Long> previousRows) {
        this.tables = tables;
        this.built = built;
        this.previousRows = previousRows;
    }

    /**
     * Checks on nodes that were not built are left out.
     *
     * @param previousRows each node's rows in the last good run
     */
    public static List<CheckResult> run(
            Map<String, List<Check>> checks,
            Run run,
            Map<String, Long> previousRows,
            Path scratch,
            Duration timeLimit) {
        return run(checks, run, duck -> previousRows, scratch, timeLimit);
    }

    /** The same, measuring row-count drift against an earlier run. */
    static List<CheckResult> runAfter(
            @Nullable Run previous, Map<String, List<Check>> checks, Run run, Path scratch, Duration timeLimit) {
        List<String> watched = checks.entrySet().stream()
                .filter(node -> node.getValue().stream()
                        .anyMatch(check -> CheckType.named(check.test()) == CheckType.ROW_COUNT_DRIFT))
                .flatMap(node -> run.graph().resolve(node.getKey()).stream())
                .map(Node::name)
                .distinct()
                .toList();
        return run(
                checks,
                run,
                duck -> previous == null || watched.isEmpty() ? Map.of() : rowsOf(previous, watched, duck),
                scratch,
                timeLimit);
    }

    /** In a session, so that the earlier run is out of reach again before any check's query runs. */
    private static Map<String, Long> rowsOf(Run previous, List<String> nodes, Duck duck) {
        try (Duck session = duck.session()) {
            Map<String, String> tables = previous.relations(session);
            return nodes.stream()
                    .filter(tables::containsKey)
                    .collect(Collectors.toMap(
                            node -> node, node -> session.number("select count(*) from " + tables.get(node))));
        }
    }

    private static List<CheckResult> run(
            Map<String, List<Check>> checks,
            Run run,
            Function<Duck, Map<String, Long>> countPrevious,
            Path scratch,
            Duration timeLimit) {
        if (checks.isEmpty()) {
            return List.of();
        }
        try (Duck duck = Duck.inMemory(scratch)) {
            Map<String, Long> previousRows = countPrevious.apply(duck);
            Map<String, String> relations = run.relations(duck);
            CheckRunner runner =
                    new CheckRunner(new Confined(duck, relations, timeLimit), relations.keySet(), previousRows);
            List<CheckResult> results = new ArrayList<>();
            checks.forEach((name, ofNode) -> run.graph()
                    .resolve(name)
                    .ifPresent(node -> ofNode.stream()
                            .filter(check -> runner.canRun(node.name(), check, run.graph()))
                            .forEach(check -> results.add(runner.result(node.name(), check)))));
            return results;
        }
    }

    private boolean canRun(String node, Check check, Graph graph) {
        Stream<String> others = check.optional("query").map(Query::relations).orElse(check.texts("to")).stream();
        return built.contains(node)
                && others.allMatch(
                        other -> built.contains(other) || graph.node(other).isEmpty());
    }

    private CheckResult result(String node, Check check) {
        Outcome outcome;
        try {
            outcome = evaluate(node, check);
        } catch (QueryException | BadInputException e) {
            outcome = new Outcome(
                    false,
                    "could not run: "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                    List.of());
        }
        String column = check.optional("column").orElse(null);
        return new CheckResult(
                node,
                check.name(),
                check.test(),
                column,
                check.blocking(),
                outcome.passed(),
                outcome.detail(),
                outcome.sample());
    }

    private Outcome evaluate(String node, Check check) {
        String column = "checked." + identifier(check.optional("column").orElse(""));
        String rowsWhere = "select * from " + identifier(node) + " as checked where ";
        long count = check.optional("count").map(Long::parseLong).orElse(0L);
        return switch (CheckType.named(check.test())) {
            case NOT_NULL -> noRows(rowsWhere + column + " is null");
            case NOT_EMPTY ->
                check.optional("column").isEmpty()
                        ? rowCount(node, rows -> rows > 0)
                        : noRows(rowsWhere + "coalesce(trim(cast(" + column + " as varchar)), '') = ''");
            case UNIQUE -> noRows(repeats(node, check.texts("column"), column + " is not null"));
            case COMBINATION_UNIQUE -> noRows(repeats(node, check.texts("columns"), "true"));
            case IN_RANGE -> noRows(rowsWhere + outside(column, check));
            case IN_SET ->
                noRows(rowsWhere
                        + column
                        + check.texts("values").stream().map(Sql::literal).collect(joining(", ", " not in (", ")")));
            case COUNT_EQUAL -> rowCount(node, rows -> rows == count);
            case COUNT_GREATER_THAN -> rowCount(node, rows -> rows > count);
            case COUNT_LESS_THAN -> rowCount(node, rows -> rows < count);
            case RELATIONSHIPS ->
                noRows(rowsWhere
                        + "%s is not null and not exists (select 1 from %s as parent where parent.%s = %s)"
                                .formatted(
                                        column, identifier(check.text("to")), identifier(check.text("field")), column));
            case ROW_COUNT_DRIFT -> drift(node, Double.parseDouble(check.text("max_change")));
            case SQL -> noRows(Statements.render(check.text("query")));
        };
    }

    private static String repeats(String node, List<String> columns, String condition) {
        String key = columns.stream().map(Sql::identifier).collect(joining(", "));
        return "select %s, count(*) as copies from %s as checked where %s group by %s having count(*) > 1"
                .formatted(key, identifier(node), condition, key);
    }

    private static String outside(String column, Check check) {
        return Stream.concat(
                        check.optional("min").stream().map(min -> column + " < " + bound(min)),
                        check.optional("max").stream().map(max -> column + " > " + bound(max)))
                .collect(joining(" or "));
    }

    private static String bound(String value) {
        return value.matches("-?\\d*\\.?\\d+([eE][-+]?\\d+)?") ? value : Sql.literal(value);
    }

    private Outcome noRows(String failing) {
        tables.execute("create or replace temp table pipewright_failing as " + failing);
        long failures = tables.duck().number("select count(*) from pipewright_failing");
        List<String> sample = failures == 0
                ? List.of()
                : tables.duck()
                        .texts(
                                "select left(cast(failing as varchar), 300) from pipewright_failing as failing order by 1 limit "
                                        + SAMPLE_ROWS);
        return new Outcome(failures == 0, Words.count(failures, "failing row"), sample);
    }

    private Outcome rowCount(String node, LongPredicate expected) {
        long rows = tables.duck().number("select count(*) from " + identifier(node));
        return new Outcome(expected.test(rows), Words.count(rows, "row"), List.of());
    }

    private Outcome drift(String node, double maxChange) {
        Long before = previousRows.get(node);
        if (before == null) {
            return new Outcome(true, "no last good run to compare with", List.of());
        }
        Outcome now = rowCount(node, rows -> Math.abs(rows - before) <= maxChange * before);
        return new Outcome(now.passed(), now.detail() + ", against " + before + " in the last good run", List.of());
    }
}
