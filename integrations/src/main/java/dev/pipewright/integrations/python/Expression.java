package dev.pipewright.integrations.python;

import dev.pipewright.integrations.sql.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A Python expression, in as much detail as DataFrame code needs. */
public sealed interface Expression {
    Span span();

    /** The expressions directly inside it, in the order of the text. */
    default List<Expression> parts() {
        return List.of();
    }

    /** Whether the other is this very one, which is quicker to tell than {@code equals} on a long chain. */
    default boolean is(@Nullable Expression other) {
        return this == other;
    }

    /** Without the parentheses around it. */
    default Expression bare() {
        return this;
    }

    /** Itself and everything inside it, the outer before the inner. */
    default Stream<Expression> walk() {
        List<Expression> all = new ArrayList<>();
        Deque<Expression> waiting = new ArrayDeque<>(List.of(this));
        while (!waiting.isEmpty()) {
            Expression next = waiting.pop();
            all.add(next);
            List<Expression> parts = next.parts();
            for (int index = parts.size() - 1; index >= 0; index--) {
                waiting.push(parts.get(index));
            }
        }
        return all.stream();
    }

    /** Also {@code None}, {@code True} and {@code False}. */
    record Name(String id, Span span) implements Expression {}

    record Numeral(String digits, Span span) implements Expression {}

    /** One string literal, or several side by side. */
    record Literal(StringValue string, Span span) implements Expression {}

    record Attribute(Expression owner, String name, Span nameSpan, Span span) implements Expression {
        @Override
        public List<Expression> parts() {
            return List.of(owner);
        }
    }

    record Subscript(Expression owner, Expression index, Span span) implements Expression {
        @Override
        public List<Expression> parts() {
            return List.of(owner, index);
        }
    }

    /** {@code keyword} is empty for an argument passed by position. */
    record Argument(String keyword, Expression value, Span span) {}

    record Call(Expression callee, List<Argument> arguments, Span span) implements Expression {
        /** The last name before the parenthesis: {@code join} in {@code a.join(b)}. Empty if there is none. */
        public String name() {
            return callee instanceof Attribute method ? method.name() : callee instanceof Name name ? name.id() : "";
        }

        public Span nameSpan() {
            return callee instanceof Attribute method ? method.nameSpan() : callee.span();
        }

        /** What stands before the dot. */
        public @Nullable Expression receiver() {
            return callee instanceof Attribute method ? method.owner() : null;
        }

        public List<Expression> positional() {
            return arguments.stream()
                    .filter(argument -> argument.keyword().isEmpty())
                    .map(Argument::value)
                    .toList();
        }

        /** The argument at a position counted from 0, or else under one of the keywords. */
        public Optional<Expression> argument(int position, String... keywords) {
            List<Expression> positional = positional();
            return position >= 0 && position < positional.size()
                    ? Optional.of(positional.get(position))
                    : arguments.stream()
                            .filter(argument -> List.of(keywords).contains(argument.keyword()))
                            .map(Argument::value)
                            .findFirst();
        }

        @Override
        public List<Expression> parts() {
            return Stream.concat(Stream.of(callee), arguments.stream().map(Argument::value))
                    .toList();
        }
    }

    record Unary(String operator, Expression operand, Span span) implements Expression {
        @Override
        public List<Expression> parts() {
            return List.of(operand);
        }
    }

    record Binary(Expression left, String operator, Span operatorSpan, Expression right, Span span)
            implements Expression {
        @Override
        public List<Expression> parts() {
            return List.of(left, right);
        }
    }

    record Parenthesized(Expression inner, Span span) implements Expression {
        @Override
        public List<Expression> parts() {
            return List.of(inner);
        }

        @Override
        public Expression bare() {
            return inner.bare();
        }
    }

    /** A list, a tuple or a set; or a dictionary, whose parts are its keys and values in turn. */
    record Items(List<Expression> parts, Span span) implements Expression {}

    /** A comprehension, a conditional, a lambda, a slice, or text that is not Python. */
    record Other(List<Expression> parts, Span span) implements Expression {}
}
