package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows with one key update a target one after another, so that the last one stays. */
final class RepeatedKeys implements Rule {
    private static final Pattern UPDATES =
            Pattern.compile("(?i)upsert|merge|update|upd_|\\bkey(s|ed)?\\b|last (row|one)");

    @Override
    public Stream<Suspect> find(Code code) {
        List<Suspect> upserts =
                Join.all(code).flatMap(join -> upserted(code, join).stream()).toList();
        return Stream.of(
                        Merge.all(code).flatMap(merge -> merged(code, merge).stream()),
                        upserts.stream(),
                        code.methods("dropDuplicates", "drop_duplicates")
                                .flatMap(step -> arbitrary(code, step).stream()),
                        code.frames()
                                .written()
                                .filter(frame -> upserts.isEmpty())
                                .flatMap(frame -> repeated(code, frame).stream()))
                .flatMap(found -> found);
    }

    private static Optional<Suspect> merged(Code code, Merge merge) {
        List<String> keys = merge.keys();
        if (keys.isEmpty() || isUnique(code, merge.source())) {
            return Optional.empty();
        }
        List<Change> changes = RowOrder.likely(code, merge.source(), keys).stream()
                .map(order -> code.pen()
                        .change(
                                description(keys, order, true),
                                order.keepingOneOf(code, merge.source(), keys, true),
                                order.isStated(code, merge.source())))
                .toList();
        return Optional.of(MigrationIssue.REPEATED_TARGET_KEY.at(
                Code.step(merge.call()),
                "Rows with one key updated the legacy target one after another, where a merge fails or inserts them all.",
                Set.of(),
                changes));
    }

    private static boolean isUnique(Code code, Expression frame) {
        return code.frames().history(frame).stream()
                .anyMatch(step -> code.isMethod(step, "agg", "dropDuplicates", "drop_duplicates")
                        || (code.isMethod(step, Frames.UNIONS)
                                && step.argument(0, "other")
                                        .filter(other -> isUnique(code, other))
                                        .isPresent())
                        || code.functionsIn(step, "row_number")
                                .flatMap(number -> code.next(number).stream())
                                .anyMatch(code.values()::isFilteredBy));
    }

    /** {@code dropDuplicates} keeps any row, where a lookup keeps the first or the last, and a target the last. */
    private static Optional<Suspect> arbitrary(Code code, Call step) {
        List<String> keys = step.arguments().stream()
                .flatMap(argument -> code.items(argument.value()).stream())
                .flatMap(key -> code.python().string(key).stream())
                .toList();
        if (keys.isEmpty()) {
            return Optional.empty();
        }
        Expression frame = Code.receiver(step);
        List<String> others = code.columns().apartFrom(frame, keys);
        boolean looksUp = Join.all(code)
                .anyMatch(join -> join.mayBeLookup() && code.frames().comesFrom(join.right(), step));
        List<RowOrder> orders = new ArrayList<>(RowOrder.likely(code, frame, keys));
        orders.add(!looksUp ? orders.size() : RowOrder.sorted(code, frame).isEmpty() ? 0 : 1, RowOrder.by(others));
        List<Change> changes = orders.stream()
                .distinct()
                .flatMap(order -> Stream.of(!looksUp, looksUp)
                        .map(last -> code.pen()
                                .change(
                                        description(keys, order, last),
                                        List.of(code.pen()
                                                .stepsInstead(
                                                        step,
                                                        order.keepingOne(
                                                                code.pen(),
                                                                code.pen().quotedList(keys),
                                                                last))),
                                        looksUp
                                                ? order.isOfLookup(code, frame, others)
                                                : last && order.isStated(code, frame))))
                .toList();
        return Optional.of((looksUp ? MigrationIssue.LOOKUP_MULTIPLE_MATCH : MigrationIssue.REPEATED_TARGET_KEY)
                .at(
                        Code.step(step),
                        "Of the rows with one key, dropDuplicates keeps any, where the legacy system kept the first or the last.",
                        others.stream()
                                .map(column -> column.toLowerCase(Locale.ROOT))
                                .collect(Collectors.toSet()),
                        changes));
    }

    /** A merge by hand: the target's rows without a match, and then all the new ones. */
    private static Optional<Suspect> upserted(Code code, Join join) {
        if (!join.how().endsWith("anti") || join.rightKeys().isEmpty()) {
            return Optional.empty();
        }
        return code.frames()
                .future(join.call())
                .filter(step -> code.isMethod(step, Frames.UNIONS))
                .findFirst()
                .flatMap(union -> code.frames().comesFrom(union, join.call())
                        ? union.argument(0, "other")
                        : Optional.of(Code.receiver(union)))
                .flatMap(added -> keepingTheLast(code, added, List.of(join.rightKeys()), true));
    }

    private static Optional<Suspect> repeated(Code code, Expression written) {
        List<String> declared = Legacy.ports(
                        code.script()
                                .transformations()
                                .filter(target -> target.type().equals("target")),
                        "PRIMARY")
                .stream()
                .filter(port -> code.columns().has(written, port))
                .toList();
        if (!declared.isEmpty()) {
            return keepingTheLast(code, written, List.of(declared), true);
        }
        List<String> columns = code.columns().of(written);
        List<List<String>> guessed = IntStream.rangeClosed(1, Math.min(2, columns.size()))
                .filter(count -> count == 1 || Naming.isIdentifier(columns.get(1)))
                .mapToObj(count -> columns.subList(0, count))
                .toList();
        return UPDATES.matcher(code.script().text()).find() && !guessed.isEmpty()
                ? keepingTheLast(code, written, guessed, false)
                : Optional.empty();
    }

    private static Optional<Suspect> keepingTheLast(
            Code code, Expression frame, List<List<String>> likelyKeys, boolean areKnown) {
        Call step = code.frames().history(frame).stream()
                .filter(code.frames()::isStep)
                .findFirst()
                .orElse(null);
        if (step == null || isUnique(code, frame)) {
            return Optional.empty();
        }
        Pen pen = code.pen();
        List<Change> changes = new ArrayList<>();
        for (List<String> keys : likelyKeys) {
            // The last select often drops the column that tells which row came last.
            boolean before = code.isMethod(step, "select", "drop")
                    && keys.stream().allMatch(key -> code.columns().has(Code.receiver(step), key));
            Expression rows = before ? Code.receiver(step) : step;
            for (RowOrder order : RowOrder.likely(code, rows, keys)) {
                String[] steps = order.keepingOne(pen, pen.quotedList(keys), true);
                changes.add(pen.change(
                        description(keys, order, true),
                        List.of(before ? pen.stepsBefore(step, steps) : pen.stepsAfter(step, steps)),
                        areKnown && order.isStated(code, rows)));
            }
        }
        return Optional.of(MigrationIssue.REPEATED_TARGET_KEY.at(
                frame instanceof Call last ? Code.step(last) : frame.span(),
                "Rows with one key updated the legacy target one after another, and all of them are written here.",
                Set.of(),
                changes));
    }

    private static String description(List<String> keys, RowOrder order, boolean last) {
        return "Keep the " + (last ? "last" : "first") + " row of each " + String.join(", ", keys) + " "
                + order.words();
    }
}
