package dev.pipewright.agents.migration;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What was tried on one script, and what its reader should know. */
final class Logbook {
    private static final int MOST_ATTEMPTS = 8;

    private final List<Validation.Attempt> attempts = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<Site> idle = new HashSet<>();
    private boolean worthRetrying;
    private String suggestion = "";

    void note(String sentence) {
        notes.add(sentence);
    }

    void note(List<String> sentences) {
        notes.addAll(sentences);
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    /** A next step for a person that has been seen to work. */
    void suggest(String step) {
        suggestion = step;
    }

    Optional<String> suggestion() {
        return Optional.of(suggestion).filter(step -> !step.isEmpty());
    }

    /** What stopped it may be gone in the next run, which must then not skip the script. */
    void retryNextTime() {
        worthRetrying = true;
    }

    boolean isWorthRetrying() {
        return worthRetrying;
    }

    void record(RuleRepair rules) {
        rules.search().steps().stream()
                .filter(step -> !step.trial().matches())
                .forEach(step ->
                        attempt(step.trial(), rules.changesOf(step), Differences.closeness(step.trial()), false));
        Candidate closest = rules.closest();
        if (!closest.applied().isEmpty()) {
            attempt(closest.trial(), rules.changesOf(closest), Differences.closeness(closest.trial()), false);
        }
        rules.variants().options(rules.variants().original()).stream()
                .collect(Collectors.groupingBy(Option::site))
                .forEach((site, options) -> {
                    if (options.stream().allMatch(rules.search().experience()::wasIdle)) {
                        idle.add(site);
                    }
                });
        if (!rules.search().limit().isEmpty()) {
            note("The search among the known issues stopped at "
                    + rules.search().limit() + ".");
        }
    }

    /** Whether every change there was tried, and none changed a row. */
    boolean wasIdle(Site site) {
        return idle.contains(site);
    }

    void attempt(Trial trial, List<String> changes, String result, boolean byModel) {
        attempts.removeIf(earlier -> earlier.text().equals(trial.text()));
        attempts.add(new Validation.Attempt(0, trial.text(), changes, result, trial.matches(), byModel));
    }

    void forgetAttempts(Predicate<Validation.Attempt> which) {
        attempts.removeIf(which);
    }

    /** Numbered from 1. */
    List<Validation.Attempt> lastAttempts() {
        List<Validation.Attempt> last = new ArrayList<>();
        attempts.stream()
                .skip(Math.max(0, attempts.size() - MOST_ATTEMPTS))
                .forEachOrdered(attempt -> last.add(new Validation.Attempt(
                        last.size() + 1,
                        attempt.text(),
                        attempt.changes(),
                        attempt.result(),
                        attempt.matched(),
                        attempt.byModel())));
        return last;
    }
}
