package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LOOKUP_BROADCAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;

import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.List;
import java.util.stream.Stream;

/** The legacy system held a lookup's table in a cache; without statistics Spark may shuffle both sides. */
final class ShuffledLookup implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(JOIN, "left", "inner")
                .filter(join -> code.onSpark()
                        && code.hints().isLookup(join.child(0))
                        && !Naming.mentions(join.parent().parent().text(), "broadcast"))
                .map(join -> {
                    int afterSelect =
                            join.parent().parent().clause("select").span().start() + "select".length();
                    return code.suspect(
                            LOOKUP_BROADCAST,
                            join,
                            "If this lookup table is small, broadcasting it saves a shuffle.",
                            join.parent().parent().clause("select").exists()
                                    ? List.of(Pen.change(
                                            "Broadcast the lookup table",
                                            List.of(code.pen()
                                                    .insert(
                                                            afterSelect,
                                                            " /*+ broadcast($1) */",
                                                            Scope.qualifier(join.child(0))))))
                                    : List.of());
                });
    }
}
