package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.NULL_ORDERING;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.Stream;

/** The legacy system sorts NULL above every value, unless a Sorter was told otherwise. Spark sorts it below, and DuckDB last. */
final class NullOrder implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(CLAUSE, "order by").filter(NullOrder::matters).flatMap(sort -> {
            List<Change> changes = Stream.of(placing(code, sort, true), placing(code, sort, false))
                    .filter(change -> !change.edits().isEmpty())
                    .toList();
            return sort.children().stream().allMatch(key -> !key.label().isEmpty() && isHigh(code, key))
                    ? Stream.empty()
                    : Stream.of(code.suspect(
                            NULL_ORDERING,
                            sort,
                            "Nulls may sort at the other end than in the legacy system.",
                            changes));
        });
    }

    static boolean matters(Node sort) {
        Node owner = sort.parent();
        return !owner.is(SELECT)
                || owner.clause("limit").exists()
                || owner.clause("fetch").exists()
                || owner.clause("select").label().equals("distinct on");
    }

    private static Change placing(SqlCode code, Node sort, boolean high) {
        return Pen.change(
                high ? "Sort nulls above all values" : "Sort nulls below all values",
                sort.children().stream()
                        .filter(key -> isHigh(code, key) != high)
                        .map(key -> {
                            String direction = key.headText().replaceFirst("(?is)\\s*nulls.*", "");
                            return new Edit(
                                    new Span(
                                            key.child(0).span().end(),
                                            key.span().end()),
                                    (direction.isEmpty() ? "" : " " + direction)
                                            + code.pen()
                                                    .write(
                                                            key.name().equals("asc") == high
                                                                    ? " nulls last"
                                                                    : " nulls first"));
                        })
                        .toList());
    }

    private static boolean isHigh(SqlCode code, Node key) {
        boolean ascending = key.name().equals("asc");
        return key.label().isEmpty()
                ? code.byEngine(false, ascending, true)
                : key.label().equals("last") == ascending;
    }
}
