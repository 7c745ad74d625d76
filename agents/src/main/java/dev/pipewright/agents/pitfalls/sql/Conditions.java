package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** Reads and edits the conditions that {@code and} joins in a clause. */
final class Conditions {
    private Conditions() {}

    static List<Node> of(Node clause) {
        return clause.child(0).chain("and");
    }

    static boolean isEquality(Node condition) {
        return condition.bare().is(OPERATION, "=", "==", "<=>", "is not distinct from");
    }

    static List<Edit> without(SqlCode code, Node clause, Collection<Node> removed) {
        List<Node> kept = of(clause).stream()
                .filter(condition -> !removed.contains(condition))
                .toList();
        if (removed.isEmpty()) {
            return List.of();
        }
        return kept.isEmpty()
                ? List.of(removing(code, clause))
                : code.pen().edits(clause.child(0).span(), Pen.each(1, kept.size(), "$%s", " and "), kept.toArray());
    }

    /** With the space before it, unless that ends a comment. */
    static Edit removing(SqlCode code, Node clause) {
        String sql = code.root().text();
        int previous = code.tokens().stream()
                .map(Token::span)
                .mapToInt(Span::end)
                .filter(end -> end <= clause.span().start())
                .max()
                .orElse(0);
        return new Edit(
                new Span(
                        sql.substring(previous, clause.span().start()).isBlank()
                                ? previous
                                : clause.span().start(),
                        clause.span().end()),
                "");
    }

    static List<Edit> adding(SqlCode code, Node condition, String more) {
        return code.pen()
                .edits(condition.span(), condition.is(OPERATION, "or") ? "($1) and $2" : "$1 and $2", condition, more);
    }

    static String joined(SqlCode code, List<Node> conditions, Function<Node, String> text) {
        return conditions.stream()
                .map(each -> each.is(OPERATION, "or") ? "(" + text.apply(each) + ")" : text.apply(each))
                .collect(joining(code.pen().write(" and ")));
    }
}
