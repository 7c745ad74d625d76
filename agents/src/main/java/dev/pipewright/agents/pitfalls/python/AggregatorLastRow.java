package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A port that is neither grouped nor aggregated has the value of its group's last row. */
final class AggregatorLastRow implements Rule {
    private static final String WHY = "An aggregator's ungrouped port has the value of the last row of its group.";

    /** {@code taking} writes the aggregate of one value; {@code setup} numbers the rows where no column orders them. */
    private record LastRow(RowOrder order, boolean certain, Function<Object, String> taking, List<Edit> setup) {}

    @Override
    public Stream<Suspect> find(Code code) {
        return code.methods("agg")
                .filter(agg -> !agg.positional().isEmpty())
                .flatMap(agg -> code.python().resolve(Code.receiver(agg)) instanceof Call grouping
                                && code.isMethod(grouping, Frames.GROUPINGS)
                        ? Stream.of(
                                        picked(code, grouping, agg),
                                        firstRows(code, agg),
                                        overGrouped(code, grouping, agg).stream())
                                .flatMap(found -> found)
                        : Stream.empty());
    }

    private static Stream<Suspect> picked(Code code, Call grouping, Call agg) {
        List<Call> arbitrary = code.functionsIn(agg, "first", "last", "first_value", "last_value", "any_value")
                .filter(call -> !call.arguments().isEmpty())
                .distinct()
                .toList();
        Stream<List<Call>> extremes = code.functionsIn(agg, "max", "min")
                .filter(call -> !call.arguments().isEmpty() && passesOn(code, call))
                .map(List::of);
        return Stream.concat(Stream.of(arbitrary), extremes)
                .filter(picks -> !picks.isEmpty())
                .map(picks -> MigrationIssue.AGGREGATOR_LAST_ROW.at(
                        picks.get(0).span(),
                        WHY,
                        picks.stream()
                                .flatMap(pick -> code.values().namesOf(pick).stream())
                                .collect(Collectors.toSet()),
                        lastRows(code, grouping, code.columns().of(grouping)).stream()
                                .map(last -> change(
                                        code,
                                        last,
                                        "Take the last row's value",
                                        picks.stream()
                                                .map(pick -> code.pen()
                                                        .replace(
                                                                pick,
                                                                "%s",
                                                                last.taking()
                                                                        .apply(pick.arguments()
                                                                                .get(0)
                                                                                .value())))))
                                .toList()));
    }

    private static Stream<Suspect> firstRows(Code code, Call agg) {
        return code.functionsIn(agg, "min_by")
                .filter(call -> !call.arguments().isEmpty()
                        && passesOn(code, call)
                        && RowOrder.sorted(code, agg).isEmpty())
                .map(call -> MigrationIssue.AGGREGATOR_LAST_ROW.at(
                        call.span(),
                        WHY,
                        code.values().namesOf(call),
                        List.of(code.pen()
                                .change(
                                        "Take the last row's value, not the first's",
                                        code.pen().callInstead(call, "max_by")))));
    }

    /** A maximum that is named as one was meant. */
    private static boolean passesOn(Code code, Call extreme) {
        return code.columnName(extreme.arguments().get(0).value()).isPresent()
                && code.values().namesOf(extreme).stream()
                        .noneMatch(name -> name.matches(".*(max|min|high|low|peak|largest|smallest|earliest|first).*"));
    }

    private static Optional<Suspect> overGrouped(Code code, Call grouping, Call agg) {
        List<Expression> keys = code.spread(grouping);
        List<String> names = keys.stream()
                .flatMap(key -> code.columns().nameOf(key).stream())
                .toList();
        if (keys.size() < 2 || names.size() < keys.size()) {
            return Optional.empty();
        }
        List<List<Integer>> surplus = new ArrayList<>();
        List<Integer> declared =
                Legacy.ports(code.legacy().transformationAt(grouping, "aggregator").stream(), "GROUP").stream()
                        .flatMap(port -> IntStream.range(0, names.size())
                                .filter(index -> Legacy.portOf(names.get(index)).equalsIgnoreCase(port))
                                .boxed())
                        .toList();
        if (declared.isEmpty()) {
            IntStream.range(1, keys.size())
                    .forEach(kept -> surplus.add(
                            IntStream.range(kept, keys.size()).boxed().toList()));
            IntStream.range(1, keys.size() - 1).forEach(index -> surplus.add(List.of(index)));
        } else if (declared.size() < keys.size()) {
            surplus.add(IntStream.range(0, keys.size())
                    .filter(index -> !declared.contains(index))
                    .boxed()
                    .toList());
        }
        List<Change> changes = new ArrayList<>();
        for (List<Integer> moved : surplus.subList(0, Math.min(4, surplus.size()))) {
            List<Integer> kept = IntStream.range(0, keys.size())
                    .filter(index -> !moved.contains(index))
                    .boxed()
                    .toList();
            List<String> keptNames = kept.stream().map(names::get).toList();
            for (LastRow last : lastRows(code, grouping, keptNames).stream()
                    .limit(surplus.size() > 2 ? 3 : 5)
                    .toList()) {
                List<String> taken = moved.stream()
                        .map(index -> code.pen()
                                .write(
                                        "%s.alias(%q)",
                                        last.taking().apply(unaliased(code, keys.get(index))), names.get(index)))
                        .toList();
                changes.add(change(
                        code,
                        last,
                        "Group only by " + String.join(", ", keptNames) + " and take the last row",
                        Stream.of(
                                new Edit(
                                        grouping.arguments()
                                                .get(0)
                                                .span()
                                                .through(grouping.arguments()
                                                        .get(grouping.arguments()
                                                                        .size()
                                                                - 1)
                                                        .span()),
                                        code.pen()
                                                .write(
                                                        "%s",
                                                        kept.stream()
                                                                .map(keys::get)
                                                                .toList())),
                                code.pen().firstArguments(agg, taken))));
            }
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.AGGREGATOR_LAST_ROW.at(
                        Code.step(grouping), WHY + " Grouping by it splits the group.", Set.of(), changes));
    }

    private static Expression unaliased(Code code, Expression key) {
        return code.isMethod(key, "alias") ? Code.receiver((Call) key) : key;
    }

    private static List<LastRow> lastRows(Code code, Call grouping, List<String> keys) {
        Pen pen = code.pen();
        List<LastRow> rows = new ArrayList<>();
        for (RowOrder order : RowOrder.likely(code, Code.receiver(grouping), keys)) {
            long descending =
                    order.keys().stream().filter(RowOrder.Key::descending).count();
            if (order.keys().isEmpty()
                    || (descending > 0 && descending < order.keys().size())) {
                String row = pen.unused("_row");
                rows.add(new LastRow(
                        RowOrder.AS_READ,
                        false,
                        value -> pen.write("@max_by(%s, %q)", value, row),
                        List.of(pen.stepsBefore(
                                grouping, pen.write(".withColumn(%q, @monotonically_increasing_id())", row)))));
            } else {
                String by = pen.write(order.keys().size() == 1 ? "%s" : "@struct(%s)", pen.quotedList(order.columns()));
                rows.add(new LastRow(
                        order,
                        order.isStated(code, Code.receiver(grouping)),
                        value -> pen.write(descending > 0 ? "@min_by(%s, %s)" : "@max_by(%s, %s)", value, by),
                        List.of()));
            }
        }
        return rows;
    }

    private static Change change(Code code, LastRow last, String what, Stream<Edit> edits) {
        return code.pen()
                .change(
                        what + " " + last.order().words(),
                        Stream.concat(last.setup().stream(), edits).toList(),
                        last.certain());
    }
}
