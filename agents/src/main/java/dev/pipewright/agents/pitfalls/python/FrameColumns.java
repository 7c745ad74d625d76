package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which columns a DataFrame has, as far as the text and the inputs tell. */
final class FrameColumns {
    private static final Pattern PREFIXING =
            Pattern.compile("(?s)[\"'](\\w+)(?:[\"']\\s*\\+|\\{).*\\bfor\\b.*\\.columns");
    private static final Pattern SELECT_LIST = Pattern.compile("(?is)\\bselect\\s(?:\\s*distinct\\s)?(.*?)\\sfrom\\s");
    private static final Pattern LAST_NAME = Pattern.compile("(\\*|\\b\\w+)[`\"\\s]*$");

    private final Code code;
    private final IdentityHashMap<Call, List<String>> columns = new IdentityHashMap<>();

    FrameColumns(Code code) {
        this.code = code;
    }

    /** In their order. Those that cannot be told are left out. */
    List<String> of(Expression frame) {
        List<Call> history = code.frames().history(frame);
        List<String> known = List.of();
        for (int index = history.size() - 1; index >= 0; index--) {
            Call step = history.get(index);
            List<String> after = columns.get(step);
            known = after == null ? after(step, known).stream().distinct().toList() : after;
            columns.put(step, known);
        }
        return known;
    }

    boolean has(Expression frame, String column) {
        return of(frame).stream().anyMatch(column::equalsIgnoreCase);
    }

    /** Its columns apart from some keys. */
    List<String> apartFrom(Expression frame, Collection<String> keys) {
        return of(frame).stream()
                .filter(column -> keys.stream().noneMatch(column::equalsIgnoreCase))
                .toList();
    }

    /** The name of an item of a {@code select}, {@code groupBy} or {@code agg}. */
    Optional<String> nameOf(Expression item) {
        Expression value = code.python().resolve(item);
        return code.isMethod(value, "alias", "name")
                ? ((Call) value).argument(0).flatMap(code.python()::string)
                : code.isMethod(value, "cast") ? nameOf(Code.receiver((Call) value)) : code.columnName(value);
    }

    /** The columns of the inputs that a call names, such as {@code spark.table("db.orders")} or a script's own {@code load("orders")}. */
    List<Column> readBy(Call call) {
        String words = wordsOf(call);
        return code.script().inputs().entrySet().stream()
                .filter(input -> Naming.mentions(words, input.getKey()))
                .flatMap(input -> input.getValue().stream())
                .toList();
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
                        .ifPresent(other -> result.addAll(of(other)));
            default -> {
                return before.isEmpty() ? queried(step) : before;
            }
        }
        return result;
    }

    private String wordsOf(Call call) {
        boolean mayRead = call.receiver() == null
                ? code.functionName(call).isEmpty() || call.name().matches("(?i).*(read|load|table).*")
                : code.isMethod(call, Frames.READS) || code.isMethod(call, "option");
        return !mayRead
                ? ""
                : call.arguments().stream()
                        .map(argument -> code.source(code.python().resolve(argument.value())))
                        .collect(Collectors.joining(" "));
    }

    private List<String> queried(Call call) {
        List<String> stored = readBy(call).stream().map(Column::name).toList();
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
}
