package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Items;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A Union transformation matches ports by name and keeps duplicates. Oracle's UNION drops them. */
final class Union implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> byPosition = code.python()
                .all(Attribute.class)
                .filter(method -> Set.of("union", "unionAll").contains(method.name()) && !isSet(code, method.owner()))
                .flatMap(method -> byPosition(code, method).stream());
        Stream<Suspect> dropping = code.methods(Frames.DEDUPLICATIONS)
                .filter(step -> followsUnion(code, step))
                .map(step -> MigrationIssue.UNION_DUPLICATES.at(
                        Code.step(step),
                        "A Union transformation keeps duplicate rows.",
                        Set.of(),
                        List.of(code.pen()
                                .change(
                                        "Keep the duplicate rows of the union",
                                        code.pen().removeStep(step)))));
        Stream<Suspect> keeping = code.methods(Frames.UNIONS)
                .filter(union -> code.legacy().typeAt(union).equals("source"))
                .filter(union -> code.frames()
                        .future(union)
                        .noneMatch(step ->
                                code.isMethod(step, Frames.UNIONS) || code.isMethod(step, Frames.DEDUPLICATIONS)))
                .map(union -> MigrationIssue.UNION_DUPLICATES.at(
                        Code.step(union),
                        "A UNION in the source's SQL drops duplicate rows, and Spark's union keeps them.",
                        Set.of(),
                        List.of(code.pen()
                                .guess(
                                        "Drop the duplicate rows of the union",
                                        code.pen().stepsAfter(union, ".distinct()")))));
        return Stream.of(byPosition, dropping, keeping).flatMap(found -> found);
    }

    private static boolean followsUnion(Code code, Call step) {
        return !code.legacy().typeAt(step).equals("source")
                && code.frames().history(Code.receiver(step)).stream()
                        .takeWhile(earlier -> !code.isMethod(earlier, "join", "agg"))
                        .anyMatch(earlier -> code.isMethod(earlier, Frames.UNIONS)
                                || (earlier.name().equals("reduce")
                                        && code.source(earlier).contains("union")));
    }

    private static Optional<Suspect> byPosition(Code code, Attribute method) {
        List<String> left = lower(code, method.owner());
        List<String> right = code.next(method.owner())
                .flatMap(call -> call.argument(0, "other"))
                .map(other -> lower(code, other))
                .orElse(List.of());
        boolean known = !left.isEmpty() && left.size() == right.size();
        if (known && (left.equals(right) || !left.containsAll(right))) {
            return Optional.empty();
        }
        Set<String> crossed = !known
                ? Set.of()
                : IntStream.range(0, left.size())
                        .filter(index -> !left.get(index).equals(right.get(index)))
                        .mapToObj(left::get)
                        .collect(Collectors.toSet());
        return Optional.of(MigrationIssue.UNION_BY_POSITION.at(
                method.nameSpan(),
                "Spark's union matches columns by position, not by name.",
                crossed,
                List.of(code.pen()
                        .change(
                                "Match the columns of the union by name",
                                new Edit(method.nameSpan(), "unionByName")))));
    }

    private static List<String> lower(Code code, Expression frame) {
        return code.columns().of(frame).stream()
                .map(column -> column.toLowerCase(Locale.ROOT))
                .toList();
    }

    private static boolean isSet(Code code, Expression owner) {
        Expression value = code.python().resolve(owner);
        return value instanceof Items
                || (value instanceof Call call && call.name().equals("set"));
    }
}
