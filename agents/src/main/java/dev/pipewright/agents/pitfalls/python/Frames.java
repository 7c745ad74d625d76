package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Helper;
import dev.pipewright.integrations.python.SparkNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a DataFrame comes from and which columns it has, as far as the text and the inputs tell. */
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

    private static final Pattern PREFIXING =
            Pattern.compile("(?s)[\"'](\\w+)(?:[\"']\\s*\\+|\\{).*\\bfor\\b.*\\.columns");
    private static final Pattern SELECT_LIST = Pattern.compile("(?is)\\bselect\\s(?:\\s*distinct\\s)?(.*?)\\sfrom\\s");
    private static final Pattern LAST_NAME = Pattern.compile("(\\*|\\b\\w+)[`\"\\s]*$");

    private final Code code;
    private final IdentityHashMap<Call, Boolean> frames = new IdentityHashMap<>();
    private final IdentityHashMap<Call, Optional<Call>> previous = new IdentityHashMap<>();
    private final IdentityHashMap<Call, List<Call>> readers = new IdentityHashMap<>();
    private final IdentityHashMap<Call, List<String>> columns = new IdentityHashMap<>();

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

    /** Its columns apart from some keys. */
    List<String> columnsBut(Expression frame, Collection<String> keys) {
        return columnsOf(frame).stream()
                .filter(column -> keys.stream().noneMatch(column::equalsIgnoreCase))
                .toList();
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

    boolean has(Expression frame, String column) {
        return columnsOf(frame).stream().anyMatch(column::equalsIgnoreCase);
    }

    /** In their order. Those that cannot be told are left out. */
    List<String> columnsOf(Expression frame) {
        List<Call> history = history(frame);
        List<String> known = List.of();
        for (int index = history.size() - 1; index >= 0; index--) {
            Call step = history.get(index);
            List<String> after = columns.get(step);
            known = after == null ? after(step, known).stream().distinct().toList() : after;
            columns.put(step, known);
        }
        return known;
    }

    /** The name of an item of a {@code select}, {@code groupBy} or {@code agg}. */
    Optional<String> nameOf(Expression item) {
        Expression value = code.python().resolve(item);
        return code.isMethod(value, "alias", "name")
                ? ((Call) value).argument(0).flatMap(code.python()::string)
                : code.isMethod(value, "cast") ? nameOf(Code.receiver((Call) value)) : code.columnName(value);
    }

    private List<String> after(Call step, List<String> before) {
        List<String> named = code.spread(step).stream()
                .flatMap(item -> nameOf(item).stream())
                .toList();
        List<String> result = new ArrayList<>(before);
        switch (step.name()) {
            case "select", "groupBy", "groupby", "toDF" -> {
                Matcher prefixing = PREFIXING.matcher(
                        step.arguments().size() == 1
                                ? code.source(step.arguments().get(0).value())
                                : "");
                if (prefixing.find()) {
                    return before.stream()
                            .map(name -> prefixing.group(1) + name)
                            .toList();
                }
                return named.stream()
                        .flatMap(name -> name.equals("*") ? before.stream() : Stream.of(name))
                        .toList();
            }
            case "selectExpr" -> {
                return code.spread(step).stream()
                        .flatMap(item -> code.python().string(item).stream())
                        .flatMap(sql -> selected(sql, before))
                        .toList();
            }
            case "agg" -> result.addAll(named);
            case "drop" ->
                code.spread(step).stream()
                        .flatMap(item -> code.python().string(item).stream())
                        .forEach(dropped -> result.removeIf(dropped::equalsIgnoreCase));
            case "withColumn", "withColumns" ->
                code.values().definitions().stream()
                        .filter(definition -> step.is(definition.site())
                                && before.stream().noneMatch(definition.name()::equalsIgnoreCase))
                        .forEach(definition -> result.add(definition.name()));
            case "withColumnRenamed" ->
                result.replaceAll(
                        name -> named.size() == 2 && name.equalsIgnoreCase(named.get(0)) ? named.get(1) : name);
            case "join", "crossJoin" ->
                step.argument(0, "other")
                        .filter(other -> step.argument(2, "how")
                                .flatMap(code.python()::string)
                                .filter(how -> how.matches("(?i).*(anti|semi)"))
                                .isEmpty())
                        .ifPresent(other -> result.addAll(columnsOf(other)));
            default -> {
                return before.isEmpty() ? queried(step) : before;
            }
        }
        return result;
    }

    /** The columns of the inputs that a call names, such as {@code spark.table("db.orders")} or a script's own {@code load("orders")}. */
    List<Column> read(Call call) {
        String words = wordsOf(call);
        return code.script().inputs().entrySet().stream()
                .filter(input -> mentions(words, input.getKey()))
                .flatMap(input -> input.getValue().stream())
                .toList();
    }

    /** The calls that end the reading of an input. */
    Stream<Call> reads() {
        return code.python().calls().stream()
                .filter(call -> code.isMethod(call, READS)
                        || (call.receiver() == null
                                && code.python().helperOf(call).isPresent()))
                .filter(call -> !read(call).isEmpty()
                        && history(call).stream()
                                .skip(1)
                                .noneMatch(step -> isStep(step) || !read(step).isEmpty()));
    }

    private String wordsOf(Call call) {
        boolean mayRead = call.receiver() == null
                ? code.functionName(call).isEmpty() || call.name().matches("(?i).*(read|load|table).*")
                : code.isMethod(call, READS) || code.isMethod(call, "option");
        return !mayRead
                ? ""
                : call.arguments().stream()
                        .map(argument -> code.source(code.python().resolve(argument.value())))
                        .collect(Collectors.joining(" "));
    }

    private List<String> queried(Call call) {
        List<String> stored = read(call).stream().map(Column::name).toList();
        String outermost = wordsOf(call);
        for (String nested = ""; !nested.equals(outermost); outermost = outermost.replaceAll("\\([^()]*\\)", " ")) {
            nested = outermost;
        }
        Matcher list = SELECT_LIST.matcher(outermost);
        return list.find()
                ? Stream.of(list.group(1).split(","))
                        .flatMap(item -> selected(item, stored))
                        .toList()
                : stored;
    }

    /** The names that an item of a select list gives. */
    private static Stream<String> selected(String item, List<String> all) {
        return LAST_NAME
                .matcher(item)
                .results()
                .limit(1)
                .flatMap(name -> name.group(1).equals("*") ? all.stream() : Stream.of(name.group(1)));
    }

    /** As a whole word, in any case. */
    static boolean mentions(String text, String word) {
        return IntStream.rangeClosed(0, text.length() - word.length())
                .anyMatch(at -> text.regionMatches(true, at, word, 0, word.length())
                        && !isInWord(text, at - 1)
                        && !isInWord(text, at + word.length()));
    }

    private static boolean isInWord(String text, int at) {
        return at >= 0 && at < text.length() && (Character.isLetterOrDigit(text.charAt(at)) || text.charAt(at) == '_');
    }
}
