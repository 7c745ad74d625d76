package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.GREATEST_NULL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;

import dev.pipewright.agents.pitfalls.Suspect;
import java.util.List;
import java.util.stream.Stream;

/** One null argument makes the legacy GREATEST and LEAST null. */
final class NullExtremes implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.calls(2, Integer.MAX_VALUE, "greatest", "least")
                .filter(call -> !call.parent().is(BRANCH, "else"))
                .flatMap(call -> {
                    List<String> tests = call.arguments().stream()
                            .filter(part -> part.all().anyMatch(node -> node.is(COLUMN)))
                            .map(part -> code.pen().write("@1 is null", part))
                            .toList();
                    return tests.isEmpty()
                            ? Stream.empty()
                            : Stream.of(code.suspect(
                                    GREATEST_NULL,
                                    call,
                                    "This skips a null argument, where the legacy system gave NULL.",
                                    code.pen()
                                            .rewrite(
                                                    "Give NULL if an argument is null",
                                                    call,
                                                    "case when $2 then null else $1 end",
                                                    call,
                                                    String.join(code.pen().write(" or "), tests))));
                });
    }
}
