package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.agents.pitfalls.python.Values.Definition;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A variable port remembers earlier rows, but was converted as if each row stood alone. */
final class VariablePort implements Rule {
    private static final Pattern PREVIOUS =
            Pattern.compile("(?i)(?:^|_)(prev|previous|prior|lag)(?:_|$)|^v_(last|old)_");
    private static final Pattern RUNNING =
            Pattern.compile("(?i)running|cumul|(^|_)(cum|accum|ytd|mtd)(_|$)|(^|_)run_(tot|sum|bal|amt|qty|cnt|count)");
    private static final int MOST_WINDOWS = 12;
    private static final String ROWS_SO_FAR = ".rowsBetween(@Window.unboundedPreceding, @Window.currentRow)";
    private static final String WHY =
            "A variable port keeps its value from the row before, which needs an ordered window in Spark.";

    /** The rows that a port remembers, and their order. */
    private record Memory(List<String> partition, RowOrder order) {
        String window(Pen pen) {
            return pen.write(
                    "@Window%s.orderBy(%s)",
                    partition.isEmpty() ? "" : ".partitionBy(" + pen.quotedList(partition) + ")",
                    order.written(pen, false));
        }

        boolean isStated(Code code, Expression frame) {
            return order.isStated(code, frame)
                    && RowOrder.sorted(code, frame)
                            .filter(sorted -> sorted.columns().containsAll(partition))
                            .isPresent();
        }

        String words() {
            return (partition.isEmpty() ? "" : "within " + String.join(", ", partition) + " ") + order.words();
        }
    }

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.of(
                        code.functions("lag", "lead")
                                .filter(call -> !call.arguments().isEmpty())
                                .flatMap(call -> shifted(code, call).stream()),
                        code.values().definitions().stream()
                                .flatMap(definition -> forgetful(code, definition).stream()),
                        code.methods("over")
                                .filter(over -> over.arguments().size() == 1
                                        && code.function(Code.receiver(over), "sum", "count")
                                                .isPresent())
                                .flatMap(over -> unframed(code, over).stream()))
                .flatMap(found -> found);
    }

    private static Optional<Suspect> forgetful(Code code, Definition port) {
        Call step = code.values().stepOf(port);
        if (!code.isMethod(step, Frames.PROJECTIONS)) {
            return Optional.empty();
        }
        Expression frame = Code.receiver(step);
        Expression value = withoutCast(code, port.value());
        List<Expression> terms = code.operands(value, "+");
        List<Expression> added =
                terms.stream().filter(term -> !isStart(code, port, term)).toList();
        boolean addsToItself = added.size() == 1
                && terms.size() == 2
                && terms.stream().anyMatch(term -> code.number(term).isEmpty() && isStart(code, port, term));
        boolean passesOn = code.columnName(value)
                .filter(name -> isRunning(code, name) || PREVIOUS.matcher(name).find())
                .isPresent();
        if (passesOn) {
            return Optional.empty();
        }
        UnaryOperator<String> remembering;
        if (addsToItself || (!added.isEmpty() && isRunning(code, port.name()))) {
            Expression each = added.size() == 1 ? added.get(0) : value;
            remembering = window -> code.pen()
                    .write(
                            "@sum(%s).over(%s" + ROWS_SO_FAR + ")",
                            code.number(each).isPresent()
                                    ? code.pen().write("@lit(%s)", code.unlit(each))
                                    : each.bare(),
                            window);
        } else if (PREVIOUS.matcher(port.name()).find() && !(value instanceof Binary)) {
            String stem = PREVIOUS.matcher(port.name()).replaceAll("_").replaceAll("(?i)^[vo]?_+|_$", "");
            Optional<String> source = code.columnName(value)
                    .or(() -> code.columns().of(frame).stream()
                            .filter(column -> code.function(value, "lit").isPresent()
                                    && column.toLowerCase(Locale.ROOT).endsWith(stem.toLowerCase(Locale.ROOT)))
                            .findFirst());
            if (source.isEmpty()) {
                return Optional.empty();
            }
            String initial = code.function(value, "lit").isPresent() && !code.isNone(value)
                    ? ", 1, " + code.source(code.unlit(value))
                    : "";
            remembering = window -> code.pen().write("@lag(%q%s).over(%s)", source.get(), initial, window);
        } else {
            return Optional.empty();
        }
        if (remembers(code, port.value(), 3)) {
            return Optional.empty();
        }
        List<Change> changes = memories(code, frame).stream()
                .map(memory -> code.pen()
                        .change(
                                "Carry " + port.name() + " from row to row " + memory.words(),
                                List.of(code.pen().replace(value, "%s", remembering.apply(memory.window(code.pen())))),
                                memory.isStated(code, frame)))
                .toList();
        return Optional.of(MigrationIssue.VARIABLE_PORT.at(
                port.value().span(), WHY, Set.of(port.name().toLowerCase(Locale.ROOT)), changes));
    }

    private static boolean isRunning(Code code, String column) {
        return RUNNING.matcher(column).find() || code.legacy().accumulates(Legacy.portOf(column));
    }

    /** A port looks back, never ahead, and starts at 0 or an empty string. */
    private static Optional<Suspect> shifted(Code code, Call shift) {
        Pen pen = code.pen();
        Set<String> names = code.values().namesOf(shift);
        Type type = code.values().typeOf(shift);
        boolean hasDefault = shift.argument(2, "default").isPresent()
                || code.next(shift)
                        .map(code::parent)
                        .flatMap(outer -> code.function(outer, "coalesce", "nvl"))
                        .isPresent();
        List<Change> changes = new ArrayList<>();
        if (code.functionName(shift).equals("lead")) {
            if (names.stream().anyMatch(PREVIOUS.asPredicate())) {
                changes.add(pen.change("Take the value of the row before", pen.callInstead(shift, "lag")));
            }
        } else {
            if (!hasDefault && (type.isNumber() || type == Type.TEXT)) {
                int end = shift.arguments()
                        .get(shift.arguments().size() - 1)
                        .span()
                        .end();
                changes.add(pen.change(
                        "Start the variable port at " + (type.isNumber() ? "0" : "an empty string"),
                        new Edit(new Span(end, end), pen.write(type.isNumber() ? ", default=0" : ", default=\"\""))));
            }
            code.next(shift).ifPresent(over -> changes.addAll(ordering(code, over, "")));
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.VARIABLE_PORT.at(
                        shift.span(),
                        "A variable port holds the value of the row before, and starts at 0 or an empty string.",
                        names,
                        changes));
    }

    /** Other windows for one that is ordered by a constant, which is no order. */
    private static List<Change> ordering(Code code, Call over, String frame) {
        Call step = code.within(over, Frames.PROJECTIONS).orElse(null);
        Expression window = over.argument(0, "window").orElse(null);
        boolean isUnordered = window != null
                && code.frames().history(window).stream()
                        .filter(call -> call.name().equals("orderBy"))
                        .anyMatch(sort -> code.spread(sort).stream()
                                .allMatch(key -> code.function(key, "lit").isPresent()));
        return step == null || window == null || !isUnordered
                ? List.of()
                : memories(code, Code.receiver(step)).stream()
                        .map(memory -> code.pen()
                                .change(
                                        "Go from row to row " + memory.words(),
                                        List.of(code.pen().replace(window, "%s" + frame, memory.window(code.pen()))),
                                        memory.isStated(code, step)))
                        .toList();
    }

    private static boolean remembers(Code code, Expression value, int depth) {
        return code.inside(value).stream()
                .anyMatch(part -> code.isMethod(part, "over")
                        || (depth > 0
                                && code.columnName(part)
                                        .flatMap(name -> code.values().definitionBefore(name, part))
                                        .filter(earlier -> remembers(code, earlier.value(), depth - 1))
                                        .isPresent()));
    }

    private static Expression withoutCast(Code code, Expression value) {
        return code.isMethod(value, "cast") ? Code.receiver((Call) value) : value;
    }

    /** Whether a term stands for the port's own value so far: 0, or a column that was only ever set to 0. */
    private static boolean isStart(Code code, Definition port, Expression term) {
        Expression value = code.function(term, "coalesce")
                .flatMap(call -> call.argument(0))
                .orElse(term);
        return code.number(withoutCast(code, value))
                        .filter(number -> number == 0)
                        .isPresent()
                || code.columnName(value)
                        .filter(name -> code.values()
                                .definitionBefore(name, term)
                                .map(earlier -> code.number(withoutCast(code, earlier.value()))
                                        .filter(number -> number == 0)
                                        .isPresent())
                                .orElseGet(() -> name.equalsIgnoreCase(port.name())
                                        && !code.script().inputs().isEmpty()
                                        && code.values().typeOfColumn(name, term) == Type.UNKNOWN))
                        .isPresent();
    }

    /** A sort upstream usually names the group first, and then the order within it. Else a foreign key is the likeliest group. */
    private static List<Memory> memories(Code code, Expression frame) {
        Stream<Memory> sorted = RowOrder.sorted(code, frame).stream()
                .flatMap(order -> Stream.of(1, 0, 2)
                        .filter(groups -> groups < order.keys().size())
                        .map(groups -> order.columns().subList(0, groups))
                        .map(group -> new Memory(group, order.without(group))));
        List<String> columns = code.columns().of(frame).stream()
                .filter(column -> !RowIds.isMadeUp(column))
                .toList();
        Stream<List<String>> foreign =
                columns.stream().skip(1).filter(Naming::isIdentifier).limit(1).map(List::of);
        Stream<List<String>> others = Stream.concat(
                        columns.stream().limit(1),
                        columns.stream()
                                .filter(column -> code.values().typeOfColumn(column, frame) == Type.TEXT)
                                .limit(1))
                .map(List::of);
        Stream<Memory> guessed = Stream.of(foreign, Stream.of(List.<String>of()), others)
                .flatMap(groups -> groups)
                .flatMap(group ->
                        RowOrder.likely(code, frame, group).stream().limit(3).map(order -> new Memory(group, order)));
        return Stream.concat(sorted, guessed).distinct().limit(MOST_WINDOWS).toList();
    }

    private static Optional<Suspect> unframed(Code code, Call over) {
        Expression window = over.arguments().get(0).value();
        List<String> steps =
                code.frames().history(window).stream().map(Call::name).toList();
        Call step = code.within(over, Frames.PROJECTIONS).orElse(null);
        Set<String> names = code.values().namesOf(over);
        List<Change> changes = new ArrayList<>(ordering(code, over, ROWS_SO_FAR));
        if (steps.contains("orderBy") && !steps.contains("rowsBetween") && !steps.contains("rangeBetween")) {
            changes.add(code.pen()
                    .guess(
                            "Add up row by row, also among equal keys",
                            code.pen().after(window, ROWS_SO_FAR)));
        } else if (steps.equals(List.of("partitionBy"))
                && step != null
                && (names.stream().anyMatch(name -> isRunning(code, name))
                        || code.legacy().hintsAt(over, "variable port"))) {
            List<String> partition = code.spread(code.frames().history(window).get(0)).stream()
                    .flatMap(key -> code.columnName(key).stream())
                    .toList();
            RowOrder.likely(code, Code.receiver(step), partition)
                    .forEach(order -> changes.add(code.pen()
                            .change(
                                    "Add up row by row, " + order.words(),
                                    List.of(code.pen()
                                            .after(
                                                    window,
                                                    ".orderBy(%s)" + ROWS_SO_FAR,
                                                    order.written(code.pen(), false))),
                                    order.isStated(code, step))));
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.VARIABLE_PORT.at(over.span(), WHY, names, changes));
    }
}
