package dev.pipewright.agents.migration;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What the catalogue can do for a script.
 *
 * @param closest with no change that it can do without
 */
record RuleRepair(Variants variants, Trials trials, Search.Result search, Candidate closest) {
    static RuleRepair of(Variants variants, Trials trials, Effort effort) {
        Search.Result search = new Search(variants, trials, effort).run();
        RuleRepair repair = new RuleRepair(variants, trials, search, Minimiser.of(variants, trials, search));
        return repair.closest.trial().matches() ? repair.withLikeliestChanges() : repair;
    }

    /** A likelier alternative that was passed over, or was masked when it was tried, is the better bet on other data. */
    private RuleRepair withLikeliestChanges() {
        RuleRepair repair = this;
        for (int index = 0; index < repair.closest.applied().size(); index++) {
            Option made = repair.closest.applied().get(index);
            repair = repair.matchingInstead(
                            made,
                            other -> other.rank() < made.rank()
                                    && !search.experience().showedItsEffect(other))
                    .map(swap -> new RuleRepair(variants, trials, search, swap.getValue()))
                    .orElse(repair);
        }
        return repair;
    }

    Solution solution() {
        return new Solution(
                Solution.Author.RULES,
                closest.trial(),
                trials,
                closest.applied(),
                changesOf(closest),
                closest.trial().matches() ? doubts() : List.of());
    }

    /** In the order of the text. */
    List<String> changesOf(Candidate candidate) {
        return candidate.applied().stream()
                .sorted(Comparator.comparingInt(option -> option.site().origin().start()))
                .map(option -> "%s (line %d, %s)"
                        .formatted(
                                option.change().description(),
                                lineOf(option),
                                option.site().knownIssue()))
                .toList();
    }

    private List<String> doubts() {
        Stream<String> offsetting = new Offsets(variants, trials, closest.variant())
                .makingUpForOthers().stream()
                        .map(made -> "At line %d, \"%s\" only keeps out rows that another change lets in."
                                .formatted(lineOf(made), made.change().description()));
        return Stream.concat(guesses(), offsetting).toList();
    }

    private Stream<String> guesses() {
        return closest.applied().stream()
                .flatMap(made -> made.change().certain()
                        ? rival(made)
                                .map(rival -> "At line %d the data cannot tell \"%s\" from \"%s\"."
                                        .formatted(
                                                lineOf(made),
                                                made.change().description(),
                                                rival.change().description()))
                                .stream()
                        : Stream.of("At line %d, \"%s\" is a guess that this data bears out."
                                .formatted(lineOf(made), made.change().description())));
    }

    /** Alternatives come in order of preference, so there is doubt only where the data has refuted the first. */
    private Optional<Option> rival(Option made) {
        return matchingInstead(
                        made,
                        other -> made.rank() > 0
                                && other.rank() > made.rank()
                                && other.change().certain())
                .map(Map.Entry::getKey);
    }

    private Optional<Map.Entry<Option, Candidate>> matchingInstead(Option made, Predicate<Option> wanted) {
        return variants.alternatives(closest.variant(), made).stream()
                .filter(wanted)
                .map(other -> {
                    Variant swapped = variants.of(closest.applied().stream()
                            .map(option -> option.equals(made) ? other : option)
                            .toList());
                    return Map.entry(other, new Candidate(swapped, trials.of(swapped.text())));
                })
                .filter(swap -> swap.getValue().trial().matches()
                        && !swap.getValue()
                                .variant()
                                .text()
                                .equals(closest.variant().text()))
                .findFirst();
    }

    private int lineOf(Option option) {
        return option.site().origin().line(variants.script().text());
    }
}
