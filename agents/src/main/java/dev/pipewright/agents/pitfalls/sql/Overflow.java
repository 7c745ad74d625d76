package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DECIMAL_OVERFLOW;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The legacy system rejects a row whose value does not fit its column, and loads the others. */
final class Overflow implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(CAST)
                .filter(cast -> (code.onSpark() || code.onDuckDb())
                        && cast.label().matches("(decimal|numeric)\\s*\\(\\s*[12]?\\d\\b.*")
                        && cast.parent().is(ITEM)
                        && cast.own().anyMatch(node -> node.is(COLUMN)))
                .flatMap(cast -> {
                    Node select = cast.parent().parent().parent();
                    Node filter = select.clause(cast.own().anyMatch(Grouping::isAggregate) ? "having" : "where");
                    String fits = code.pen()
                            .write("(@1 is null or try_cast($1 as $2) is not null)", cast.child(0), cast.headText());
                    if (!select.is(SELECT) || filter.text().contains(fits)) {
                        return Stream.empty();
                    }
                    boolean grouped = cast.own().anyMatch(Grouping::isAggregate);
                    Node before =
                            select.clause(grouped && select.clause("group by").exists() ? "group by" : "from");
                    List<Edit> lenient = cast.is(CAST, "try_cast")
                            ? List.of()
                            : code.pen().replacing(cast, "try_cast($1 as $2)", cast.child(0), cast.head());
                    List<Edit> rejecting = filter.exists()
                            ? Conditions.adding(code, filter.child(0), fits)
                            : List.of(
                                    code.pen().insert(before.span().end(), grouped ? " having $1" : " where $1", fits));
                    return Stream.of(DECIMAL_OVERFLOW.at(
                            cast.span(),
                            "A value that does not fit fails the run or becomes NULL, where the legacy system rejected its row.",
                            Set.of(),
                            List.of(Pen.change(
                                    "Reject the rows whose value does not fit",
                                    Stream.concat(lenient.stream(), rejecting.stream())
                                            .toList()))));
                });
    }
}
