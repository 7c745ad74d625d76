package dev.pipewright.agents.investigation;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.spellings.Family;
import dev.pipewright.events.Signal;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The schema changes that upstream has told us of. One that has not reached the data yet is rehearsed on a copy. */
public final class Announcements {
    private final Map<String, SchemaDelta> bySource = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Graph graph;

    Announcements(List<Signal> signals, Graph graph) {
        this.graph = graph;
        for (Signal signal : signals) {
            if (signal instanceof Signal.SchemaChanged change) {
                graph.resolve(change.dataset())
                        .ifPresent(node -> bySource.merge(node.name(), SchemaDelta.of(change), Announcements::both));
            }
        }
    }

    public Map<String, SchemaDelta> all() {
        return Collections.unmodifiableMap(bySource);
    }

    /** Today's inputs with the changes that they do not show yet; empty when they show them all. */
    Optional<TableSet> ahead(TableSet today, Path scratch) {
        return rewrite(today, scratch, (node, delta) -> {
            List<Column> columns = today.tables().get(node.table());
            if (columns == null) {
                return Optional.empty();
            }
            List<String> select = new ArrayList<>();
            // An old name may already stand for a new column, so a new name that is there counts too.
            boolean landed = delta.renamed().keySet().stream().anyMatch(old -> !has(columns, old))
                    || delta.renamed().values().stream()
                            .anyMatch(now -> has(columns, now)
                                    && find(delta.renamed(), now).isEmpty()
                                    && delta.dropped().stream().noneMatch(now::equalsIgnoreCase));
            for (Column column : columns) {
                String name = landed
                        ? column.name()
                        : find(delta.renamed(), column.name()).orElse(column.name());
                if ((landed && delta.renamed().containsValue(name))
                        || delta.dropped().stream().noneMatch(column.name()::equalsIgnoreCase)) {
                    String value = Sql.identifier(column.name());
                    select.add(alias(
                            find(delta.retyped(), column.name())
                                    .or(() -> find(delta.retyped(), name))
                                    .flatMap(type -> newType(type, column))
                                    .map(type -> "try_cast(" + value + " as " + type + ")")
                                    .orElse(value),
                            name));
                }
            }
            delta.added().stream()
                    .filter(field -> !has(columns, field.name()))
                    .forEach(field -> select.add(alias(
                            "cast(null as "
                                    + typeLike(requireNonNullElse(field.type(), ""))
                                            .orElse("VARCHAR") + ")",
                            field.name())));
            String table = delta.tableDropped() || select.isEmpty()
                    ? ""
                    : requireNonNullElse(delta.renamedTable(), node.table());
            boolean same = table.equalsIgnoreCase(node.table())
                    && select.equals(columns.stream()
                            .map(column -> alias(Sql.identifier(column.name()), column.name()))
                            .toList());
            return same
                    ? Optional.empty()
                    : Optional.of(new Reshaping(node.table(), table, String.join(", ", select), true));
        });
    }

    /** The sources' old shape, with no rows, from renames that have landed. It stands in when there is no last good run. */
    Optional<TableSet> behind(TableSet today, Path scratch) {
        return rewrite(today, scratch, (node, delta) -> {
            String table =
                    today.has(node.table()) ? node.table() : requireNonNullElse(delta.renamedTable(), node.table());
            if (!today.has(table) || (delta.renamed().isEmpty() && delta.renamedTable() == null)) {
                return Optional.empty();
            }
            Map<String, String> back = new HashMap<>();
            delta.renamed().forEach((old, now) -> back.put(now, old));
            String select = today.columns(table).stream()
                    .map(column -> alias(
                            Sql.identifier(column.name()),
                            find(back, column.name()).orElse(column.name())))
                    .collect(joining(", "));
            return Optional.of(new Reshaping(table, node.table(), select, false));
        });
    }

    /** {@code to} is empty when the table goes. */
    private record Reshaping(String from, String to, String select, boolean keepsRows) {}

    private Optional<TableSet> rewrite(
            TableSet tables, Path scratch, BiFunction<Node, SchemaDelta, Optional<Reshaping>> plan) {
        List<Reshaping> changes = new ArrayList<>();
        bySource.forEach((name, delta) -> graph.node(name)
                .filter(Node::isSource)
                .flatMap(node -> plan.apply(node, delta))
                .ifPresent(changes::add));
        if (changes.isEmpty()) {
            return Optional.empty();
        }
        try (Duck duck = Duck.inMemory(scratch)) {
            Map<String, String> queries = tables.queries(duck);
            for (Reshaping change : changes) {
                queries.remove(change.from());
                queries.put(
                        change.to(),
                        "select %s from %s where %s"
                                .formatted(change.select(), duck.relation(tables, change.from()), change.keepsRows()));
            }
            queries.remove("");
            return Optional.of(TableSet.export(duck, scratch, queries));
        }
    }

    /** Another width of the same kind of value changes nothing that a file or a replay could show. */
    private static Optional<String> newType(String declared, Column column) {
        Family was = Family.of(column);
        return typeLike(declared)
                .filter(type -> Family.of(type) != was && !(Family.of(type) == Family.FLOAT && was == Family.DECIMAL));
    }

    /** Each engine has its own names for types; the kind of value is what matters here. */
    private static Optional<String> typeLike(String declared) {
        String type = declared.toLowerCase(Locale.ROOT).strip();
        return Stream.of(
                        Map.entry(".*(char|text|string|clob|enum|uuid).*", "VARCHAR"),
                        Map.entry("(bool|bit\\b).*", "BOOLEAN"),
                        Map.entry(
                                "((tiny|small|medium|big)?int(eger|\\d+)?|long|(big)?serial)\\b.*|(number|numeric|decimal)\\s*\\(\\s*\\d+\\s*(,\\s*0\\s*)?\\)",
                                "BIGINT"),
                        Map.entry("(number|(big)?numeric|decimal|float|double|real|money).*", "DOUBLE"),
                        Map.entry("(timestamp|datetime).*", "TIMESTAMP"),
                        Map.entry("date", "DATE"))
                .filter(kind -> type.matches(kind.getKey()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private static SchemaDelta both(SchemaDelta first, SchemaDelta second) {
        Map<String, String> renamed = new LinkedHashMap<>(second.renamed());
        first.renamed()
                .forEach((old, between) -> renamed.put(old, requireNonNullElse(renamed.remove(between), between)));
        Map<String, String> retyped = new LinkedHashMap<>(first.retyped());
        retyped.putAll(second.retyped());
        return new SchemaDelta(
                renamed,
                Stream.concat(first.dropped().stream(), second.dropped().stream())
                        .distinct()
                        .filter(name -> find(renamed, name).isEmpty())
                        .toList(),
                Stream.concat(first.added().stream(), second.added().stream())
                        .distinct()
                        .filter(field -> !renamed.containsValue(field.name()))
                        .toList(),
                retyped,
                second.renamedTable() != null ? second.renamedTable() : first.renamedTable(),
                first.tableDropped() || second.tableDropped(),
                Stream.concat(first.unread().stream(), second.unread().stream()).toList());
    }

    private static Optional<String> find(Map<String, String> byColumn, String name) {
        return byColumn.entrySet().stream()
                .filter(entry -> entry.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private static boolean has(List<Column> columns, String name) {
        return columns.stream().anyMatch(column -> column.name().equalsIgnoreCase(name));
    }

    private static String alias(String value, String name) {
        return value + " as " + Sql.identifier(name);
    }
}
