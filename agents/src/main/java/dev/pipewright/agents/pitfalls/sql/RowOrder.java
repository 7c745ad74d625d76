package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An order in which the legacy system may have met rows, to keep the first of them.
 *
 * @param columns none for the order in which they are read
 * @param documented whether it is that of a lookup's ports, and so no guess
 */
record RowOrder(List<String> columns, boolean descending, boolean documented) {
    private static final String LAST = "last|latest|newest|recent|highest|greatest|largest";
    private static final String FIRST = "first|earliest|oldest|lowest|smallest";
    private static final int MOST_PORTS = 6;
    private static final int MOST_ORDERS = 12;

    /** From either end, the likeliest first: the mapping's, what comments name, counters, times, identifiers, ports, then any column. */
    static List<RowOrder> likely(SqlCode code, List<Scope.Field> fields, Optional<Mapping.Transformation> lookup) {
        List<String> ports = fields.stream()
                .filter(field -> field.type() != Type.LIST)
                .map(Scope.Field::name)
                .toList();
        List<String> times = fields.stream()
                .filter(field -> field.type().isTime() || Naming.isTime(field.name()))
                .map(Scope.Field::name)
                .toList();
        List<String> counters = ports.stream().filter(Naming::isCounter).toList();
        List<String> identifiers = ports.stream().filter(Naming::isIdentifier).toList();
        List<String> tieBreak =
                Stream.concat(counters.stream(), identifiers.stream()).limit(1).toList();
        List<String> mapped = lookup.stream()
                .flatMap(found -> found.ports().stream())
                .flatMap(port -> ports.stream().filter(port.name()::equalsIgnoreCase))
                .toList();
        List<String> inPortOrder =
                (mapped.isEmpty() ? ports : mapped).stream().limit(MOST_PORTS).toList();
        String policy = lookup.map(Mapping.Transformation::lookupPolicy).orElse("");
        Function<String, List<String>> by =
                column -> Stream.concat(Stream.of(column), times.contains(column) ? tieBreak.stream() : Stream.empty())
                        .distinct()
                        .toList();
        return Stream.of(
                        Stream.of(inPortOrder)
                                .filter(order ->
                                        !mapped.isEmpty() || code.hints().say("\\bports?\\b")),
                        ports.stream()
                                .filter(column -> code.hints()
                                        .say("\\b(by|" + LAST + "|" + FIRST + ")( \\w+)? \\W?" + Pattern.quote(column)
                                                + "\\b"))
                                .map(by),
                        Stream.of(counters, times, identifiers)
                                .flatMap(List::stream)
                                .limit(5)
                                .map(by),
                        Stream.of(inPortOrder, List.<String>of()),
                        ports.stream().map(by))
                .flatMap(orders -> orders)
                .distinct()
                .limit(MOST_ORDERS)
                .flatMap(columns -> {
                    boolean last = policy.contains("last")
                            || (!policy.contains("first")
                                    && (code.hints().say("\\b(" + LAST + ")\\b")
                                            || (!code.hints().say("\\b(" + FIRST + ")\\b")
                                                    && !columns.isEmpty()
                                                    && times.contains(columns.get(0)))));
                    boolean documented = !columns.isEmpty() && columns.equals(inPortOrder);
                    return Stream.of(new RowOrder(columns, last, documented), new RowOrder(columns, !last, documented));
                })
                .toList();
    }

    /** The same, for the columns of a select's tables but these. */
    static List<RowOrder> likely(SqlCode code, Node select, List<Node> keys) {
        return likely(
                code,
                without(
                        Scope.tables(select).stream()
                                .limit(1)
                                .flatMap(table -> code.scope().fields(table).stream())
                                .toList(),
                        keys),
                Optional.empty());
    }

    static List<Scope.Field> without(List<Scope.Field> fields, List<Node> keys) {
        return fields.stream()
                .filter(field -> keys.stream()
                        .noneMatch(key -> key.bare().is(COLUMN, field.name().toLowerCase(Locale.ROOT))))
                .toList();
    }

    /** What qualifies the columns of a select's first table; empty if it has no other. */
    static String prefix(Node select) {
        List<Node> tables = Scope.tables(select);
        return tables.size() > 1 && !Scope.qualifier(tables.get(0)).isEmpty()
                ? Scope.qualifier(tables.get(0)) + "."
                : "";
    }

    boolean isAsRead() {
        return columns.isEmpty();
    }

    /** The keys of an ORDER BY. A lookup's cache has nulls above all values; any other order has them last. */
    String written(SqlCode code, String prefix) {
        String direction = descending
                ? documented
                        ? code.byEngine(" desc nulls first", " desc nulls first", " desc")
                        : code.byEngine(" desc", " desc", " desc nulls last")
                : code.onSpark() ? " nulls last" : "";
        return columns.stream()
                .map(column -> prefix + code.pen().name(column) + code.pen().write(direction))
                .collect(joining(", "));
    }

    /** As in "the last match by day, id". */
    String words(String row) {
        return "the " + (descending ? "last " : "first ") + row
                + (isAsRead() ? " as read" : " by " + String.join(", ", columns));
    }

    Change judged(Change change) {
        return documented ? change : Pen.guess(change);
    }
}
