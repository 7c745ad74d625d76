package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Helper;
import dev.pipewright.integrations.python.SparkNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a DataFrame comes from and where it goes, as far as the text tells. */
final class Frames {
    static final String[] GROUPINGS = {"groupBy", "groupby"};
    static final String[] SORTS = {"orderBy", "sort"};
    static final String[] UNIONS = {"union", "unionAll", "unionByName"};
    static final String[] FILTERS = {"filter", "where"};
    static final String[] DEDUPLICATIONS = {"dropDuplicates", "drop_duplicates", "distinct"};
    static final String[] PROJECTIONS = {"select", "withColumn", "withColumns"};
    static final String[] READS = {"table", "parquet", "csv", "json", "orc", "load", "sql", "jdbc"};

    private static final String[] STEPS = Stream.of(
                    GROUPINGS, SORTS, UNIONS, FILTERS, DEDUPLICATIONS, PROJECTIONS, READS, new String[] {
                        "join",
                        "crossJoin",
                        "agg",
                        "selectExpr",
                        "withColumnRenamed",
                        "drop",
                        "toDF",
                        "limit",
                        "createDataFrame"
                    })
            .flatMap(Stream::of)
            .toArray(String[]::new);

    private final Code code;
    private final IdentityHashMap<Call, Boolean> frames = new IdentityHashMap<>();
    private final IdentityHashMap<Call, Optional<Call>> previous = new IdentityHashMap<>();
    private final IdentityHashMap<Call, List<Call>> readers = new IdentityHashMap<>();

    Frames(Code code) {
        this.code = code;
    }

    /** Whether it is a call that makes a DataFrame of another. */
    boolean isStep(@Nullable Expression expression) {
        return expression instanceof Call call && code.isMethod(call, STEPS) && !isWindow(call);
    }

    boolean isFrame(Expression expression) {
        return latest(expression)
                .filter(call -> frames.computeIfAbsent(
                        call, unknown -> history(call).stream().anyMatch(this::isStep)))
                .isPresent();
    }

    boolean isWindow(Call call) {
        List<Call> history = history(call);
        Expression start = Code.receiver(history.get(history.size() - 1));
        String name = start instanceof Attribute qualified ? qualified.name() : code.source(start);
        return name.equals(SparkNames.WINDOW) || name.equals(code.windowName());
    }

    /** The calls that made it, through variables and helpers, the latest first. Of a join or a union it follows the left side. */
    List<Call> history(Expression frame) {
        List<Call> steps = new ArrayList<>();
        for (Optional<Call> step = latest(frame); step.isPresent(); step = previous(step.get())) {
            steps.add(step.get());
        }
        return steps;
    }

    boolean comesFrom(Expression frame, Call step) {
        return history(frame).stream().anyMatch(step::is);
    }

    private Optional<Call> latest(Expression frame) {
        Expression step = code.python().resolve(frame);
        while (!(step instanceof Call)) {
            List<Expression> before = step instanceof Name name
                    ? code.python().argumentsFor(name)
                    : step instanceof Attribute ? step.parts() : List.of();
            if (before.isEmpty()) {
                return Optional.empty();
            }
            step = code.python().resolve(before.get(0));
        }
        return Optional.of((Call) step);
    }

    private Optional<Call> previous(Call step) {
        return previous.computeIfAbsent(step, unknown -> latest(input(step)));
    }

    private Expression input(Call step) {
        Optional<Helper> helper = code.python().helperOf(step);
        if (helper.isPresent()
                && helper.get().calls().size() == 1
                && helper.get().results().size() == 1) {
            return helper.get().results().get(0);
        }
        boolean takesIt = (helper.isPresent() && step.receiver() == null)
                || code.functionName(step).equals("broadcast");
        return takesIt ? step.argument(0, "df").orElse(step.callee()) : step.callee();
    }

    /** The calls that its rows reach, the nearest first. */
    Stream<Call> future(Call step) {
        if (readers.isEmpty()) {
            for (Call call : code.python().calls()) {
                Optional<Call> other = code.isMethod(call, "join", "crossJoin") || code.isMethod(call, UNIONS)
                        ? call.argument(0, "other").flatMap(this::latest)
                        : Optional.empty();
                Stream.concat(previous(call).stream(), other.stream())
                        .forEach(read -> readers.computeIfAbsent(read, first -> new ArrayList<>())
                                .add(call));
            }
        }
        List<Call> reached = new ArrayList<>(List.of(step));
        Set<Call> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (int index = 0; index < reached.size(); index++) {
            readers.getOrDefault(reached.get(index), List.of()).stream()
                    .filter(seen::add)
                    .forEach(reached::add);
        }
        return reached.stream().skip(1);
    }

    /** The name by which conditions know it, after {@code alias}. */
    Optional<String> aliasOf(Expression frame) {
        return history(frame).stream()
                .filter(step -> step.name().equals("alias"))
                .findFirst()
                .flatMap(alias -> alias.argument(0))
                .flatMap(code.python()::string);
    }

    /** The DataFrames that the script writes; if it writes none, the one that it shows last or calls its result. */
    Stream<Expression> written() {
        List<Expression> written = code.python()
                .all(Attribute.class)
                .filter(attribute ->
                        attribute.name().equals("write") || attribute.name().equals("writeTo"))
                .map(Attribute::owner)
                .filter(this::isFrame)
                .toList();
        return !written.isEmpty()
                ? written.stream()
                : code.python().statements().stream()
                        .flatMap(statement -> statement.value() instanceof Call call
                                        && call.name().equals("display")
                                ? call.argument(0).stream()
                                : statement.target().equals("result")
                                        ? statement.expressions().stream()
                                        : Stream.empty())
                        .filter(this::isFrame)
                        .reduce((earlier, later) -> later)
                        .stream();
    }

    /** The calls that end the reading of an input. */
    Stream<Call> reads() {
        return code.python().calls().stream()
                .filter(call -> code.isMethod(call, READS)
                        || (call.receiver() == null
                                && code.python().helperOf(call).isPresent()))
                .filter(call -> !code.columns().readBy(call).isEmpty()
                        && history(call).stream()
                                .skip(1)
                                .noneMatch(step -> isStep(step)
                                        || !code.columns().readBy(step).isEmpty()));
    }
}
