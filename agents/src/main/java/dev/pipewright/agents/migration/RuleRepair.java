package dev.pipewright.agents.migration;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the catalogue can do for a script.
 *
 * @param closest with no change that it can do without
 */
record RuleRepair(Variants variants, Trials trials, Search.Result search, Candidate closest) {
    static RuleRepair of(Variants variants, Trials trials, Effort effort) {
        Search.Result search = new Search(variants, trials, effort).run();
        return new RuleRepair(variants, trials, search, Minimiser.of(variants, trials, search));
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
                                .formatted(lineOf(made), made.change().description())))
                .toList();
    }

    /** A guess that happens to match too casts no doubt on the documented behaviour. */
    private Optional<Option> rival(Option made) {
        return variants.alternatives(closest.variant(), made).stream()
                .filter(other -> other.change().certain())
                .filter(other -> {
                    Variant swapped = variants.of(closest.applied().stream()
                            .map(option -> option.equals(made) ? other : option)
                            .toList());
                    return !swapped.text().equals(closest.variant().text())
                            && trials.of(swapped.text()).matches();
                })
                .findFirst();
    }

    private int lineOf(Option option) {
        return option.site().origin().line(variants.script().text());
    }
}
