package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.PythonToken;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An order in which the legacy system may have seen rows. With no keys, it is the order in which Spark reads them. */
record RowOrder(List<Key> keys) {
    record Key(String column, boolean descending) {}

    static final RowOrder AS_READ = new RowOrder(List.of());

    private static final Pattern DESCRIBED = Pattern.compile(
            "(?i)\\b(?:(?:order|sort)(?:ed)? (?:by|on)|order of|(?:first|last|latest)(?: \\w+){0,4} by):? +([\\w., ]+)");

    static RowOrder by(List<String> columns) {
        return new RowOrder(
                columns.stream().map(column -> new Key(column, false)).toList());
    }

    /** The likeliest first: that of a sort upstream, then by counters, times and identifiers, then as read. */
    static List<RowOrder> likely(Code code, Expression frame, Collection<String> partition) {
        List<String> columns = code.columns().apartFrom(frame, partition).stream()
                .filter(column -> !RowIds.isMadeUp(column))
                .toList();
        List<String> times = columns.stream()
                .filter(column -> isTime(code, column, frame))
                .limit(2)
                .toList();
        List<String> counters = Stream.concat(
                        columns.stream().filter(Naming::isCounter),
                        columns.stream().filter(Naming::isIdentifier))
                .distinct()
                .limit(2)
                .toList();
        List<RowOrder> orders = new ArrayList<>(
                sorted(code, frame)
                        .map(order -> order.without(partition))
                        .filter(order -> !order.keys.isEmpty())
                        .stream()
                        .toList());
        counters.stream().filter(Naming::isCounter).forEach(counter -> orders.add(by(List.of(counter))));
        times.forEach(time ->
                orders.add(by(Stream.concat(Stream.of(time), counters.stream().limit(1))
                        .distinct()
                        .toList())));
        counters.forEach(counter -> orders.add(by(List.of(counter))));
        // A converter's own row id holds the order of reading, also after a shuffle.
        orders.add(
                Math.min(orders.size(), 3),
                by(code.columns().of(frame).stream()
                        .filter(RowIds::isMadeUp)
                        .limit(1)
                        .toList()));
        return orders.stream().distinct().limit(5).toList();
    }

    /** That of the nearest sort upstream, else of a sorter in the mapping, else the one that a comment or a query names, if its columns are still there. */
    static Optional<RowOrder> sorted(Code code, Expression frame) {
        Stream<RowOrder> written = code.frames().history(frame).stream()
                .filter(step -> code.isMethod(step, Frames.SORTS))
                .limit(1)
                .map(sort -> new RowOrder(SortKey.of(code, sort).stream()
                        .flatMap(key -> code
                                .columnName(key.column())
                                .map(name -> new Key(nameIn(code, frame, name), key.descending()))
                                .stream())
                        .toList()));
        Stream<RowOrder> declared = code.script()
                .transformations()
                .map(sorter -> new RowOrder(sorter.ports().stream()
                        .filter(port -> port.role().contains("SORT "))
                        .map(port -> new Key(
                                nameIn(code, frame, port.name()), port.role().contains("DESCENDING")))
                        .toList()));
        return Stream.of(written, declared, described(code, frame))
                .flatMap(orders -> orders)
                .filter(order -> !order.keys.isEmpty())
                .filter(order -> code.columns().of(frame).isEmpty()
                        || order.keys.stream().allMatch(key -> code.columns().has(frame, key.column())))
                .findFirst();
    }

    /** The nearest first, of those that are not below the statement in question. */
    private static Stream<RowOrder> described(Code code, Expression frame) {
        int end = code.python().statementOf(frame).span().end();
        List<RowOrder> orders = new ArrayList<>();
        code.python().tokens().stream()
                .takeWhile(token -> token.span().start() < end)
                .filter(token -> token.kind() == PythonToken.Kind.COMMENT || token.kind() == PythonToken.Kind.STRING)
                .flatMap(token -> DESCRIBED.matcher(token.text()).results())
                .forEach(found -> orders.add(
                        0,
                        new RowOrder(Stream.of(found.group(1).split("(?i),|\\b(and|then)\\b"))
                                .filter(key -> !key.isBlank())
                                .map(key -> new Key(
                                        nameIn(
                                                code,
                                                frame,
                                                key.strip().replaceFirst("(?s)^(\\w+\\.(?=\\w))?(\\w*).*", "$2")),
                                        Naming.mentions(key, "desc") || Naming.mentions(key, "descending")))
                                .takeWhile(key -> code.columns().has(frame, key.column()))
                                .toList())));
        return orders.stream();
    }

    /** Converters give a column another prefix in each component. */
    private static String nameIn(Code code, Expression frame, String column) {
        return code.columns().has(frame, column)
                ? column
                : code.columns().of(frame).stream()
                        .filter(other -> Legacy.portOf(other).equalsIgnoreCase(Legacy.portOf(column)))
                        .findFirst()
                        .orElse(column);
    }

    private static boolean isTime(Code code, String column, Expression place) {
        Type type = code.values().typeOfColumn(column, place);
        return type.isTime() || (!type.isNumber() && Naming.isTime(column));
    }

    RowOrder without(Collection<String> columns) {
        return new RowOrder(keys.stream()
                .filter(key -> columns.stream().noneMatch(key.column()::equalsIgnoreCase))
                .toList());
    }

    /** Whether the script or the mapping puts the rows so, and the order is no guess. */
    boolean isStated(Code code, Expression frame) {
        return !keys.isEmpty()
                && sorted(code, frame)
                        .filter(sorted -> sorted.keys.containsAll(keys)
                                && sorted.keys.get(sorted.keys.size() - 1).equals(keys.get(keys.size() - 1)))
                        .isPresent();
    }

    /** Whether it is no guess for a lookup, whose cache is ordered by its ports unless its query says otherwise. */
    boolean isOfLookup(Code code, Expression table, List<String> ports) {
        return isStated(code, table) || (sorted(code, table).isEmpty() && !keys.isEmpty() && equals(by(ports)));
    }

    List<String> columns() {
        return keys.stream().map(Key::column).toList();
    }

    /** The arguments of an {@code orderBy}, with nulls high as the legacy system has them. */
    String written(Pen pen, boolean reversed) {
        if (keys.isEmpty()) {
            return pen.write(reversed ? "@monotonically_increasing_id().desc()" : "@monotonically_increasing_id()");
        }
        return keys.stream()
                .map(key -> pen.write(
                        key.descending() == reversed ? "@asc_nulls_last(%q)" : "@desc_nulls_first(%q)", key.column()))
                .collect(Collectors.joining(", "));
    }

    /** The steps that keep the first or the last row of each key. */
    String[] keepingOne(Pen pen, String partition, boolean last) {
        String rank = pen.unused("_rank");
        return new String[] {
            pen.write(
                    ".withColumn(%q, @row_number().over(@Window.partitionBy(%s).orderBy(%s)))",
                    rank, partition, written(pen, last)),
            pen.write(".filter(@col(%q) == 1)", rank),
            pen.write(".drop(%q)", rank)
        };
    }

    /** The edits that put a variable with one row for each key in the place of a DataFrame, inside its alias. */
    List<Edit> keepingOneOf(Code code, Expression frame, List<String> partition, boolean last) {
        Pen pen = code.pen();
        Expression rows = code.isMethod(frame, "alias") ? Code.receiver((Call) frame) : frame;
        String start = code.source(rows).replaceFirst("(?s)\\W.*", "");
        String variable =
                pen.unused((start.isEmpty() || start.equals("spark") ? "rows" : start) + (last ? "_last" : "_first"));
        return List.of(
                pen.chainBefore(
                        frame, variable, code.source(rows), List.of(keepingOne(pen, pen.quotedList(partition), last))),
                pen.replace(rows, "%s", variable));
    }

    /** "by day, id" or "as read". */
    String words() {
        return keys.isEmpty() ? "as read" : "by " + String.join(", ", columns());
    }
}
