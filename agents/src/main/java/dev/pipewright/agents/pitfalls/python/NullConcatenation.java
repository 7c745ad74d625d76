package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The legacy system's concatenation skips NULL, and gives NULL only when every part is. */
final class NullConcatenation implements Rule {
    private static final String SKIP = "Skip NULL parts when concatenating";

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.of(
                        code.python()
                                .all(Binary.class)
                                .filter(sum -> addsText(code, sum))
                                .map(sum -> added(code, sum)),
                        code.functions("concat")
                                .filter(call -> !call.arguments().isEmpty()
                                        && !isNested(code, call)
                                        && parts(code, call).anyMatch(part -> mayBeNull(code, part)))
                                .map(call -> propagating(code, call)),
                        code.functions("format_string").flatMap(call -> formatting(code, call).stream()),
                        code.functions("concat_ws").flatMap(call -> separating(code, call).stream()))
                .flatMap(found -> found);
    }

    /** A {@code ||} that became {@code +}, which Spark takes for arithmetic. */
    private static boolean addsText(Code code, Binary sum) {
        if (!sum.operator().equals("+")
                || (code.parent(sum) instanceof Binary outer && outer.operator().equals("+"))) {
            return false;
        }
        List<Expression> terms = code.operands(sum, "+");
        return terms.stream().anyMatch(term -> code.text(term).isPresent())
                && terms.stream().anyMatch(code::isColumn);
    }

    private static Suspect added(Code code, Binary sum) {
        List<String> parts = code.operands(sum, "+").stream()
                .map(term -> code.python().resolve(term) instanceof Literal
                        ? code.pen().write("@lit(%s)", term)
                        : code.source(term))
                .toList();
        return MigrationIssue.CONCAT_NULL.at(
                sum.span(),
                "On columns, + adds numbers and does not concatenate.",
                code.values().namesOf(sum),
                List.of(code.pen().change(SKIP, code.pen().replace(sum, "@concat_ws(\"\", %s)", parts))));
    }

    private static Suspect propagating(Code code, Call concat) {
        Pen pen = code.pen();
        List<Edit> skipping = new ArrayList<>();
        nested(code, concat).forEach(call -> {
            skipping.add(pen.callInstead(call, "concat_ws"));
            skipping.add(pen.firstArguments(call, List.of(pen.write("\"\""))));
        });
        List<Change> changes = new ArrayList<>();
        List<Expression> parts = parts(code, concat).toList();
        if (parts.stream()
                .allMatch(part -> mayBeNull(code, part) && !code.source(part).startsWith("*"))) {
            changes.add(pen.change(
                    SKIP + ", unless all are",
                    Stream.concat(nullWhenAllAre(code, concat, parts), skipping.stream())
                            .toList(),
                    true));
        }
        changes.add(pen.change(SKIP, skipping, changes.isEmpty()));
        return MigrationIssue.CONCAT_NULL.at(
                concat.span(),
                "Spark's concat gives NULL if any part is NULL, where the legacy system skips that part.",
                code.values().namesOf(concat),
                changes);
    }

    private static Optional<Suspect> separating(Code code, Call call) {
        List<Expression> arguments = code.spread(call);
        String separator = call.argument(0).flatMap(code.python()::string).orElse(null);
        if (separator == null
                || arguments.size() < 3
                || isGuarded(code, call)
                || arguments.stream().anyMatch(part -> code.source(part).startsWith("*"))) {
            return Optional.empty();
        }
        List<Expression> parts = arguments.subList(1, arguments.size());
        if (separator.isEmpty()) {
            return Optional.of(call)
                    .filter(same -> parts.stream().allMatch(part -> mayBeNull(code, part)))
                    .map(same -> MigrationIssue.CONCAT_NULL.at(
                            call.span(),
                            "Spark's concat_ws gives an empty string where every part is NULL, and the legacy system gives NULL.",
                            code.values().namesOf(call),
                            List.of(code.pen()
                                    .change(
                                            "Give NULL when every part is NULL",
                                            nullWhenAllAre(code, call, parts).toList(),
                                            true))));
        }
        String between = code.pen().write(", @lit(%q), ", separator);
        Edit explicit = code.pen()
                .replace(
                        call,
                        "@concat_ws(\"\", %s)",
                        parts.stream().map(code::source).collect(Collectors.joining(between)));
        return Optional.of(MigrationIssue.CONCAT_NULL.at(
                call.span(),
                "Spark's concat_ws drops the separator beside a NULL, which the legacy concatenation keeps.",
                code.values().namesOf(call),
                List.of(code.pen().change("Keep the separators beside NULL parts", explicit))));
    }

    private static Optional<Suspect> formatting(Code code, Call call) {
        boolean onlyJoins = call.argument(0)
                .flatMap(code.python()::string)
                .filter(format -> !format.replace("%s", "").contains("%"))
                .isPresent();
        List<Edit> edits = code.spread(call).stream()
                .skip(1)
                .filter(part ->
                        onlyJoins && mayBeNull(code, part) && !code.source(part).startsWith("*"))
                .map(part -> code.pen().replace(part, "@concat_ws(\"\", %s)", part))
                .toList();
        return edits.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.CONCAT_NULL.at(
                        call.span(),
                        "Spark's format_string writes the word null for a part that the legacy concatenation skips.",
                        code.values().namesOf(call),
                        List.of(code.pen().change(SKIP, edits, true))));
    }

    private static Stream<Edit> nullWhenAllAre(Code code, Call call, List<Expression> parts) {
        String allNull = parts.stream()
                .map(part -> code.pen().column(part) + ".isNull()")
                .collect(Collectors.joining(" & "));
        return Stream.of(
                code.pen().before(call, "@when(%s, None).otherwise(", allNull),
                code.pen().after(call, ")"));
    }

    private static boolean isGuarded(Code code, Call call) {
        Expression parent = code.parent(call);
        return parent instanceof Call outer
                && (code.functionName(outer).equals("nullif")
                        || (code.isMethod(outer, "otherwise")
                                && code.source(Code.receiver(outer)).contains("None")));
    }

    private static boolean isNested(Code code, Call call) {
        return code.parent(call) instanceof Call outer
                && code.functionName(outer).equals("concat");
    }

    private static Stream<Call> nested(Code code, Call concat) {
        return Stream.concat(
                Stream.of(concat),
                concat.positional().stream()
                        .flatMap(part -> part.bare() instanceof Call inner
                                        && code.functionName(inner).equals("concat")
                                        && !inner.arguments().isEmpty()
                                ? nested(code, inner)
                                : Stream.empty()));
    }

    private static Stream<Expression> parts(Code code, Call concat) {
        return code.spread(concat).stream()
                .flatMap(part -> part.bare() instanceof Call inner
                                && code.functionName(inner).equals("concat")
                        ? parts(code, inner)
                        : Stream.of(part));
    }

    private static boolean mayBeNull(Code code, Expression part) {
        Expression last = code.function(part, "coalesce", "nvl")
                .filter(call -> !call.arguments().isEmpty())
                .map(call -> call.arguments().get(call.arguments().size() - 1).value())
                .orElse(part);
        return code.isNone(last) || code.function(last, "lit", "concat_ws").isEmpty();
    }
}
