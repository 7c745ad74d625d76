package dev.pipewright.integrations.python;

import dev.pipewright.integrations.sql.Span;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A simple statement, or the line that opens a block.
 *
 * @param keyword the one that it starts with, such as {@code import}, {@code def} or {@code return}; else empty
 * @param target the variable that it assigns with {@code =} or {@code +=}; else empty
 * @param expressions those at its top level, in order; of an assignment to a variable, only the value
 * @param indent the space at the start of its first line
 */
public record Statement(Span span, String keyword, String target, List<Expression> expressions, String indent) {
    public Statement {
        expressions = List.copyOf(expressions);
    }

    /** What it assigns, returns or evaluates. */
    public @Nullable Expression value() {
        return expressions.isEmpty() ? null : expressions.get(expressions.size() - 1);
    }
}
