package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A sorter that only prepared sorted input for a joiner or an aggregator, which Spark does not need. */
final class NeedlessSort implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return code.methods(Frames.SORTS)
                .filter(sort -> !code.frames().isWindow(sort)
                        && !NullOrder.decides(code, sort)
                        && onlyFeedsShuffles(code, sort))
                .map(sort -> MigrationIssue.NEEDLESS_SORT.at(
                        Code.step(sort),
                        "Spark's joins and aggregations need no sorted input, and do not keep its order.",
                        Set.of(),
                        List.of(code.pen()
                                .change(
                                        "Remove the sort that only feeds a join or an aggregation",
                                        code.pen().removeStep(sort)))));
    }

    private static boolean onlyFeedsShuffles(Code code, Call sort) {
        return code.frames().future(sort).anyMatch(step -> code.isMethod(step, "join", "groupBy", "groupby"))
                && code.frames()
                        .written()
                        .noneMatch(frame -> code.frames().history(frame).stream()
                                .takeWhile(step -> !code.isMethod(step, "join", "groupBy", "groupby"))
                                .anyMatch(sort::is));
    }
}
