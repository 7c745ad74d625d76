package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.RANK_TIES;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.List;
import java.util.stream.Stream;

/** A Rank transformation gives tied rows one index and skips the next; a Lookup keeps exactly one row. */
final class RankTies implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.calls(0, 0, "rank", "dense_rank", "row_number")
                .filter(call -> call.clause("over").clause("order by").exists()
                        || call.clause("over").children().isEmpty())
                .map(call -> code.suspect(
                        RANK_TIES,
                        call,
                        "The legacy system may have ranked tied rows differently.",
                        Stream.of("rank", "row_number", "dense_rank")
                                .filter(other -> !other.equals(call.name()))
                                .map(other -> Pen.change(
                                        "Rank ties with " + other,
                                        List.of(new Edit(
                                                call.head(),
                                                code.pen().write(other + "(").replace("(", "")))))
                                .toList()));
    }
}
