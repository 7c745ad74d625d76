package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rows with one key update a target one after another, so that the last one stays. */
final class RepeatedKeys implements Rule {
    private static final Pattern UPDATES =
            Pattern.compile("(?i)upsert|merge|update|upd_|\\bkey(s|ed)?\\b|last (row|one)");

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.of(
                        Merge.all(code).flatMap(merge -> merged(code, merge).stream()),
                        code.methods("dropDuplicates", "drop_duplicates")
                                .flatMap(step -> arbitrary(code, step).stream()),
                        code.frames().written().flatMap(frame -> repeated(code, frame).stream()))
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
                .takeWhile(step -> !code.isMethod(step, Frames.UNIONS))
                .anyMatch(step -> code.isMethod(step, "agg", "dropDuplicates", "drop_duplicates")
                        || code.functionsIn(step, "row_number")
                                .flatMap(number -> code.next(number).stream())
                                .anyMatch(code::isFilteredBy));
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
        List<String> others = code.frames().columnsBut(frame, keys);
        boolean looksUp = Join.all(code)
                .anyMatch(join -> join.mayBeLookup() && code.frames().comesFrom(join.right(), step));
        List<RowOrder> orders = new ArrayList<>(RowOrder.likely(code, frame, keys));
        orders.add(looksUp ? 0 : orders.size(), RowOrder.by(others));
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
                                        order.isStated(code, frame)
                                                || (looksUp
                                                        && !others.isEmpty()
                                                        && order.equals(RowOrder.by(others))))))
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

    private static Optional<Suspect> repeated(Code code, Expression written) {
        List<Call> history = code.frames().history(written);
        List<String> declared = Legacy.ports(
                        code.legacy()
                                .transformations()
                                .filter(target -> target.type().equals("target")),
                        "PRIMARY")
                .stream()
                .filter(port -> code.frames().has(written, port))
                .toList();
        List<String> keys = declared.isEmpty()
                ? code.frames().columnsOf(written).stream().limit(1).toList()
                : declared;

        if (keys.isEmpty()
                || isUnique(code, written)
                || (declared.isEmpty() && !UPDATES.matcher(code.script().text()).find())) {
            return Optional.empty();
        }
        // The last select often drops the column that tells which row came last.
        Call step = history.stream().filter(code.frames()::isStep).findFirst().orElseThrow();
        boolean before = step.name().equals("select")
                && keys.stream().allMatch(key -> code.frames().has(Code.receiver(step), key));
        Function<String[], Edit> inserting = steps ->
                before ? code.pen().stepsBefore(step, steps) : code.pen().stepsAfter(step, steps);
        List<Change> changes = RowOrder.likely(code, before ? Code.receiver(step) : step, keys).stream()
                .map(order -> code.pen()
                        .change(
                                description(keys, order, true),
                                List.of(inserting.apply(
                                        order.keepingOne(code.pen(), code.pen().quotedList(keys), true))),
                                !declared.isEmpty() && order.isStated(code, step)))
                .toList();
        return Optional.of(MigrationIssue.REPEATED_TARGET_KEY.at(
                written.span(),
                "Rows with one key updated the legacy target one after another, and all of them are written here.",
                Set.of(),
                changes));
    }

    private static String description(List<String> keys, RowOrder order, boolean last) {
        return "Keep the " + (last ? "last" : "first") + " row of each " + String.join(", ", keys) + " "
                + order.words();
    }
}
