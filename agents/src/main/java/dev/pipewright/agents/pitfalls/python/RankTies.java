package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A Rank transformation gives tied rows the same index, keeps them all, and skips the next indexes. */
final class RankTies implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return code.functions("row_number", "dense_rank")
                .filter(call -> code.legacy().typeAt(call).equals("rank")
                        || code.values().namesOf(call).stream()
                                .anyMatch(name -> name.matches(".*(rank|rnk).*") && !RowIds.isMadeUp(name)))
                .map(call -> MigrationIssue.RANK_TIES.at(
                        call.span(),
                        "A Rank transformation gives tied rows one index, and skips the next ones.",
                        code.values().isFilteredBy(call)
                                ? Set.of()
                                : code.values().namesOf(call),
                        List.of(code.pen()
                                .change(
                                        "Give tied rows the same rank",
                                        code.pen().callInstead(call, "rank")))));
    }
}
