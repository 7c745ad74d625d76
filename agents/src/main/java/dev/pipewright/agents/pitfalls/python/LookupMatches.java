package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A lookup returns one match, the first or the last, where a join returns them all. */
final class LookupMatches implements Rule {

    private static final int MOST_ALTERNATIVES = 10;

    private record Choice(RowOrder order, boolean last, boolean certain) {
        String description() {
            return "Look up only the " + (last ? "last" : "first") + " match " + order.words();
        }
    }

    @Override
    public Stream<Suspect> find(Code code) {
        return Join.all(code)
                .filter(join -> join.mayBeLookup()
                        && !RowIds.isRejoin(join)
                        && !code.legacy().lookupPolicyAt(join.call()).contains("all"))
                .flatMap(join -> suspect(code, join).stream());
    }

    private static Optional<Suspect> suspect(Code code, Join join) {
        List<Call> history = code.frames().history(join.right());
        Optional<Call> ranked = history.stream()
                .flatMap(step -> rankings(code, step))
                .findFirst()
                .or(() -> code.frames()
                        .future(join.call())
                        .takeWhile(step -> !step.name().equals("join"))
                        .limit(3)
                        .flatMap(step -> rankings(code, step))
                        .filter(over -> isForEachRow(code, over))
                        .findFirst());
        if (ranked.isPresent()) {
            return reordered(code, join, ranked.get());
        }
        if (history.stream()
                .anyMatch(step -> code.isMethod(step, "agg")
                        || (code.isMethod(step, Frames.DEDUPLICATIONS)
                                && !step.arguments().isEmpty()))) {
            return Optional.empty();
        }
        List<Change> changes = choices(code, join).stream()
                .map(choice -> code.pen()
                        .change(
                                choice.description(),
                                join.rightKeys().isEmpty()
                                        ? afterJoining(code, join, choice)
                                        : choice.order()
                                                .keepingOneOf(code, join.table(), join.rightKeys(), choice.last()),
                                choice.certain()))
                .toList();
        return Optional.of(MigrationIssue.LOOKUP_MULTIPLE_MATCH.at(
                join.span(),
                "A lookup returns one match for each row, and this join returns them all.",
                Set.of(),
                changes));
    }

    /** The {@code row_number().over(...)} of a step that a filter then tests. */
    private static Stream<Call> rankings(Code code, Call step) {
        return !code.isMethod(step, Frames.PROJECTIONS)
                ? Stream.empty()
                : code.functionsIn(step, "row_number")
                        .flatMap(number -> code.next(number).stream())
                        .filter(code.values()::isFilteredBy);
    }

    private static boolean isForEachRow(Code code, Call over) {
        return windowStep(code, over, "partitionBy").stream()
                .flatMap(step -> code.spread(step).stream())
                .flatMap(key -> code.columnName(key).stream())
                .anyMatch(RowIds::isMadeUp);
    }

    private static Optional<Call> windowStep(Code code, Call over, String method) {
        return over.argument(0, "window").stream()
                .flatMap(window -> code.frames().history(window).stream())
                .filter(step -> step.name().equals(method))
                .findFirst();
    }

    /** In the mapping's order, where it has the lookup. */
    private static List<String> ports(Code code, Join join) {
        List<String> declared =
                Legacy.ports(code.legacy().transformationAt(join.call(), "lookup").stream(), "LOOKUP").stream()
                        .map(port -> port.toLowerCase(Locale.ROOT))
                        .toList();
        return code.columns().apartFrom(join.right(), join.rightKeys()).stream()
                .filter(column -> !RowIds.isMadeUp(column))
                .sorted(Comparator.comparingInt(column -> Math.floorMod(
                        declared.indexOf(Legacy.portOf(column).toLowerCase(Locale.ROOT)), declared.size() + 1)))
                .toList();
    }

    /** PowerCenter orders its cache by the lookup's ports. */
    private static List<Choice> choices(Code code, Join join) {
        List<String> keys = join.rightKeys();
        List<String> ports = ports(code, join);
        List<RowOrder> orders = new ArrayList<>(RowOrder.likely(code, join.right(), keys));
        orders.add(orders.isEmpty() || RowOrder.sorted(code, join.right()).isEmpty() ? 0 : 1, RowOrder.by(ports));
        if (keys.isEmpty()) {
            orders.removeIf(order -> order.keys().isEmpty());
        }
        String policy = code.legacy().lookupPolicyAt(join.call());
        boolean lastFirst = policy.contains("last")
                || (policy.isEmpty() && code.legacy().hintsAt(join.call(), "\\blast (value|match|row)|use last"));
        List<Boolean> ends = policy.contains("first") || policy.contains("last")
                ? List.of(lastFirst)
                : List.of(lastFirst, !lastFirst);
        return orders.stream()
                .distinct()
                .flatMap(order ->
                        ends.stream().map(last -> new Choice(order, last, order.isOfLookup(code, join.right(), ports))))
                .limit(MOST_ALTERNATIVES)
                .toList();
    }

    /** With a range in the condition, which rows match depends on the row that looks them up. */
    private static List<Edit> afterJoining(Code code, Join join, Choice choice) {
        Pen pen = code.pen();
        String row = pen.unused("_row");
        String rank = pen.unused("_rank");
        String order = ofJoined(pen, join, choice);
        return List.of(
                pen.stepsBefore(join.call(), pen.write(".withColumn(%q, @monotonically_increasing_id())", row)),
                pen.stepsAfter(
                        join.call(),
                        pen.write(
                                ".withColumn(%q, @row_number().over(@Window.partitionBy(%q).orderBy(%s)))",
                                rank, row, order),
                        pen.write(".filter(@col(%q) == 1)", rank),
                        pen.write(".drop(%q, %q)", row, rank)));
    }

    /** An order as written after the join, where both sides may have a column of one name. */
    private static String ofJoined(Pen pen, Join join, Choice choice) {
        return choice.order().keys().stream()
                .map(key -> join.rightAlias()
                                .map(alias -> pen.write("@col(%q)", alias + "." + key.column()))
                                .orElseGet(() -> join.table() instanceof Name name
                                        ? pen.write("%s[%q]", name, key.column())
                                        : pen.write("@col(%q)", key.column()))
                        + (choice.last() == key.descending() ? ".asc_nulls_last()" : ".desc_nulls_first()"))
                .collect(Collectors.joining(", "));
    }

    /** A ranking that a remedy wrote is left alone: the other orders were alternatives then. */
    private static Optional<Suspect> reordered(Code code, Join join, Call over) {
        Call sort = windowStep(code, over, "orderBy").orElse(null);
        if (sort == null
                || sort.positional().isEmpty()
                || sort.argument(-1, "ascending").isPresent()
                || code.values().namesOf(over).stream().anyMatch(name -> name.startsWith("_rank"))) {
            return Optional.empty();
        }
        List<SortKey> keys = SortKey.of(code, sort);
        List<String> ports = ports(code, join);
        boolean isArbitrary = !ports.isEmpty()
                && keys.stream()
                        .noneMatch(key -> code.columnName(key.column())
                                .filter(name -> ports.stream().anyMatch(name::equalsIgnoreCase))
                                .isPresent());
        Span all = sort.arguments()
                .get(0)
                .span()
                .through(sort.arguments().get(sort.arguments().size() - 1).span());
        List<Change> changes = !isArbitrary || !isForEachRow(code, over)
                ? List.of(code.pen()
                        .change(
                                "Look up the match at the "
                                        + (keys.stream().anyMatch(SortKey::descending) ? "low" : "high")
                                        + " end of the order",
                                keys.stream()
                                        .map(key -> key.directed(code, !key.descending()))
                                        .toList(),
                                true))
                : choices(code, join).stream()
                        .filter(choice -> !choice.order().keys().isEmpty())
                        .map(choice -> code.pen()
                                .change(
                                        choice.description(),
                                        List.of(new Edit(all, ofJoined(code.pen(), join, choice))),
                                        choice.certain()))
                        .toList();
        return Optional.of(MigrationIssue.LOOKUP_MULTIPLE_MATCH.at(
                over.span(),
                "The lookup may have kept another match than the first in this order.",
                join.rightColumns(),
                changes));
    }
}
