package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Oracle has no empty string: it reads, computes and stores NULL in its place. */
final class EmptyString implements Rule {
    private static final String WHY = "Oracle treats an empty string as NULL, and Spark does not.";
    private static final String AS_NULL = ".replace(\"\", None)";
    private static final String[] SHORTENING = {
        "trim", "ltrim", "rtrim", "btrim", "substring", "regexp_replace", "regexp_extract", "replace"
    };

    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Expression> tested = Stream.concat(
                code.methods("isNull", "isNotNull").map(Code::receiver),
                code.functions(
                                "isnull",
                                "isnotnull",
                                "coalesce",
                                "nvl",
                                "nvl2",
                                "ifnull",
                                "count",
                                "countDistinct",
                                "length")
                        .flatMap(call -> testedBy(code, call)));
        Stream<Expression> shortened = code.values().definitions().stream()
                .map(Values.Definition::value)
                .filter(value -> mayBeEmptied(code, value));
        return Stream.of(
                        Stream.concat(tested.filter(value -> !onlyKeepsNull(code, value)), shortened)
                                .filter(value -> code.values().typeOf(value) == Type.TEXT)
                                .filter(value ->
                                        code.function(value, "nullif", "lit").isEmpty())
                                .map(value -> nulled(code, value)),
                        code.python().all(Expression.Binary.class).flatMap(test -> compared(code, test).stream()),
                        code.frames().reads().flatMap(read -> source(code, read).stream()),
                        code.frames().written().flatMap(frame -> target(code, frame).stream()))
                .flatMap(found -> found);
    }

    /** As in {@code when(a.isNull(), None)}. */
    private static boolean onlyKeepsNull(Code code, Expression tested) {
        Expression part = tested;
        while (part != null && code.function(part, "when").isEmpty()) {
            part = code.parent(part);
        }
        return part instanceof Call when
                && when.argument(1, "value").filter(code::isNone).isPresent();
    }

    private static Stream<Expression> testedBy(Code code, Call call) {
        return call.positional().stream()
                .limit(
                        code.functionName(call).equals("coalesce")
                                ? Math.max(0, call.positional().size() - 1)
                                : 1);
    }

    private static boolean mayBeEmptied(Code code, Expression value) {
        return code.function(value, SHORTENING).isPresent()
                || code.function(value, "upper", "lower")
                        .flatMap(call -> call.argument(0))
                        .flatMap(inner -> code.function(inner, SHORTENING))
                        .isPresent();
    }

    private static Suspect nulled(Code code, Expression value) {
        Edit edit =
                code.pen().replace(value, "@nullif(%s, @lit(\"\"))", code.pen().column(value));
        return MigrationIssue.EMPTY_STRING.at(
                value.span(),
                WHY,
                code.values().namesOf(value),
                List.of(code.pen().change("Treat an empty string as NULL", edit)));
    }

    private static Optional<Suspect> compared(Code code, Expression.Binary test) {
        boolean testsColumn = code.isColumn(test.left())
                || code.function(test.left(), SHORTENING).isPresent();
        if (!test.operator().matches("[=!]=")
                || !testsColumn
                || !code.text(test.right()).equals(Optional.of(""))) {
            return Optional.empty();
        }
        Edit edit = code.pen()
                .replace(
                        test,
                        "@nullif(%s, @lit(\"\")).%s()",
                        test.left(),
                        test.operator().equals("==") ? "isNull" : "isNotNull");
        return Optional.of(MigrationIssue.EMPTY_STRING.at(
                test.span(),
                WHY,
                code.values().namesOf(test),
                List.of(code.pen().change("Test for NULL and the empty string alike", edit))));
    }

    private static Optional<Suspect> source(Code code, Call read) {
        Set<String> texts = texts(code.columns().readBy(read));
        return texts.isEmpty() || code.isMethod(code.next(read).orElse(null), "replace")
                ? Optional.empty()
                : Optional.of(MigrationIssue.EMPTY_STRING.at(
                        read.span(),
                        WHY,
                        texts,
                        List.of(code.pen()
                                .change(
                                        "Read empty strings as NULL",
                                        code.pen().stepsAfter(read, code.pen().write(AS_NULL))))));
    }

    private static Optional<Suspect> target(Code code, Expression frame) {
        Set<String> texts = texts(code.script().expectedColumns());
        return texts.isEmpty() || code.isMethod(frame, "replace")
                ? Optional.empty()
                : Optional.of(MigrationIssue.EMPTY_STRING.at(
                        frame instanceof Call last ? Code.step(last) : frame.span(),
                        WHY,
                        texts,
                        List.of(code.pen()
                                .change(
                                        "Store empty strings as NULL",
                                        code.pen().after(frame, AS_NULL)))));
    }

    private static Set<String> texts(List<Column> columns) {
        return columns.stream()
                .filter(column -> Type.named(column.type()) == Type.TEXT)
                .map(column -> column.name().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
    }
}
