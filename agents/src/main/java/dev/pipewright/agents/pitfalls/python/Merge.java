package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A {@code merge} of a Delta table, with its {@code whenMatched} and {@code whenNotMatched} clauses. */
record Merge(Code code, Call call, Expression source, Expression on, List<Call> clauses) {
    static Stream<Merge> all(Code code) {
        return code.methods("merge")
                .flatMap(call -> call
                        .argument(0, "source")
                        .flatMap(source -> call.argument(1, "condition")
                                .map(on -> new Merge(
                                        code,
                                        call,
                                        source,
                                        on,
                                        code.frames()
                                                .future(call)
                                                .filter(clause -> clause.name()
                                                        .matches("when(Not)?Matched(Update|Insert|Delete)(All)?"))
                                                .toList())))
                        .stream())
                .filter(merge -> !merge.clauses.isEmpty());
    }

    /** The source's columns in the condition. */
    List<String> keys() {
        String owners = Stream.concat(
                        code.frames().aliasOf(source).stream(),
                        source.walk()
                                .flatMap(part -> part instanceof Name name ? Stream.of(name.id()) : Stream.empty()))
                .map(Pattern::quote)
                .collect(Collectors.joining("|"));
        return Pattern.compile("(?i)\\b(?:" + owners + ")(?:\\.`?|\\[[\"'])(\\w+)")
                .matcher(code.source(code.python().resolve(on)))
                .results()
                .map(key -> key.group(1))
                .distinct()
                .toList();
    }

    /** A column of the source as the clauses' conditions must name it. */
    String ofSource(String column) {
        return code.frames().aliasOf(source).map(alias -> alias + "." + column).orElse(column);
    }
}
