package dev.pipewright.agents.undo;

import dev.pipewright.agents.undo.Changes.Change;
import dev.pipewright.integrations.files.Tree;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** Finds the least to undo. Whatever can stay without the fault coming back is taken to be wanted, and stays. */
public final class UndoSearch {
    private static final int MAX_TRIED_ALONE = 24;
    private static final int MAX_REFINED_ATOMS = 5;
    private static final int MAX_TRIALS = 200;

    /**
     * The repaired code.
     *
     * @param undone what was undone, a sentence each
     * @param onlySlips whether all of it was misspelling or punctuation
     */
    public record Undo(Tree code, List<String> undone, boolean onlySlips) {}

    private final Changes changes;
    private final Predicate<Tree> isHealthy;
    private final ToLongFunction<Tree> distance;
    private final boolean faultIsError;
    private final Set<String> tried = new HashSet<>();

    /**
     * {@code distance} says how far some code's outputs are from the last healthy commit's, and {@code faultIsError}
     * whether the code fails to run, rather than fails a check.
     */
    public UndoSearch(Changes changes, Predicate<Tree> isHealthy, ToLongFunction<Tree> distance, boolean faultIsError) {
        this.changes = changes;
        this.isHealthy = isHealthy;
        this.distance = distance;
        this.faultIsError = faultIsError;
    }

    /** Only changes to files that {@code canMatter} are considered. */
    public Optional<Undo> find(Predicate<String> canMatter) {
        List<Change> slips = faultIsError
                ? changes.slips().stream()
                        .filter(change -> canMatter.test(change.path()))
                        .toList()
                : List.of();
        Function<Function<Moves, List<List<Atom>>>, Optional<List<Change>>> leastPieces =
                view -> least(changes.pieces(view).stream()
                        .filter(change -> canMatter.test(change.path()))
                        .toList());
        return least(slips)
                .or(() -> leastPieces.apply(Moves::kept).map(this::refine))
                .or(() -> leastPieces.apply(Moves::whole))
                .map(least -> new Undo(
                        changes.undo(least),
                        least.stream().map(Change::describe).toList(),
                        least.stream().allMatch(Change::isSlip)));
    }

    private Optional<List<Change>> least(List<Change> all) {
        // Two changes may each silence the fault; the one to undo is the one that brings the old answers back.
        List<Change> enough = all.size() > MAX_TRIED_ALONE
                ? List.of()
                : all.stream().filter(change -> heals(List.of(change))).toList();
        if (!enough.isEmpty()) {
            return enough.stream()
                    .map(List::of)
                    .min(Comparator.comparingLong(alone -> distance.applyAsLong(changes.undo(alone))));
        }
        return all.size() > 1 && heals(all) ? Optional.of(shrink(all)) : Optional.empty();
    }

    /** Keeps ever shorter runs of changes while the rest still heals. A new join must be kept before its columns can be, hence the repeat. */
    private List<Change> shrink(List<Change> all) {
        List<Change> undone = all;
        for (int before = Integer.MAX_VALUE; undone.size() < before; ) {
            before = undone.size();
            for (int run = undone.size() - 1; run >= 1; run = run > 4 ? run / 2 : run - 1) {
                for (int at = 0; at + run <= undone.size() && run < undone.size(); ) {
                    List<Change> rest = new ArrayList<>(undone);
                    rest.subList(at, at + run).clear();
                    if (heals(rest)) {
                        undone = rest;
                    } else {
                        at += run > 4 ? run : 1;
                    }
                }
            }
        }
        return undone;
    }

    /** Within one expression too, a wanted change can sit beside the fault. */
    private List<Change> refine(List<Change> least) {
        List<Change> refined = new ArrayList<>(least);
        for (int at = 0; at < refined.size(); at++) {
            Change whole = refined.get(at);
            for (List<Atom> part : safeParts(whole.atoms())) {
                refined.set(at, new Change(whole.path(), part));
                if (heals(refined)) {
                    break;
                }
                refined.set(at, whole);
            }
        }
        return refined;
    }

    /** Half of a changed expression can be something that nobody wrote, so only additions and new literals are kept apart. */
    private List<List<Atom>> safeParts(List<Atom> atoms) {
        if (atoms.size() > MAX_REFINED_ATOMS) {
            List<Atom> slips = atoms.stream().filter(Atom::isSlip).toList();
            return faultIsError && !slips.isEmpty() ? List.of(slips) : List.of();
        }
        boolean comparisonChanged =
                atoms.stream().flatMap(atom -> atom.is().stream()).anyMatch(key -> key.matches("[<>=!]+|not|like|in"));
        Predicate<Atom> canStay =
                atom -> atom.isInsertion() || (atom.changesALiteral() && (faultIsError || !comparisonChanged));
        return IntStream.range(1, (1 << atoms.size()) - 1)
                .mapToObj(chosen -> IntStream.range(0, atoms.size())
                        .filter(at -> (chosen >> at & 1) == 1)
                        .mapToObj(atoms::get)
                        .toList())
                .filter(part -> (faultIsError && part.stream().allMatch(Atom::isSlip))
                        || atoms.stream().allMatch(atom -> part.contains(atom) || canStay.test(atom)))
                .filter(UndoSearch::keepsBracketsPaired)
                .sorted(Comparator.comparingInt(List::size))
                .toList();
    }

    private static boolean keepsBracketsPaired(List<Atom> part) {
        return part.stream().allMatch(Atom::isSlip)
                || part.stream()
                                .mapToInt(atom -> depth(atom.is()) - depth(atom.was()))
                                .sum()
                        == 0;
    }

    private static int depth(List<String> keys) {
        return Collections.frequency(keys, "(") - Collections.frequency(keys, ")");
    }

    private boolean heals(List<Change> undone) {
        Tree code = changes.undo(undone);
        if (tried.size() >= MAX_TRIALS && !tried.contains(code.id())) {
            return false;
        }
        tried.add(code.id());
        return isHealthy.test(code);
    }
}
