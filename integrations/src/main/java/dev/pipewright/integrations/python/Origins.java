package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Items;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Other;
import dev.pipewright.integrations.python.Expression.Subscript;
import dev.pipewright.integrations.python.Expression.Unary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Where a text may have been written that reaches a call through lists, loops, dictionaries and the script's functions. */
final class Origins {
    private Origins() {}

    /** The expression itself, where it leads to no other. */
    static List<Expression> of(Python python, Expression text) {
        List<Expression> origins = new ArrayList<>();
        Set<Expression> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Expression> waiting = new ArrayDeque<>(List.of(text));
        while (!waiting.isEmpty()) {
            Expression next = waiting.remove();
            if (seen.add(next)) {
                List<Expression> earlier = before(python, next.bare(), 0);
                waiting.addAll(earlier);
                if (earlier.isEmpty()) {
                    origins.add(next);
                }
            }
        }
        return origins;
    }

    private static List<Expression> before(Python python, Expression value, int depth) {
        if (depth > 20) {
            return List.of();
        }
        if (value instanceof Name name) {
            Optional<Loop> loop = Loop.setting(python, name);
            return loop.isPresent()
                    ? loop.get().valuesOf(name.id())
                    : python.assignmentOf(name)
                            .map(Statement::value)
                            .map(assigned -> before(python, assigned.bare(), depth + 1))
                            .orElseGet(() -> python.argumentsFor(name));
        }
        if (value instanceof Call call) {
            Expression receiver = call.receiver();
            return receiver != null && SparkSql.KEEP_THE_TEXT.contains(call.name())
                    ? before(python, receiver.bare(), depth + 1)
                    : python.helperOf(call).map(Helper::results).orElse(List.of());
        }
        if (value instanceof Subscript item && python.resolve(item.owner()) instanceof Items pairs) {
            return IntStream.range(0, pairs.parts().size() / 2)
                    .filter(pair -> pairs.parts().get(2 * pair) instanceof Literal key
                            && python.string(item.index()).equals(python.string(key)))
                    .mapToObj(pair -> pairs.parts().get(2 * pair + 1))
                    .toList();
        }
        if (value instanceof Other whole
                && whole.parts().size() > 2
                && python.source(whole.parts().get(1)).equals("for")) {
            return List.of(whole.parts().get(0));
        }
        return value instanceof Items
                        || (value instanceof Unary starred && starred.operator().equals("*"))
                ? value.parts()
                : List.of();
    }
}
