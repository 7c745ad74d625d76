package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.NEEDLESS_SORT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A Sorter fed transformations that wanted sorted input. Joins and aggregates now ignore that order. */
final class NeedlessSort implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(CLAUSE, "order by")
                .filter(sort -> !NullOrder.matters(sort))
                .filter(sort -> {
                    List<Node> readers = code.nodes(TABLE)
                            .filter(table -> code.scope().definition(table).equals(Optional.of(sort.parent())))
                            .flatMap(table -> table.within(SELECT).stream())
                            .toList();
                    return !readers.isEmpty()
                            && readers.stream()
                                    .allMatch(reader -> Scope.tables(reader).size() > 1
                                            || reader.clause("group by").exists());
                })
                .map(sort -> code.suspect(
                        NEEDLESS_SORT,
                        sort,
                        "Only joins and aggregates read these rows, and they ignore the order.",
                        Pen.change("Remove the sort", List.of(Conditions.removing(code, sort)))));
    }
}
