package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.JOIN_TYPE;
import static dev.pipewright.agents.pitfalls.MigrationIssue.OUTER_JOIN_SIDE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STAR;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A join may keep other rows than the legacy Joiner, Lookup or Source Qualifier did. */
final class JoinType implements Rule {
    private static final String DROPS_ROWS =
            "This join drops rows without a partner, which a Lookup or an outer join kept.";

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(JOIN, "inner", "left", "right", "full", "natural")
                .filter(join -> join.child(1).exists() || join.is(JOIN, "natural"))
                .flatMap(join -> switch (join.name()) {
                    case "natural" ->
                        Stream.of(code.suspect(
                                JOIN_TYPE,
                                join,
                                DROPS_ROWS,
                                retyped(code, join, "natural left"),
                                retyped(code, join, "natural right"),
                                retyped(code, join, "natural full")));
                    case "inner" -> Stream.of(code.suspect(JOIN_TYPE, join, DROPS_ROWS, opened(code, join)));
                    case "full" ->
                        Stream.of(code.suspect(
                                JOIN_TYPE,
                                join,
                                "The legacy join may have kept the rows of one side only, or of neither.",
                                narrowed(code, join, "left"),
                                narrowed(code, join, "right"),
                                narrowed(code, join, "inner")));
                    default ->
                        Stream.of(
                                code.suspect(
                                        JOIN_TYPE,
                                        join,
                                        "The legacy join may have kept no rows without a partner, or those of both sides.",
                                        narrowed(code, join, "inner"),
                                        retyped(code, join, "full")),
                                code.suspect(
                                        OUTER_JOIN_SIDE,
                                        join,
                                        "Master Outer keeps the detail rows, and this join may keep the other side.",
                                        retyped(code, join, join.name().equals("left") ? "right" : "left")));
                });
    }

    private static List<Change> opened(SqlCode code, Node join) {
        List<Node> inner = join.parent().children().stream()
                .filter(each -> each.is(JOIN, "inner") && each.child(1).exists())
                .toList();
        List<Change> changes = new ArrayList<>(List.of(
                madeLeft(code, withDependents(code, join, inner), "Keep rows without a partner in " + nameOf(join))));
        if (inner.get(0) == join) {
            changes.add(madeLeft(code, inner, "Keep rows without a partner in every join"));
        }
        countingPartners(code, join.child(0), changes.get(0)).ifPresent(changes::add);
        List<Node> filters = OuterJoinFilter.cancelling(code, join, "left");
        if (!filters.isEmpty()) {
            OuterJoinFilter.sparingUnmatched(code, join, filters)
                    .ifPresent(spared -> changes.add(Pen.change(
                            "Keep rows without a partner, and let them pass the filter",
                            Stream.concat(keyword(code, join, "left").stream(), spared.stream())
                                    .toList())));
        }
        changes.add(retyped(code, join, "right"));
        changes.add(retyped(code, join, "full"));
        return changes;
    }

    /** Once a row without a partner is kept, {@code count(*)} counts it. */
    static Optional<Change> countingPartners(SqlCode code, Node table, Change opened) {
        Node select = table.within(SELECT).orElseThrow();
        Node join = table.parent();
        List<Node> stars = select.clause("select")
                .own()
                .filter(node -> node.is(CALL, "count")
                        && (node.child(0).is(STAR) || node.child(0).is(NUMBER)))
                .map(count -> count.child(0))
                .toList();
        List<Node> keys = join.clause("using").exists()
                ? join.clause("using").children()
                : Lookup.of(
                                code,
                                table,
                                Conditions.of(join.clause("on").exists() ? join.clause("on") : select.clause("where")))
                        .keys();
        return keys.stream()
                .filter(key -> key.is(COLUMN) && !stars.isEmpty())
                .findFirst()
                .map(key -> Pen.change(
                        opened.description() + ", and count only partners",
                        Stream.concat(
                                        opened.edits().stream(),
                                        stars.stream()
                                                .map(star -> new Edit(
                                                        star.span(), Scope.qualifier(table) + "." + key.headText())))
                                .toList()));
    }

    /** A later inner join on the optional table would drop the same rows again. */
    private static List<Node> withDependents(SqlCode code, Node join, List<Node> inner) {
        List<Node> joins = new ArrayList<>(List.of(join));
        for (Node later : inner.subList(inner.indexOf(join) + 1, inner.size())) {
            List<Node> optional = joins.stream().map(each -> each.child(0)).toList();
            if (code.scope().tablesIn(later.child(1)).stream().anyMatch(optional::contains)) {
                joins.add(later);
            }
        }
        return joins;
    }

    /** So would a filter on it. */
    private static Change madeLeft(SqlCode code, List<Node> joins, String description) {
        List<Edit> edits = new ArrayList<>();
        List<Node> moved = new ArrayList<>();
        for (Node join : joins) {
            List<Node> filters = OuterJoinFilter.cancelling(code, join, "left");
            edits.addAll(keyword(code, join, "left"));
            edits.addAll(OuterJoinFilter.joiningOn(code, join, filters));
            moved.addAll(filters);
        }
        edits.addAll(Conditions.without(code, OuterJoinFilter.where(joins.get(0)), moved));
        return Pen.change(description, edits);
    }

    /** A filter that the converter lost may have dropped the same rows today, and will drop others tomorrow. */
    private static Change narrowed(SqlCode code, Node join, String type) {
        return Pen.guess(retyped(code, join, type));
    }

    private static Change retyped(SqlCode code, Node join, String type) {
        return Pen.change(
                "Make the join with " + nameOf(join) + (type.equals("inner") ? " an " : " a ") + type + " join",
                keyword(code, join, type));
    }

    private static List<Edit> keyword(SqlCode code, Node join, String type) {
        return code.pen()
                .edits(
                        join.head(),
                        type
                                + (Naming.mentions(join.headText(), "outer") && !type.equals("inner")
                                        ? " outer join"
                                        : " join"));
    }

    static String nameOf(Node join) {
        return join.child(0).name().isEmpty() ? "the subquery" : join.child(0).name();
    }
}
