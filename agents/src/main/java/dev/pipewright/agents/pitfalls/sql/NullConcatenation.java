package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.CONCAT_NULL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The legacy system skips a null operand and keeps the separators, and gives NULL only if every operand is null. */
final class NullConcatenation implements Rule {
    private static final String SKIP = "Skip nulls when concatenating";
    private static final String ALL_NULL = "Skip nulls when concatenating, and give NULL if all are null";

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Node> chains = code.nodes(OPERATION, "||")
                .filter(chain -> !chain.enclosed().parent().is(OPERATION, "||"));
        Stream<Suspect> joined = Stream.concat(chains, code.calls(2, Integer.MAX_VALUE, "concat", "concat_ws"))
                .filter(whole -> !isOperand(whole))
                .flatMap(whole -> suspect(code, whole).stream());
        return Stream.concat(
                joined,
                code.calls(2, Integer.MAX_VALUE, "format", "printf", "format_string")
                        .flatMap(call -> formatted(code, call).stream()));
    }

    /** A null argument makes DuckDB's result NULL, and Spark writes the word. */
    private static Optional<Suspect> formatted(SqlCode code, Node call) {
        boolean plain = !call.child(0).label().replaceAll("%s|\\{\\d*}", "").matches("(?s).*[%{].*");
        List<Edit> edits = call.arguments().stream()
                .skip(1)
                .filter(part -> mayBeNull(part) && (plain || code.typeOf(part) == Type.TEXT))
                .flatMap(part -> code
                        .pen()
                        .replacing(
                                part,
                                code.typeOf(part) == Type.TEXT
                                        ? "coalesce($1, '')"
                                        : "coalesce(cast($1 as " + code.textType() + "), '')",
                                part)
                        .stream())
                .toList();
        return edits.isEmpty()
                ? Optional.empty()
                : Optional.of(code.suspect(
                        CONCAT_NULL,
                        call,
                        "This does not skip a null argument, as the legacy concatenation did.",
                        code.pen().change(SKIP, call, edits)));
    }

    /** The legacy CONCAT takes two arguments, so converted code nests it. */
    private static boolean isOperand(Node value) {
        return value.is(CALL, "concat") && value.parent().is(CALL, "concat");
    }

    private static List<Node> operands(Node whole) {
        return whole.is(CALL, "concat")
                ? whole.arguments().stream()
                        .flatMap(part -> part.is(CALL, "concat") ? operands(part).stream() : Stream.of(part))
                        .toList()
                : whole.is(CALL)
                        ? whole.arguments().subList(1, whole.arguments().size())
                        : whole.chain("||");
    }

    private static Optional<Suspect> suspect(SqlCode code, Node whole) {
        List<Node> operands = operands(whole);
        if (operands.size() < 2
                || operands.stream().allMatch(part -> part.is(STRING))
                || operands.stream().anyMatch(part -> code.typeOf(part) == Type.LIST)) {
            return Optional.empty();
        }
        if (whole.is(CALL, "concat_ws") && !EmptyString.isEmpty(whole.child(0))) {
            return Optional.of(code.suspect(
                    CONCAT_NULL,
                    whole,
                    "concat_ws drops the separator beside a null, which the legacy system kept.",
                    keepingSeparators(code, whole, operands)));
        }
        boolean propagates = whole.is(OPERATION) || (code.onSpark() && whole.is(CALL, "concat"));
        if (propagates && operands.stream().anyMatch(NullConcatenation::mayBeNull)) {
            return Optional.of(code.suspect(
                    CONCAT_NULL,
                    whole,
                    "One null operand makes this NULL, where the legacy system skipped it.",
                    skipping(code, whole, operands)));
        }
        boolean guarded = whole.enclosed().parent().is(CALL, "nullif")
                || (whole.enclosed().parent().is(BRANCH, "else")
                        && whole.enclosed().parent().parent().child(0).child(1).is(CONSTANT, "null"));
        if (guarded || operands.stream().anyMatch(NullConcatenation::isText)) {
            return Optional.empty();
        }
        return Optional.of(code.suspect(
                CONCAT_NULL,
                whole,
                "If every operand is null this gives '', where the legacy system gave NULL.",
                code.pen().rewrite("Give NULL when nothing is concatenated", whole, "nullif($1, '')", whole),
                unlessAllNull(
                        code,
                        whole,
                        operands.stream()
                                .map(part -> part.is(CALL, "coalesce", "nvl", "ifnull") ? part.child(0) : part)
                                .toList(),
                        "$%d",
                        List.of(whole))));
    }

    private static List<Change> skipping(SqlCode code, Node whole, List<Node> operands) {
        Pen pen = code.pen();
        String joined = concatenation(code, Pen.each(1, operands.size(), "$%s", ", "));
        List<Change> changes = new ArrayList<>();
        boolean hasText = operands.stream().anyMatch(NullConcatenation::isText);
        if (!hasText) {
            changes.add(pen.rewrite(ALL_NULL, whole, "nullif(" + joined + ", '')", operands.toArray()));
        }
        changes.add(pen.rewrite(SKIP, whole, joined, operands.toArray()));
        List<Node> values = operands.stream().filter(part -> !part.is(STRING)).toList();
        changes.add(
                hasText ? 1 : changes.size() - 1,
                unlessAllNull(
                        code,
                        whole,
                        values,
                        concatenation(code, Pen.each(values.size() + 1, values.size() + operands.size(), "$%s", ", ")),
                        operands));
        if (isSeparated(operands)) {
            Object[] parts = Stream.concat(Stream.of(operands.get(1).text()), values.stream())
                    .toArray();
            String separated = "concat_ws(" + Pen.each(1, parts.length, "$%s", ", ") + ")";
            changes.add(pen.rewrite("Skip nulls and their separators when concatenating", whole, separated, parts));
            changes.add(pen.rewrite(
                    "Skip nulls and their separators, and give NULL if all are null",
                    whole,
                    "nullif(" + separated + ", '')",
                    parts));
        }
        return changes;
    }

    private static List<Change> keepingSeparators(SqlCode code, Node call, List<Node> operands) {
        Object[] parts = Stream.concat(Stream.of(call.child(0).text()), operands.stream())
                .toArray();
        List<Change> changes = new ArrayList<>(List.of(code.pen()
                .rewrite(
                        "Keep the separators beside nulls",
                        call,
                        concatenation(code, Pen.each(2, parts.length, "$%s", ", $1, ")),
                        parts)));
        if (!call.enclosed().parent().is(CALL, "nullif")) {
            changes.add(code.pen().rewrite("Give NULL when nothing is concatenated", call, "nullif($1, '')", call));
        }
        return changes;
    }

    /** In the template of the result, the operands are numbered after the values that are tested. */
    private static Change unlessAllNull(
            SqlCode code, Node whole, List<Node> values, String result, List<Node> operands) {
        String template = "case when " + Pen.each(1, values.size(), "@%s is null", " and ") + " then null else "
                + result.replace("%d", String.valueOf(values.size() + 1)) + " end";
        Stream<String> tested = values.stream().map(value -> code.pen().write("@1", value));
        return code.pen()
                .rewrite(
                        ALL_NULL,
                        whole,
                        template,
                        Stream.concat(tested, operands.stream()).toArray());
    }

    private static String concatenation(SqlCode code, String operands) {
        return (code.onSpark() ? "concat_ws('', " : "concat(") + operands + ")";
    }

    /** Values, with one and the same text between each two. */
    private static boolean isSeparated(List<Node> operands) {
        return operands.size() % 2 == 1
                && IntStream.range(0, operands.size())
                        .allMatch(at -> at % 2 == 0
                                ? !operands.get(at).is(STRING)
                                : operands.get(at).is(STRING)
                                        && operands.get(at).readsLike(operands.get(1)));
    }

    private static boolean isText(Node operand) {
        return operand.bare().is(STRING) && !EmptyString.isEmpty(operand);
    }

    private static boolean mayBeNull(Node operand) {
        Node value = operand.bare();
        return !value.is(STRING)
                && !value.is(NUMBER)
                && !(value.is(CALL, "coalesce", "nvl", "ifnull")
                        && value.arguments().stream().anyMatch(part -> !mayBeNull(part)));
    }
}
