package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Argument;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.sql.Span;
import java.util.*;

/**
 * A function that a script defines.
 *
 * @param span from {@code def} to the end of its body
 * @param results the values of its {@code return} statements
 * @param calls those below it, also through a DataFrame's {@code transform}. Leaving out the others leaves out recursion.
 */
public record Helper(String name, List<String> parameters, Span span, List<Expression> results, List<Call> calls) {
    public Helper {
        parameters = List.copyOf(parameters);
        results = List.copyOf(results);
        calls = List.copyOf(calls);
    }

    /** In the order of the text, and so the outer before the inner. */
    static List<Helper> in(String text, List<Statement> statements, List<Call> calls) {
        List<Helper> helpers = new ArrayList<>();
        for (int index = 0; index < statements.size(); index++) {
            Statement header = statements.get(index);
            if (header.keyword().equals("def")
                    && !header.expressions().isEmpty()
                    && header.expressions().get(0) instanceof Call signature) {
                List<Statement> body = statements.subList(index + 1, statements.size()).stream()
                        .takeWhile(each -> each.indent().length()
                                        > header.indent().length()
                                || text.substring(
                                                header.span().end(), each.span().start())
                                        .matches("[ \\t]*"))
                        .toList();
                Span span = header.span().through((body.isEmpty() ? header : body.get(body.size() - 1)).span());
                helpers.add(new Helper(
                        signature.name(),
                        signature.arguments().stream()
                                .filter(each -> !isAnnotation(text, each))
                                .map(Helper::nameOf)
                                .toList(),
                        span,
                        body.stream()
                                .filter(each -> each.keyword().equals("return"))
                                .flatMap(each -> each.expressions().stream())
                                .toList(),
                        calls.stream()
                                .filter(call -> call.span().start() >= span.end() && isOf(call, signature.name()))
                                .toList()));
            }
        }
        return helpers;
    }

    /** What each of its calls passes for a parameter. */
    List<Expression> argumentsFor(String parameter) {
        int position = parameters.indexOf(parameter);
        return position < 0
                ? List.of()
                : calls.stream()
                        .flatMap(call -> (position == 0 && call.receiver() != null
                                        ? Optional.ofNullable(call.receiver())
                                        : call.argument(position, parameter))
                                .stream())
                        .toList();
    }

    private static boolean isOf(Call call, String helper) {
        Expression callee = call.receiver() != null && call.name().equals("transform")
                ? call.argument(0, "func").orElse(call)
                : call.callee();
        return callee instanceof Name name && name.id().equals(helper);
    }

    private static boolean isAnnotation(String text, Argument argument) {
        int before = argument.span().start() - 1;
        while (before > 0 && Character.isWhitespace(text.charAt(before))) {
            before--;
        }
        return text.startsWith(":", before);
    }

    private static String nameOf(Argument parameter) {
        return parameter.keyword().isEmpty() && parameter.value() instanceof Name name
                ? name.id()
                : parameter.keyword();
    }
}
