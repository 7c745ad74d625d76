package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Parenthesized;
import dev.pipewright.integrations.python.Expression.Unary;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A condition on columns is written with Python's {@code and}, {@code or} and {@code not}, which fail on a Column. */
final class PythonLogic implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> words = code.python()
                .all(Expression.class)
                .filter(logic -> isLogic(logic) && !isLogic(code.parent(logic)))
                .filter(logic -> logic.parts().stream().allMatch(part -> hasColumn(code, part)))
                .map(logic -> {
                    List<Edit> edits = new ArrayList<>();
                    rewrite(code, logic, edits);
                    return MigrationIssue.COLUMN_LOGIC.at(
                            logic.span(),
                            "Python's and, or and not do not work on columns.",
                            code.values().namesOf(logic),
                            List.of(code.pen()
                                    .change("Combine conditions with the operators of columns", edits, true)));
                });
        return Stream.concat(
                words,
                code.python()
                        .all(Binary.class)
                        .filter(test -> isComparison(test)
                                && !isComparison(code.python().parent(test))
                                && hasColumn(code, test))
                        .flatMap(test -> unparenthesized(code, test).stream()));
    }

    /** Python reads {@code a > 1 & b < 2} as {@code a > (1 & b) < 2}. */
    private static Optional<Suspect> unparenthesized(Code code, Binary test) {
        List<Span> operators = new ArrayList<>();
        List<Span> comparisons = new ArrayList<>();
        Deque<Expression> waiting = new ArrayDeque<>(List.of(test));
        while (!waiting.isEmpty()) {
            if (waiting.pop() instanceof Binary binary
                    && (isComparison(binary) || Set.of("&", "|").contains(binary.operator()))) {
                int from = binary.left().span().end();
                int to = binary.right().span().start();
                (isComparison(binary) ? comparisons : operators).add(new Span(from, to));
                waiting.addAll(binary.parts());
            }
        }
        if (operators.isEmpty()) {
            return Optional.empty();
        }
        operators.sort(Comparator.comparingInt(Span::start));
        List<Edit> edits = new ArrayList<>();
        for (int index = 0; index <= operators.size(); index++) {
            Span part = new Span(
                    index == 0 ? test.span().start() : operators.get(index - 1).end(),
                    index == operators.size()
                            ? test.span().end()
                            : operators.get(index).start());
            if (comparisons.stream().anyMatch(part::contains)) {
                edits.add(new Edit(part, "(" + part.in(code.script().text()) + ")"));
            }
        }
        return Optional.of(MigrationIssue.COLUMN_LOGIC.at(
                test.span(),
                "In Python, & and | bind more tightly than a comparison.",
                code.values().namesOf(test),
                List.of(code.pen().change("Put each comparison in parentheses", edits, true))));
    }

    private static boolean isComparison(@Nullable Expression expression) {
        return expression instanceof Binary binary
                && Set.of("==", "!=", "<", "<=", ">", ">=").contains(binary.operator());
    }

    private static boolean isLogic(@Nullable Expression expression) {
        return (expression instanceof Binary binary && Set.of("and", "or").contains(binary.operator()))
                || (expression instanceof Unary unary && unary.operator().equals("not"));
    }

    private static boolean hasColumn(Code code, Expression expression) {
        List<Expression> parts = code.inside(expression);
        return code.python().statementOf(expression).keyword().matches("|return")
                && parts.stream().anyMatch(code::isColumn)
                && parts.stream().noneMatch(code.frames()::isStep);
    }

    private static void rewrite(Code code, Expression logic, List<Edit> edits) {
        if (logic instanceof Binary binary) {
            edits.add(new Edit(binary.operatorSpan(), binary.operator().equals("and") ? "&" : "|"));
        } else {
            edits.add(new Edit(
                    new Span(logic.span().start(), logic.parts().get(0).span().start()), "~"));
        }
        for (Expression operand : logic.parts()) {
            if (isLogic(operand.bare())) {
                rewrite(code, operand.bare(), edits);
            } else if (!(operand instanceof Parenthesized)) {
                edits.add(code.pen().replace(operand, "%s", code.pen().operand(operand)));
            }
        }
    }
}
