package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One argument of an {@code orderBy} or {@code sort}.
 *
 * @param column without its direction
 * @param direction the call of {@code asc}, {@code desc} or the like, as a method or a function
 */
record SortKey(
        Expression written,
        Expression column,
        boolean descending,
        @Nullable Call direction) {
    private static final String[] DIRECTIONS = {
        "asc", "desc", "asc_nulls_first", "asc_nulls_last", "desc_nulls_first", "desc_nulls_last"
    };

    static List<SortKey> of(Code code, Call sort) {
        List<Expression> ascending =
                sort.argument(-1, "ascending").map(code::items).orElse(List.of());
        List<SortKey> keys = new ArrayList<>();
        for (Expression key : code.spread(sort)) {
            Expression value = code.python().resolve(key);
            if (value instanceof Call call
                    && (code.isMethod(call, DIRECTIONS)
                            || code.function(call, DIRECTIONS).isPresent())) {
                keys.add(new SortKey(
                        key,
                        call.argument(0, "col").orElse(Code.receiver(call)),
                        call.name().startsWith("desc"),
                        call));
            } else {
                String flag = ascending.isEmpty()
                        ? "True"
                        : code.source(
                                code.python().resolve(ascending.get(Math.min(keys.size(), ascending.size() - 1))));
                keys.add(new SortKey(key, key, flag.equals("False") || flag.equals("0"), null));
            }
        }
        return keys;
    }

    /** The edit that gives it a direction, with nulls high. */
    Edit directed(Code code, boolean down) {
        String name = down ? "desc_nulls_first" : "asc_nulls_last";
        if (direction == null) {
            return code.pen().replace(written, "%s.%s()", code.pen().column(written), name);
        }
        return code.functionName(direction).isEmpty()
                ? new Edit(direction.nameSpan(), name)
                : code.pen().callInstead(direction, name);
    }

    boolean hasNullsHigh() {
        return direction != null
                && List.of("desc_nulls_first", "asc_nulls_last").contains(direction.name());
    }
}
