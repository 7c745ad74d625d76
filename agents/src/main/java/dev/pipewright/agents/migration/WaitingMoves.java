package dev.pipewright.agents.migration;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The moves that a search has yet to try. Those from a detour wait behind the others by that detour's delay. */
final class WaitingMoves {
    private final Experience experience;
    private final List<Move> moves = new ArrayList<>();
    private final IdentityHashMap<Candidate, Integer> delays = new IdentityHashMap<>();

    WaitingMoves(Experience experience) {
        this.experience = experience;
    }

    void clear() {
        moves.clear();
        delays.clear();
    }

    void add(Move move) {
        moves.add(move);
    }

    void addDetour(Candidate detour, int delay, List<Move> onwards) {
        delays.put(detour, delay);
        moves.addAll(onwards);
    }

    boolean isFromDetour(Move move) {
        return delays.containsKey(move.from());
    }

    int delayOf(Move move) {
        return delays.getOrDefault(move.from(), 0);
    }

    /** Each move from a detour delays its others, so that no detour uses up all the trials. */
    void delayTheRest(Move tried) {
        delays.computeIfPresent(tried.from(), (from, delay) -> delay + 1);
    }

    void dropDetours() {
        moves.removeIf(this::isFromDetour);
    }

    /** The lower, the sooner. */
    int rank(Move move) {
        return move.rank()
                + delayOf(move)
                + experience.delay(
                        move, isFromDetour(move) && move.from().trial().ran());
    }

    Optional<Move> best() {
        return moves.stream().min(Comparator.comparingInt(this::rank));
    }

    /** Takes a move out, with the other promising ones that feed other columns, so that one trial shows what each does. */
    List<Move> takeWithCompany(Move move) {
        List<Move> company = new ArrayList<>(List.of(move));
        Set<String> columns = new HashSet<>(move.footprint());
        if (!columns.isEmpty() && !isFromDetour(move)) {
            moves.stream()
                    .filter(other -> isSame(other.from(), move.from())
                            && !other.footprint().isEmpty()
                            && rank(other) < rank(move) + Relevance.POSSIBLE)
                    .sorted(Comparator.comparingInt(this::rank))
                    .forEachOrdered(other -> {
                        if (Collections.disjoint(columns, other.footprint())) {
                            columns.addAll(other.footprint());
                            company.add(other);
                        }
                    });
        }
        moves.removeIf(other -> company.stream().anyMatch(taken -> isSame(taken, other)));
        return company;
    }

    @SuppressWarnings("ReferenceEquality") // Comparing moves by value would compare whole scripts.
    private static boolean isSame(Object one, Object other) {
        return one == other;
    }
}
