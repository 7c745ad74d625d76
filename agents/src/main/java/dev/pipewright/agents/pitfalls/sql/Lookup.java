package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A table in which rows find their partners.
 *
 * @param keys the table's sides of the equalities
 * @param filters the conditions on the table alone
 * @param all every condition that reads it; any beyond the keys and filters is a range
 */
record Lookup(SqlCode code, Node table, List<Node> keys, List<Node> filters, List<Node> all) {
    static Lookup of(SqlCode code, Node table, List<Node> conditions) {
        List<Node> all = conditions.stream()
                .filter(condition -> code.scope().tablesIn(condition).contains(table))
                .toList();
        List<Node> filters = all.stream()
                .filter(condition -> code.scope().tablesIn(condition).size() == 1)
                .toList();
        List<Node> keys = all.stream()
                .filter(condition -> Conditions.isEquality(condition) && !filters.contains(condition))
                .map(condition -> condition.bare().children().stream()
                        .filter(side -> code.scope().tablesIn(side).contains(table))
                        .toList())
                .filter(sides ->
                        sides.size() == 1 && code.scope().tablesIn(sides.get(0)).size() == 1)
                .map(sides -> sides.get(0))
                .toList();
        return new Lookup(code, table, keys, filters, all);
    }

    static Lookup using(SqlCode code, Node table, List<Node> columns) {
        return new Lookup(code, table, columns, List.of(), columns);
    }

    boolean hasRange() {
        return all.size() > keys.size() + filters.size();
    }

    /** Whether its query already leaves one row for each key. */
    boolean isUnique() {
        return code.scope()
                .definition(table)
                .filter(query -> isUnique(query, 0))
                .isPresent();
    }

    private boolean isUnique(Node query, int depth) {
        if (query.clause("limit").exists()
                || query.clause("select").label().equals("distinct on")
                || query.own().anyMatch(node -> node.is(CALL, "row_number"))) {
            return true;
        }
        if (query.clause("group by").exists() || query.clause("select").own().anyMatch(Grouping::isAggregate)) {
            return Grouping.keys(query).size() <= keys.size();
        }
        List<Node> tables = Scope.tables(query);
        return depth < 10
                && tables.size() == 1
                && code.scope()
                        .definition(tables.get(0))
                        .filter(inner -> isUnique(inner, depth + 1))
                        .isPresent();
    }

    /** A subquery that only picks columns may have left out the one to order by, so its own table is the one to reduce. */
    Lookup innermost() {
        Node query = code.scope().definition(table).orElse(table);
        List<Node> inner = keys.stream()
                .flatMap(key -> query.clause("select").children().stream()
                        .filter(item -> key.bare().is(COLUMN, item.name()))
                        .limit(1))
                .map(item -> item.child(0))
                .toList();
        boolean picks = Scope.tables(query).size() == 1
                && query.children().stream()
                        .allMatch(clause -> clause.is(CLAUSE, "select", "from", "where", "order by"))
                && query.ancestors().anyMatch(code.root()::equals)
                && code.nodes(TABLE)
                                .filter(other -> code.scope().definition(other).equals(Optional.of(query)))
                                .count()
                        == 1;
        if (!picks || hasRange() || !filters.isEmpty() || inner.size() != keys.size()) {
            return this;
        }
        List<Node> conditions = Conditions.of(query.clause("where"));
        Lookup below = new Lookup(
                code,
                Scope.tables(query).get(0),
                inner,
                conditions,
                Stream.concat(inner.stream(), conditions.stream()).toList());
        return below.fields().size() > fields().size() ? below : this;
    }

    /** Apart from the keys. Where the table's are not known, those that the script reads. */
    List<Scope.Field> fields() {
        List<Scope.Field> known = code.scope().fields(table);
        return RowOrder.without(
                !known.isEmpty()
                        ? known
                        : code.nodes(COLUMN)
                                .filter(column -> code.scope().tableOf(column).equals(Optional.of(table)))
                                .map(column -> new Scope.Field(column.name(), code.typeOf(column)))
                                .distinct()
                                .toList(),
                keys);
    }

    /** One row for each key, before the join. */
    List<Edit> reduced(RowOrder order) {
        String source = table.name().isEmpty() && !code.onSpark() && !code.onDuckDb() ? "$1 $2" : "$1";
        String rows = "from "
                + (order.isAsRead()
                        ? "(select *, " + code.byEngine("monotonically_increasing_id()", "row_number() over ()", "")
                                + " as $6 from $1)"
                        : source)
                + (filters.isEmpty() ? "" : "\n    where $5");
        String rank = "row_number() over (partition by $3 order by "
                + (order.isAsRead() ? order.descending() ? "$6 desc" : "$6" : "$4") + ")";
        String template = code.byEngine(
                "(\n    select * except (" + (order.isAsRead() ? "$6, $7" : "$7") + ")\n    from (select *, " + rank
                        + " as $7 " + rows.replace("\n    ", " ") + ")\n    where $7 = 1\n)",
                "(\n    select *" + (order.isAsRead() ? " exclude ($6) " : " ") + rows + "\n    qualify " + rank
                        + " = 1\n)",
                "(\n    select distinct on ($3) * " + rows + "\n    order by $3, $4\n)");
        return code.pen()
                .edits(
                        table.head(),
                        template
                                + (table.label().isEmpty()
                                                && !Scope.qualifier(table).isEmpty()
                                        ? " $2"
                                        : ""),
                        table.head(),
                        Scope.qualifier(table),
                        keys.stream().map(this::unqualified).collect(joining(", ")),
                        order.written(code, ""),
                        Conditions.joined(code, filters, this::unqualified),
                        "read_order",
                        "match_rank");
    }

    /** With a range, which rows match depends on the row that looks them up. */
    List<Edit> lateral(RowOrder order) {
        return code.pen()
                .edits(
                        table.span(),
                        "lateral (\n    select * from $1\n    where $2\n    order by $3\n    limit 1\n) $4",
                        table,
                        Conditions.joined(code, all, Node::text),
                        order.written(code, ""),
                        Scope.qualifier(table));
    }

    private String unqualified(Node value) {
        return code.pen()
                .edited(
                        value.span(),
                        value.all()
                                .filter(node -> node.is(COLUMN)
                                        && !node.label().isEmpty()
                                        && code.scope().tableOf(node).equals(Optional.of(table)))
                                .map(column -> new Edit(
                                        new Span(
                                                column.span().start(),
                                                column.head().start()),
                                        ""))
                                .toList());
    }
}
