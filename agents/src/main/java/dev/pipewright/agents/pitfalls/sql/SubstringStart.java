package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.SUBSTRING_START;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;

import dev.pipewright.agents.pitfalls.Suspect;
import java.util.stream.Stream;

/** The legacy SUBSTR reads position 0 as 1, and so does Spark's. */
final class SubstringStart implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.calls(3, 3, "substr", "substring")
                .filter(call -> !code.onSpark() && call.child(1).is(NUMBER, "0"))
                .map(call -> code.suspect(
                        SUBSTRING_START,
                        call,
                        "From position 0 this gives one character less than the legacy system did.",
                        code.pen().rewrite("Start the substring at 1", call.child(1), "1")));
    }
}
