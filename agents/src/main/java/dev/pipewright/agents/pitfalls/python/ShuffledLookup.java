package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A table that the legacy system held in a cache is shuffled. */
final class ShuffledLookup implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return Join.all(code)
                .filter(join -> join.isLookup() && join.mayBeLookup())
                .filter(join -> code.frames().history(join.right()).stream()
                        .noneMatch(step -> Set.of("broadcast", "hint").contains(step.name())))
                .map(join -> MigrationIssue.LOOKUP_BROADCAST.at(
                        join.right().span(),
                        "A lookup table that fitted in a cache can be broadcast, which saves a shuffle.",
                        Set.of(),
                        List.of(code.pen()
                                .change(
                                        "Broadcast the lookup table",
                                        code.pen().replace(join.right(), "@broadcast(%s)", join.right())))));
    }
}
