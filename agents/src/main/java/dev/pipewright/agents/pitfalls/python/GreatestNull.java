package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One NULL argument makes the legacy GREATEST and LEAST NULL, and Spark skips it. */
final class GreatestNull implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return code.functions("greatest", "least")
                .filter(call -> !(code.parent(call) instanceof Call outer
                        && code.isMethod(outer, "otherwise")
                        && code.source(Code.receiver(outer)).endsWith("None)")))
                .flatMap(call -> {
                    String anyNull = code.spread(call).stream()
                            .filter(part -> code.function(part, "lit").isEmpty()
                                    && !code.source(part).startsWith("*"))
                            .map(part -> code.pen().column(part) + ".isNull()")
                            .collect(Collectors.joining(" | "));
                    return anyNull.isEmpty()
                            ? Stream.empty()
                            : Stream.of(MigrationIssue.GREATEST_NULL.at(
                                    call.span(),
                                    "Spark skips a NULL argument, which made the legacy result NULL.",
                                    code.values().namesOf(call),
                                    List.of(code.pen()
                                            .change(
                                                    "Give NULL when an argument is NULL",
                                                    code.pen().before(call, "@when(%s, None).otherwise(", anyNull),
                                                    code.pen().after(call, ")")))));
                });
    }
}
