package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Numeral;
import dev.pipewright.integrations.python.Expression.Unary;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A function of the legacy system stands in Python as it was, where nothing defines it. */
final class LegacyFunctions implements Rule {
    private static final Set<String> NOW = Set.of("SYSDATE", "SYSTIMESTAMP", "SESSSTARTTIME");

    /** By name and number of arguments. {@code $1} is an argument as it is, and {@code #1} one as a Column. */
    private static final Map<String, String> FORMS = Map.ofEntries(
            Map.entry("IIF/2", "@when($1, $2)"),
            Map.entry("IIF/3", "@when($1, $2).otherwise($3)"),
            Map.entry("NVL/2", "@coalesce(#1, #2)"),
            Map.entry("ISNULL/1", "@isnull(#1)"),
            Map.entry("CONCAT/2", "@concat(#1, #2)"),
            Map.entry("TO_INTEGER/1", "@round(#1).cast(\"int\")"),
            Map.entry("TO_BIGINT/1", "@round(#1).cast(\"bigint\")"),
            Map.entry("TO_CHAR/1", "(#1).cast(\"string\")"),
            Map.entry("TO_CHAR/2", "@date_format(#1, $2)"),
            Map.entry("TO_DATE/1", "@to_timestamp(#1, \"MM/dd/yyyy HH:mm:ss\")"),
            Map.entry("TO_DATE/2", "@to_timestamp(#1, $2)"),
            Map.entry("TRUNC/1", "@trunc(#1)"),
            Map.entry("TRUNC/2", "@trunc(#1, $2)"),
            Map.entry("ROUND/1", "@round(#1)"),
            Map.entry("ROUND/2", "@round(#1, $2)"),
            Map.entry("SUBSTR/2", "@substr(#1, #2)"),
            Map.entry("SUBSTR/3", "@substr(#1, #2, #3)"),
            Map.entry("INSTR/2", "@instr(#1, $2)"),
            Map.entry("LPAD/3", "@lpad(#1, $2, $3)"),
            Map.entry("RPAD/3", "@rpad(#1, $2, $3)"),
            Map.entry("LTRIM/1", "@ltrim(#1)"),
            Map.entry("RTRIM/1", "@rtrim(#1)"),
            Map.entry("UPPER/1", "@upper(#1)"),
            Map.entry("LOWER/1", "@lower(#1)"),
            Map.entry("LENGTH/1", "@length(#1)"),
            Map.entry("ABS/1", "@abs(#1)"));

    @Override
    public Stream<Suspect> find(Code code) {
        return code.python().statements().stream().flatMap(statement -> {
            List<Expression> outermost = new ArrayList<>();
            statement.expressions().stream()
                    .flatMap(Expression::walk)
                    .filter(part -> isLegacy(code, part))
                    .filter(part ->
                            outermost.stream().noneMatch(outer -> outer.span().contains(part.span())))
                    .forEach(outermost::add);
            List<Edit> edits = outermost.stream()
                    .map(part -> new Edit(part.span(), converted(code, part)))
                    .toList();
            return edits.stream()
                    .limit(1)
                    .map(first -> MigrationIssue.LEGACY_FUNCTION.at(
                            first.span(),
                            "This is a function of the legacy system, which Python does not know.",
                            Set.of(),
                            List.of(code.pen().change("Write the legacy functions in Spark's terms", edits, true))));
        });
    }

    private static boolean isLegacy(Code code, Expression part) {
        return part instanceof Name name
                ? NOW.contains(name.id()) && !code.binds(name.id())
                : part instanceof Call call
                        && call.callee() instanceof Name
                        && (FORMS.containsKey(signature(call)) || isDecode(call))
                        && !code.binds(call.name());
    }

    private static boolean isDecode(Call call) {
        return call.name().equals("DECODE") && call.positional().size() > 2;
    }

    private static String signature(Call call) {
        return call.name() + "/" + call.positional().size();
    }

    private static String converted(Code code, Expression expression) {
        if (isLegacy(code, expression)) {
            return !(expression instanceof Call call)
                    ? code.pen().write("@current_timestamp()")
                    : isDecode(call)
                            ? decoded(code, call.positional())
                            : Pattern.compile("([$#])(\\d)")
                                    .matcher(code.pen().write(FORMS.getOrDefault(signature(call), "")))
                                    .replaceAll(place -> {
                                        Expression argument =
                                                call.positional().get(Integer.parseInt(place.group(2)) - 1);
                                        return Matcher.quoteReplacement(
                                                place.group(1).equals("#")
                                                        ? asColumn(code, argument)
                                                        : converted(code, argument));
                                    });
        }
        StringBuilder written = new StringBuilder();
        int copied = expression.span().start();
        for (Expression part : expression.parts()) {
            written.append(code.script().text(), copied, part.span().start()).append(converted(code, part));
            copied = part.span().end();
        }
        return written.append(code.script().text(), copied, expression.span().end())
                .toString();
    }

    private static String decoded(Code code, List<Expression> arguments) {
        Expression value = arguments.get(0);
        StringBuilder chain = new StringBuilder(code.pen().write("@when"));
        for (int index = 1; index + 1 < arguments.size(); index += 2) {
            String sought = converted(code, arguments.get(index));
            String test = code.source(value).equalsIgnoreCase("true")
                    ? sought
                    : (value instanceof Binary || value instanceof Unary
                                    ? "(" + converted(code, value) + ")"
                                    : asColumn(code, value))
                            + ".eqNullSafe(" + sought + ")";
            chain.append(index == 1 ? "(" : ".when(")
                    .append(test)
                    .append(", ")
                    .append(converted(code, arguments.get(index + 1)))
                    .append(")");
        }
        return arguments.size() % 2 == 1
                ? chain.toString()
                : chain + ".otherwise(" + converted(code, arguments.get(arguments.size() - 1)) + ")";
    }

    /** In the legacy language a string is a value, never a column's name. */
    private static String asColumn(Code code, Expression argument) {
        boolean isPlain = argument instanceof Literal
                || argument instanceof Numeral
                || (argument instanceof Unary negative && negative.operand() instanceof Numeral);
        return isPlain ? code.pen().write("@lit(%s)", argument) : converted(code, argument);
    }
}
