package dev.pipewright.agents.migration;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A step from one candidate to another that is yet to be tried.
 *
 * @param about the changes that it makes or, if it only takes one back, that one
 * @param recipe all changes of the variant that it leads to
 * @param rank the lower, the sooner
 * @param footprint the output columns that one added change is confined to; else empty
 */
record Move(Candidate from, Kind kind, List<Option> about, List<Option> recipe, int rank, Set<String> footprint) {
    enum Kind {
        ADD,
        SWAP,
        DROP,
        GROUP
    }

    static Move adding(Candidate from, Kind kind, List<Option> added, int rank, Set<String> footprint) {
        return new Move(
                from,
                kind,
                added,
                Stream.concat(from.applied().stream(), added.stream()).toList(),
                rank,
                footprint);
    }

    Option option() {
        return about.get(0);
    }

    /** No longer to be tried together with others. */
    Move alone(int delay) {
        return new Move(from, kind, about, recipe, rank + delay, Set.of());
    }
}
