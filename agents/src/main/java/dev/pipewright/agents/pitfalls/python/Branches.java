package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A chain of {@code when}, which {@code last} ends. */
record Branches(
        List<Expression> conditions,
        List<Expression> values,
        @Nullable Expression otherwise,
        Call last) {
    static Stream<Branches> all(Code code) {
        return code.functions("when")
                .map(first -> from(code, first))
                .filter(chain -> !chain.values.isEmpty() && chain.values.size() == chain.conditions.size());
    }

    /** With the chains that are nested in its {@code otherwise}, as nested IIFs are converted. */
    Branches flattened(Code code) {
        return Stream.ofNullable(otherwise)
                .flatMap(rest -> rest.walk()
                        .filter(Call.class::isInstance)
                        .map(Call.class::cast)
                        .filter(first -> code.functionName(first).equals("when"))
                        .map(first -> from(code, first))
                        .filter(inner -> inner.last.is(rest.bare()) && inner.values.size() == inner.conditions.size()))
                .findFirst()
                .map(inner -> inner.flattened(code))
                .map(inner -> new Branches(
                        Stream.concat(conditions.stream(), inner.conditions.stream())
                                .toList(),
                        Stream.concat(values.stream(), inner.values.stream()).toList(),
                        inner.otherwise,
                        last))
                .orElse(this);
    }

    private static Branches from(Code code, Call first) {
        List<Expression> conditions = new ArrayList<>();
        List<Expression> values = new ArrayList<>();
        Call last = first;
        while (true) {
            last.argument(0, "condition").ifPresent(conditions::add);
            last.argument(1, "value").ifPresent(values::add);
            Call next = code.next(last)
                    .filter(call -> code.isMethod(call, "when", "otherwise"))
                    .orElse(null);
            if (next == null || next.name().equals("otherwise")) {
                return new Branches(
                        conditions,
                        values,
                        next == null ? null : next.argument(0, "value").orElse(null),
                        next == null ? last : next);
            }
            last = next;
        }
    }
}
