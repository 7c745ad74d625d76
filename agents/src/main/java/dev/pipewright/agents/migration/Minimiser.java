package dev.pipewright.agents.migration;

import java.util.List;
import java.util.stream.Stream;

/** Takes back every change without which a script comes just as close. */
final class Minimiser {
    private static final int ALTERNATIVES_TO_A_GROUP = 2;

    private final Variants variants;
    private final Trials trials;
    private Candidate kept;

    private Minimiser(Variants variants, Trials trials, Candidate start) {
        this.variants = variants;
        this.trials = trials;
        this.kept = start;
    }

    static Candidate of(Variants variants, Trials trials, Search.Result found) {
        Minimiser minimiser = new Minimiser(variants, trials, found.closest());
        if (!found.closest().trial().ran()) {
            return found.closest();
        }
        // Those that were never seen to help came along with others, and most can go at once.
        minimiser.dropByHalves(found.closest().applied().stream()
                .filter(option -> !found.experience().hasHelped(option.site()))
                .toList());
        for (int size = -1; size != minimiser.kept.applied().size(); ) {
            size = minimiser.kept.applied().size();
            minimiser.kept.applied().forEach(option -> minimiser.drop(List.of(option)));
        }
        while (minimiser.kept.trial().matches() && minimiser.simplify()) {
            minimiser.kept.applied().forEach(option -> minimiser.drop(List.of(option)));
        }
        return minimiser.kept;
    }

    /**
     * Some changes may be needed only to make up for each other, as when one join lets in too many rows and the next
     * drops them. That matches on this data and on no other, so a smaller fix of the same known issue is looked for.
     */
    private boolean simplify() {
        List<Option> applied = kept.applied();
        Stream<Variant> forGroups =
                new Offsets(variants, trials, kept.variant()).groups().flatMap(this::insteadOf);
        int size = sizeOf(kept.variant());
        List<Variant> smaller = Stream.concat(forGroups, applied.stream().flatMap(this::partsOf))
                .filter(variant ->
                        variant.applied().size() < applied.size() ? sizeOf(variant) <= size : sizeOf(variant) < size)
                .toList();
        for (Variant variant : smaller) {
            Trial trial = trials.of(variant.text());
            if (trial.matches()) {
                kept = new Candidate(variant, trial);
                return true;
            }
        }
        return false;
    }

    private Stream<Variant> insteadOf(List<Option> group) {
        Variant without = variants.without(kept.variant(), group);
        return Stream.concat(
                Stream.of(without),
                variants.options(without).stream()
                        .filter(option -> option.rank() <= ALTERNATIVES_TO_A_GROUP
                                && group.stream()
                                        .allMatch(made -> made.site()
                                                .knownIssue()
                                                .equals(option.site().knownIssue())))
                        .map(without::with));
    }

    /** The changes that make only some of another's edits. */
    private Stream<Variant> partsOf(Option made) {
        if (made.change().edits().size() < 2) {
            return Stream.empty();
        }
        Variant without = variants.without(kept.variant(), List.of(made));
        List<Option> offered = variants.options(without);
        return offered.stream()
                .filter(whole -> whole.choice().equals(made.choice()))
                .flatMap(whole -> offered.stream()
                        .filter(part -> !part.site().equals(whole.site())
                                && whole.change()
                                        .edits()
                                        .containsAll(part.change().edits())))
                .map(without::with);
    }

    private int sizeOf(Variant variant) {
        return TextChanges.size(variants.script().text(), variant.text());
    }

    private void dropByHalves(List<Option> options) {
        if (options.size() > 1 && !drop(options)) {
            dropByHalves(options.subList(0, options.size() / 2));
            dropByHalves(options.subList(options.size() / 2, options.size()));
        }
    }

    private boolean drop(List<Option> options) {
        Variant fewer = variants.without(kept.variant(), options);
        Trial trial = trials.of(fewer.text());
        if (kept.trial().isCloserThan(trial)) {
            return false;
        }
        kept = new Candidate(fewer, trial);
        return true;
    }
}
