package dev.pipewright.integrations.sql;

import static dev.pipewright.integrations.sql.Nodes.text;
import static dev.pipewright.integrations.sql.Nodes.texts;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Binds the queries of one rendering to a catalog: CTEs and set operations here, the rest through its parts. */
final class Binder {
    /** Who sees the names and values of a query's columns. */
    enum Use {
        OUTPUT,
        TABLE,
        /** A later branch of a union, or a query under a column list: its own names are dropped. */
        POSITIONS,
        /** A subquery in an expression. */
        VALUES,
        /** A subquery in an expression whose text becomes a name. */
        NAME
    }

    /** A short query can double its columns, or the rounds of its recursions, at every level. */
    static final class TooLargeException extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private static final int MAX_STEPS = 300_000;
    private static final int STEPS_OF_A_QUERY = 20;

    final Rendering rendering;
    final Catalog catalog;
    final Bindings found = new Bindings();
    private int sources;
    private long steps;

    private Binder(Rendering rendering, Catalog catalog) {
        this.rendering = rendering;
        this.catalog = catalog;
    }

    static Bindings bind(Rendering rendering, Catalog catalog) {
        Binder binder = new Binder(rendering, catalog);
        binder.found.output =
                binder.query(rendering.tree(), new Scope(null), Use.OUTPUT).withUniqueNames();
        return binder.found;
    }

    void spend(int more) {
        steps += more;
        if (steps > MAX_STEPS) {
            throw new TooLargeException();
        }
    }

    Table query(JsonNode node, Scope outer, Use use) {
        spend(STEPS_OF_A_QUERY);
        Scope scope = new Scope(outer);
        for (JsonNode cte : node.path("cte_map").path("map")) {
            List<String> names = texts(cte.path("value"), "aliases");
            Table body =
                    query(cte.path("value").path("query_node"), scope, names.isEmpty() ? Use.TABLE : Use.POSITIONS);
            Table table = renamed(body, names);
            scope.ctes.put(text(cte, "key"), table);
            found.ctes.put(Names.fold(text(cte, "key")), table);
        }
        return switch (text(node, "type")) {
            case "SELECT_NODE" -> new SelectBinder(this, node, scope, use).bind();
            case "SET_OPERATION_NODE" -> setOperation(node, scope, use);
            case "RECURSIVE_CTE_NODE" -> recursion(node, scope, use);
            default -> Table.unknown(null, Set.of());
        };
    }

    Scope.Source source(String name, Table table) {
        return new Scope.Source(sources++, name, table);
    }

    void expose(List<Field> fields) {
        found.exposed.add(fields);
    }

    /** A column list goes by position, so the columns that it covers must stay as they are. */
    Table renamed(Table table, List<String> names) {
        expose(table.fields().stream().limit(names.size()).toList());
        return table.renamed(names).withUniqueNames();
    }

    /** Every known column of the relations that these tags name. */
    Set<ColumnId> columnsPassedTo(List<Tag> tags) {
        Set<ColumnId> columns = new LinkedHashSet<>();
        for (Tag tag : tags) {
            for (Jinja.Call call : Jinja.calls(tag)) {
                String relation = call.reference().relation();
                catalog.columns(relation).orElse(List.of()).forEach(name -> columns.add(new ColumnId(relation, name)));
            }
        }
        return columns;
    }

    private Table setOperation(JsonNode node, Scope scope, Use use) {
        String operation = text(node, "setop_type");
        boolean byName = operation.equals("UNION_BY_NAME");
        Use later = byName || use == Use.VALUES || use == Use.NAME ? use : Use.POSITIONS;
        Table result = branch(node.path("children").path(0), scope, use);
        for (int at = 1; at < node.path("children").size(); at++) {
            Table next = branch(node.path("children").path(at), scope, later);
            if (!operation.equals("EXCEPT")) {
                result = byName ? mergeByName(result, next) : mergeByPosition(result, next);
            }
        }
        Scope ordering = new Scope(scope);
        result.fields().forEach(field -> ordering.aliases.put(field.name(), Target.of(Target.Kind.ALIAS, field)));
        ordering.add(source("", Table.unknown(null, Set.of())));
        new ExpressionBinder(this, ordering).bind(node.path("modifiers"));
        return result;
    }

    private Table branch(JsonNode node, Scope scope, Use use) {
        Table table = query(node, scope, use);
        expose(table.fields());
        return new Table(
                table.fields().stream().map(field -> field.as(field.name())).toList(), table.unlisted());
    }

    /** Each round may carry an input into one more column, so it repeats until nothing is added. */
    private Table recursion(JsonNode node, Scope scope, Use use) {
        Table table = branch(node.path("left"), scope, use).renamed(texts(node, "aliases"));
        List<Field> previous;
        do {
            previous = table.fields();
            scope.ctes.put(text(node, "cte_name"), table);
            table = mergeByPosition(table, branch(node.path("right"), scope, Use.POSITIONS));
        } while (!table.fields().equals(previous));
        return table;
    }

    private static Table mergeByPosition(Table first, Table next) {
        List<Field> fields = new ArrayList<>();
        for (Field field : first.fields()) {
            Field other =
                    fields.size() < next.fields().size() ? next.fields().get(fields.size()) : next.guess(field.name());
            fields.add(field.mergedWith(other.origins()));
        }
        return new Table(fields, first.isOpen() ? unlistedOf(first, next) : List.of());
    }

    private static Table mergeByName(Table first, Table next) {
        List<Field> fields = new ArrayList<>();
        for (Field field : first.fields()) {
            fields.add(field.mergedWith(
                    next.field(field.name()).map(Field::origins).orElse(Set.of())));
        }
        next.fields().stream()
                .filter(field -> first.field(field.name()).isEmpty())
                .forEach(fields::add);
        return new Table(fields, unlistedOf(first, next));
    }

    private static List<Table.Unlisted> unlistedOf(Table first, Table next) {
        return Stream.concat(first.unlisted().stream(), next.unlisted().stream())
                .distinct()
                .toList();
    }
}
