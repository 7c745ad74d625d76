package dev.pipewright.agents.migration;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Takes back every change without which a script comes just as close. */
final class Minimiser {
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
        return minimiser.withoutRoundabouts();
    }

    /** Two changes at one site may amount to one elsewhere, which then is what people are told. */
    private Candidate withoutRoundabouts() {
        List<Option> applied = kept.applied();
        for (Option first : applied) {
            Variant without = variants.of(applied.stream()
                    .filter(option -> !option.site().mayBe(first.site()))
                    .toList());
            Optional<Variant> direct = without.applied().size() + 1 >= applied.size()
                    ? Optional.empty()
                    : variants.options(without).stream()
                            .map(without::with)
                            .filter(variant ->
                                    variant.text().equals(kept.variant().text()))
                            .findFirst();
            if (direct.isPresent()) {
                kept = new Candidate(direct.get(), kept.trial());
                return withoutRoundabouts();
            }
        }
        return kept;
    }

    private void dropByHalves(List<Option> options) {
        if (options.size() > 1 && !drop(options)) {
            dropByHalves(options.subList(0, options.size() / 2));
            dropByHalves(options.subList(options.size() / 2, options.size()));
        }
    }

    private boolean drop(List<Option> options) {
        Set<Option.Choice> dropped = options.stream().map(Option::choice).collect(Collectors.toSet());
        Variant fewer = variants.of(kept.applied().stream()
                .filter(option -> !dropped.contains(option.choice()))
                .toList());
        Trial trial = trials.of(fewer.text());
        if (kept.trial().isCloserThan(trial)) {
            return false;
        }
        kept = new Candidate(fewer, trial);
        return true;
    }
}
