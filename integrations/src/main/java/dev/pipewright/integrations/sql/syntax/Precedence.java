package dev.pipewright.integrations.sql.syntax;

import dev.pipewright.integrations.sql.syntax.Node.Kind;
import java.util.Arrays;
import java.util.List;

/** How tightly operators bind, the loosest first. */
public enum Precedence {
    LAMBDA("->", "=>", ":="),
    OR("or"),
    AND("and"),
    NOT,
    COMPARISON(
            "is not distinct from",
            "is distinct from",
            "is not null",
            "is null",
            "is not true",
            "is true",
            "is not false",
            "is false",
            "not between",
            "between",
            "not in",
            "in",
            "not like",
            "like",
            "not ilike",
            "ilike",
            "not rlike",
            "rlike",
            "regexp",
            "not similar to",
            "similar to",
            "=",
            "==",
            "<>",
            "!=",
            "<=>",
            "<=",
            ">=",
            "<",
            ">"),
    CONCATENATION("||", "->>", "&", "|", "<<", ">>", "~", "!~", "~*", "~~", "@>", "<@", "&&", "escape"),
    SUM("+", "-"),
    PRODUCT("*", "/", "//", "%", "div"),
    POWER("^", "**", "at time zone", "collate"),
    SIGN,
    ATOM;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    final List<String> operators;

    Precedence(String... operators) {
        this.operators = List.of(operators);
    }

    public static Precedence of(Node node) {
        if (!node.is(Kind.OPERATION) || node.name().equals("(+)")) {
            return ATOM;
        }
        if (node.head().start() == node.span().start()) {
            return node.name().equals("not") ? NOT : SIGN;
        }
        return Arrays.stream(values())
                .filter(level -> level.operators.contains(node.name()))
                .findFirst()
                .orElse(ATOM);
    }

    /** The loosest that can stand in the node's place without parentheses. */
    public static Precedence neededAt(Node node) {
        Node parent = node.parent();
        if (parent.is(Kind.CAST, "::") || (parent.is(Kind.METHOD) && parent.child(0) == node)) {
            return ATOM;
        }
        if (!parent.is(Kind.OPERATION)) {
            return LAMBDA;
        }
        Precedence around = of(parent);
        return around.compareTo(NOT) <= 0 || (parent.child(0) == node && around != COMPARISON)
                ? around
                : around.tighter();
    }

    Precedence tighter() {
        return this == ATOM ? ATOM : values()[List.of(values()).indexOf(this) + 1];
    }
}
