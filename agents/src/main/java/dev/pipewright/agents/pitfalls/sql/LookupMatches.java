package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LOOKUP_MULTIPLE_MATCH;
import static dev.pipewright.agents.pitfalls.MigrationIssue.REPEATED_TARGET_KEY;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.DEFINITION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.PARENTHESES;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SCRIPT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A Lookup returns one match, and a target keeps one row for each key. A join returns them all. */
final class LookupMatches implements Rule {
    private static final String WHY = "A Lookup returns one match for each row, and this returns them all.";

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> joins = code.nodes(JOIN, "inner", "left", "right", "full", ",", "cross", "merge")
                .flatMap(join -> lookedUp(code, join)
                        .map(table -> lookup(code, join, table))
                        .filter(lookup -> lookup.all().size() > lookup.filters().size()
                                && !lookup.isUnique()
                                && !lookup.table().headText().regionMatches(true, 0, "lateral", 0, 7))
                        .map(lookup -> join.name().equals("merge")
                                ? code.suspect(
                                        REPEATED_TARGET_KEY,
                                        lookup.table(),
                                        "Several rows for one key fail a MERGE, where the legacy system kept the last.",
                                        changes(join, lookup))
                                : code.suspect(LOOKUP_MULTIPLE_MATCH, lookup.table(), WHY, changes(join, lookup))));
        return Stream.concat(
                joins,
                code.nodes(SELECT)
                        .filter(LookupMatches::isScalar)
                        .flatMap(select -> ofSubquery(code, select).stream()));
    }

    /** The joined table, and the first one where that may be the lookup. */
    private static Stream<Node> lookedUp(SqlCode code, Node join) {
        Node first = join.parent().child(0);
        boolean firstToo = join.parent().child(1) == join && !join.is(JOIN, "left", "merge");
        return !firstToo
                ? Stream.of(join.child(0))
                : join.name().equals("right") || code.hints().isLookup(first)
                        ? Stream.of(first, join.child(0))
                        : Stream.of(join.child(0));
    }

    private static Lookup lookup(SqlCode code, Node join, Node table) {
        if (join.clause("using").exists()) {
            return Lookup.using(code, table, join.clause("using").children());
        }
        List<Node> tables = Scope.tables(join.parent().parent());
        List<Node> later = tables.subList(tables.indexOf(join.child(0)) + 1, tables.size());
        return Lookup.of(
                code,
                table,
                Conditions.of(CommaJoin.isListed(join) ? OuterJoinFilter.where(join) : join.clause("on")).stream()
                        .filter(condition ->
                                code.scope().tablesIn(condition).stream().noneMatch(later::contains))
                        .toList());
    }

    private static List<Change> changes(Node join, Lookup written) {
        SqlCode code = written.code();
        Lookup lookup = written.innermost();
        Optional<Mapping.Transformation> mapped = code.hints()
                .lookup(
                        written.table().name(),
                        written.table().label(),
                        lookup.table().name());
        List<RowOrder> orders = RowOrder.likely(code, lookup.fields(), mapped).stream()
                .filter(order -> order.descending() || !join.name().equals("merge"))
                .filter(order -> !order.isAsRead() || (!lookup.hasRange() && (code.onSpark() || code.onDuckDb())))
                .toList();
        String row = (join.name().equals("merge") ? "row of each key in " : "match in ")
                + (lookup.table().name().isEmpty()
                        ? "the subquery"
                        : lookup.table().name());
        if (lookup.hasRange()) {
            List<Node> others = Conditions.of(join.clause("on")).stream()
                    .filter(condition -> !lookup.all().contains(condition))
                    .toList();
            List<Edit> rest = !join.clause("on").exists()
                    ? List.of()
                    : others.isEmpty()
                            ? code.pen().edits(join.clause("on").child(0).span(), "true")
                            : Conditions.without(code, join.clause("on"), lookup.all());
            return lookup.table() != join.child(0) || join.is(JOIN, "merge", "right", "full")
                    ? List.of()
                    : orders.stream()
                            .map(order -> order.judged(Pen.change(
                                    "Keep only " + order.words(row),
                                    Stream.concat(lookup.lateral(order).stream(), rest.stream())
                                            .toList())))
                            .toList();
        }
        List<Node> laterFilters = CommaJoin.isListed(join) || !lookup.equals(written)
                ? List.of()
                : Lookup.of(code, lookup.table(), Conditions.of(OuterJoinFilter.where(join)))
                        .filters();
        Lookup filtered = new Lookup(
                code,
                lookup.table(),
                lookup.keys(),
                Stream.concat(lookup.filters().stream(), laterFilters.stream()).toList(),
                lookup.all());
        // A filter in the WHERE was the lookup's own, or came after it.
        return Stream.concat(
                        orders.stream()
                                .map(order -> order.judged(
                                        Pen.change("Keep only " + order.words(row), filtered.reduced(order)))),
                        orders.stream()
                                .limit(laterFilters.isEmpty() ? 0 : 8)
                                .map(order -> order.judged(Pen.change(
                                        "Keep only " + order.words(row) + ", before filtering",
                                        lookup.reduced(order)))))
                .toList();
    }

    private static boolean isScalar(Node select) {
        Node user = select.enclosed().parent();
        return select.parent().is(PARENTHESES)
                && !user.is(TABLE)
                && !user.isQuery()
                && !user.is(SCRIPT)
                && !user.is(DEFINITION)
                && !user.is(OPERATION, "in", "not in")
                && select.children().stream().allMatch(clause -> clause.is(CLAUSE, "select", "from", "where"))
                && select.clause("select").own().noneMatch(Grouping::isAggregate)
                && Scope.tables(select).size() == 1;
    }

    private static Optional<Suspect> ofSubquery(SqlCode code, Node select) {
        Lookup lookup = Lookup.of(code, Scope.tables(select).get(0), Conditions.of(select.clause("where")));
        if (lookup.isUnique()) {
            return Optional.empty();
        }
        return Optional.of(code.suspect(
                LOOKUP_MULTIPLE_MATCH,
                select,
                "A Lookup returns one match, and this subquery fails if there are several.",
                RowOrder.likely(
                                code,
                                lookup.fields(),
                                code.hints().lookup(lookup.table().name()))
                        .stream()
                        .filter(order -> !order.isAsRead())
                        .map(order -> order.judged(Pen.change(
                                "Keep only " + order.words("match"),
                                List.of(code.pen()
                                        .insert(
                                                select.span().end(),
                                                " order by $1 limit 1",
                                                order.written(code, ""))))))
                        .toList()));
    }
}
