package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Items;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Other;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The head of a {@code for} statement or of a comprehension.
 *
 * @param offset a place in the file where its variables are not yet set
 */
public record Loop(Python file, List<String> variables, Expression over, int offset) {
    public static Optional<Loop> of(Python file, Statement statement) {
        return statement.keyword().equals("for")
                ? headed(file, statement.expressions(), statement.span().start())
                : Optional.empty();
    }

    /** The innermost comprehension around a place that sets a variable. */
    public static Optional<Loop> comprehending(Python file, String variable, int offset) {
        return around(file, offset)
                .filter(loop -> loop.variables.contains(variable))
                .reduce((outer, inner) -> inner);
    }

    /** The loop from which a variable has its value where it is used. */
    static Optional<Loop> setting(Python file, Name use) {
        int assigned = file.assignmentOf(use)
                .map(statement -> statement.span().start())
                .orElse(-1);
        int first = Math.max(
                assigned,
                file.argumentsFor(use).isEmpty()
                        ? -1
                        : file.helperAround(use.span()).orElseThrow().span().start());
        return comprehending(file, use.id(), use.span().start())
                .or(() -> file.statements().stream()
                        .filter(statement -> statement.span().start() > first
                                && statement.span().end() <= use.span().start())
                        .flatMap(statement -> of(file, statement).stream())
                        .filter(loop -> loop.variables.contains(use.id()))
                        .reduce((earlier, later) -> later));
    }

    private static Stream<Loop> around(Python file, int offset) {
        return file.all(Other.class)
                .filter(whole ->
                        whole.span().start() <= offset && offset < whole.span().end())
                .flatMap(whole -> IntStream.range(0, whole.parts().size())
                        .filter(at -> whole.parts().get(at) instanceof Name word
                                && word.id().equals("for"))
                        .mapToObj(at -> headed(
                                file,
                                whole.parts().subList(at + 1, whole.parts().size()),
                                whole.span().start() - 1))
                        .flatMap(Optional::stream));
    }

    /** The parser reads {@code a, b in c if d} as {@code a} and {@code (b in c) if d}. */
    private static Optional<Loop> headed(Python file, List<Expression> head, int offset) {
        List<String> variables = new ArrayList<>();
        for (Expression part : head) {
            Expression first = part instanceof Other tested && !tested.parts().isEmpty()
                    ? tested.parts().get(0)
                    : part;
            if (first instanceof Binary last && last.operator().equals("in")) {
                (last.left() instanceof Items tuple ? tuple.parts() : List.of(last.left()))
                        .forEach(variable -> variables.add(file.source(variable)));
                return Optional.of(new Loop(file, variables, last.right(), offset));
            }
            variables.add(file.source(part));
        }
        return Optional.empty();
    }

    /** What a variable is in turn, or else the list that it goes through. None where only a run can tell. */
    public List<Expression> valuesOf(String variable) {
        int position = variables.indexOf(variable);
        Expression all = file.resolve(over);
        if (all instanceof Call view && view.receiver() != null && view.name().matches("items|keys|values")) {
            return everyOther(file.resolve(view.receiver()), view.name().equals("values") ? 1 : position);
        }
        if (variables.size() == 1) {
            return isDictionary(all) ? everyOther(all, 0) : List.of(over);
        }
        return all instanceof Items rows
                        && rows.parts().stream()
                                .allMatch(row ->
                                        row instanceof Items && row.parts().size() == variables.size())
                ? rows.parts().stream().map(row -> row.parts().get(position)).toList()
                : List.of();
    }

    private List<Expression> everyOther(Expression dictionary, int first) {
        return IntStream.range(0, isDictionary(dictionary) ? dictionary.parts().size() : 0)
                .filter(at -> at % 2 == first)
                .mapToObj(dictionary.parts()::get)
                .toList();
    }

    private boolean isDictionary(Expression value) {
        return value instanceof Items items
                && items.parts().size() > 1
                && file.text()
                        .substring(
                                items.parts().get(0).span().end(),
                                items.parts().get(1).span().start())
                        .strip()
                        .startsWith(":");
    }
}
