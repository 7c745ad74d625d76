package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.INTEGER_DIVISION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.Stream;

/** The legacy {@code /} always keeps the fraction. */
final class IntegerDivision implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(OPERATION, "/", "//", "div")
                .filter(division -> dropsFraction(code, division))
                .map(division -> {
                    String exact = code.byEngine("$1 / $2", "$1 / $2", "cast($1 as numeric) / $2");
                    Change kept = code.pen()
                            .rewrite(
                                    "Keep the fraction of the division",
                                    division,
                                    exact,
                                    division.child(0),
                                    division.child(1));
                    Change rounded = code.pen()
                            .rewrite(
                                    "Round the quotient",
                                    division,
                                    "round(" + exact + ")",
                                    division.child(0),
                                    division.child(1));
                    return code.suspect(
                            INTEGER_DIVISION,
                            division,
                            "This division drops the fraction, which the legacy system kept.",
                            code.expectedType(division) == Type.INTEGER
                                    ? List.of(rounded, kept)
                                    : List.of(kept, rounded));
                });
    }

    private static boolean dropsFraction(SqlCode code, Node division) {
        return !division.name().equals("/")
                || (code.script().engine() == Engine.POSTGRES
                        && division.children().stream()
                                .map(code::typeOf)
                                .allMatch(type -> type == Type.INTEGER || type == Type.UNKNOWN));
    }
}
