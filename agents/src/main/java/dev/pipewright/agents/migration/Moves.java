package dev.pipewright.agents.migration;

import dev.pipewright.agents.migration.Option.Choice;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.sql.Span;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The steps that lead on from one candidate, ranked by what is wrong with it. */
final class Moves {
    private final Variants variants;
    private final Candidate from;
    private final Relevance relevance;
    private final Experience experience;
    private final List<Option> offered;

    Moves(Variants variants, Candidate from, ColumnFlow flow, Experience experience) {
        this.variants = variants;
        this.from = from;
        this.relevance = new Relevance(variants.script().path(), from.trial(), flow);
        this.experience = experience;
        this.offered = variants.options(from.variant());
    }

    List<Move> all() {
        return Stream.of(groups(), offered.stream().map(this::adding), hidden(), revisions())
                .flatMap(moves -> moves)
                .toList();
    }

    /** Only those that the last change brought to light. */
    List<Move> revealedSince(Candidate earlier) {
        Set<Choice> known =
                variants.options(earlier.variant()).stream().map(Option::choice).collect(Collectors.toSet());
        return offered.stream()
                .filter(option -> !known.contains(option.choice()))
                .map(this::adding)
                .toList();
    }

    private Move adding(Option option) {
        return Move.adding(from, Move.Kind.ADD, List.of(option), rank(option), relevance.footprint(option.suspect()));
    }

    /** All legacy syntax at once where the script fails or loses rows, and one change at all its places, since each may mask the others. */
    private Stream<Move> groups() {
        List<Option> syntax = offered.stream()
                .filter(option ->
                        (!from.trial().ran() || from.trial().distance().missingRows() > 0)
                                && option.rank() == 0
                                && option.suspect().kind() == Suspect.Kind.SYNTAX)
                .toList();
        Stream<Move> alike = offered.stream()
                .filter(option -> rank(option) < Relevance.UNLIKELY && option.rank() < 2)
                .collect(Collectors.groupingBy(
                        option -> option.site().knownIssue() + " " + option.rank(),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .map(group -> Move.adding(
                        from,
                        Move.Kind.GROUP,
                        group,
                        group.stream().mapToInt(this::rank).min().orElseThrow()
                                + 5
                                + 6 * group.get(0).rank(),
                        Set.of()));
        return Stream.concat(
                        Stream.of(Move.adding(
                                from,
                                Move.Kind.GROUP,
                                syntax,
                                Relevance.LIKELY + (from.trial().ran() ? 1 : -1),
                                Set.of())),
                        alike)
                .filter(move -> move.about().size() > 1);
    }

    /** A suspect that the changes so far have rewritten beyond recognition is mended before them. */
    private Stream<Move> hidden() {
        return variants.options(variants.original()).stream()
                .filter(option -> Stream.concat(offered.stream(), from.applied().stream())
                        .noneMatch(other -> other.site().mayBe(option.site())))
                .map(option -> new Move(
                        from,
                        Move.Kind.SWAP,
                        List.of(option),
                        Stream.concat(Stream.of(option), from.applied().stream())
                                .toList(),
                        revisionRank(option) + 2,
                        Set.of()));
    }

    /** A change that helped may still be the wrong alternative, and one that came along with others may do harm. */
    private Stream<Move> revisions() {
        return from.applied().stream().flatMap(made -> {
            int rank = revisionRank(made);
            Stream<Move> swaps = Stream.concat(
                            variants.alternatives(from.variant(), made).stream(),
                            variants.otherRemedies(from.variant(), made).stream())
                    .map(other -> new Move(
                            from,
                            Move.Kind.SWAP,
                            List.of(other),
                            from.applied().stream()
                                    .map(option -> option.equals(made) ? other : option)
                                    .toList(),
                            rank,
                            Set.of()));
            Move drop = new Move(
                    from,
                    Move.Kind.DROP,
                    List.of(made),
                    from.applied().stream()
                            .filter(option -> !option.equals(made))
                            .toList(),
                    rank + (experience.hasHelped(made.site()) ? 12 : 4),
                    Set.of());
            return Stream.concat(swaps, Stream.of(drop));
        });
    }

    private int rank(Option option) {
        return learnedRank(option)
                .orElseGet(() ->
                        relevance.of(option.suspect(), option.suspect().span()).rank());
    }

    /** Its span is of another text, so an error cannot be said to be at it. */
    private int revisionRank(Option option) {
        return from.trial().ran()
                ? learnedRank(option)
                        .orElseGet(() ->
                                relevance.of(option.suspect(), new Span(0, 0)).rank())
                : Relevance.POSSIBLE;
    }

    /** What a site was seen to change counts for more than what the code suggests. */
    private Optional<Integer> learnedRank(Option option) {
        Distance distance = from.trial().distance();
        return experience
                .touchedBy(option.site())
                .filter(touched -> from.trial().ran()
                        && !touched.isEmpty()
                        && !distance.differingColumns().isEmpty())
                .filter(touched -> !distance.rowsDiffer())
                .map(touched -> Collections.disjoint(touched, distance.differingColumns())
                        ? Relevance.UNLIKELY + Relevance.POSSIBLE
                        : Relevance.LIKELY);
    }
}
