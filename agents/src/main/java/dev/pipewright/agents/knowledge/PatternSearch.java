package dev.pipewright.agents.knowledge;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.CodeSpan;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.KnownIssue;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.agents.proof.Proof.Verdict;
import dev.pipewright.agents.testing.Attempt;
import dev.pipewright.agents.testing.PatchSearch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Gives the other rules' findings, unless the gate shows that a team's pattern is needed. So a pattern
 * that matches harmless code changes nothing. The bench keeps its replays, and testing does not repeat them.
 */
record PatternSearch(Registry others, List<PatternIssue> patterns) implements KnownIssue {
    /** For all patterns together, in one incident. */
    private static final int MAX_TRIALS = 16;

    private record Mendable(Finding finding, List<Remedy> remedies) {
        boolean rewritesFiles() {
            return remedies.stream().anyMatch(remedy -> remedy.edit() instanceof Remedy.Rewrite);
        }
    }

    @Override
    public String id() {
        return "team patterns";
    }

    @Override
    public List<Finding> recognise(Investigation investigation) {
        // The registry says so itself when nothing is explained, and by then it may know further rules.
        return withPatterns(others.recognise(investigation), investigation).stream()
                .filter(finding -> !finding.knownIssue().equals(Unexplained.OBSERVED))
                .toList();
    }

    private List<Finding> withPatterns(List<Finding> findings, Investigation investigation) {
        Map<PatternIssue, List<CodeSpan>> matches = new LinkedHashMap<>();
        patterns.forEach(pattern -> matches.put(pattern, pattern.places(investigation)));
        matches.values().removeIf(List::isEmpty);
        if (matches.isEmpty()) {
            return findings;
        }
        List<Mendable> mendable = findings.stream()
                .map(finding -> new Mendable(finding, others.remedies(finding, investigation)))
                .filter(found -> !found.remedies().isEmpty())
                .toList();
        Trials trials = new Trials(investigation);

        // A pattern stands in for the undoing of a commit, if it can, and else comes on top of it.
        for (List<Mendable> company : new LinkedHashSet<>(List.of(
                mendable.stream().filter(found -> !found.rewritesFiles()).toList(), mendable))) {
            Verdict alone = trials.verdict(company, List.of());
            if (alone == Verdict.PROVEN) {
                return findings;
            }
            for (Map.Entry<PatternIssue, List<CodeSpan>> match : matches.entrySet()) {
                PatternIssue pattern = match.getKey();
                Optional<List<CodeSpan>> needed = least(
                        match.getValue(),
                        places -> trials.verdict(company, List.of(pattern.remedy(investigation, places))),
                        verdict -> verdict.compareTo(alone) < 0);
                if (needed.isPresent()) {
                    List<Finding> kept = company.stream().map(Mendable::finding).toList();
                    List<Finding> replaced = findings.stream()
                            .filter(finding -> !kept.contains(finding))
                            .toList();
                    return Stream.concat(
                                    kept.stream(), Stream.of(pattern.finding(investigation, needed.get(), replaced)))
                            .toList();
                }
            }
        }
        return findings;
    }

    /** Finds places that are good enough, then leaves out each that the verdict does not depend on. */
    private static Optional<List<CodeSpan>> least(
            List<CodeSpan> places, Function<List<CodeSpan>, Verdict> judge, Predicate<Verdict> isGoodEnough) {
        List<CodeSpan> inFirstFile = places.stream()
                .filter(place -> place.path().equals(places.get(0).path()))
                .toList();
        List<List<CodeSpan>> choices = new ArrayList<>(List.of(inFirstFile, places));
        places.stream().limit(4).forEach(place -> choices.add(List.of(place)));
        places.stream().limit(4).forEach(place -> choices.add(without(places, place)));
        return choices.stream()
                .filter(choice -> !choice.isEmpty() && isGoodEnough.test(judge.apply(choice)))
                .findFirst()
                .map(choice -> {
                    List<CodeSpan> least = choice;
                    for (CodeSpan place : choice) {
                        List<CodeSpan> fewer = without(least, place);
                        if (!fewer.isEmpty() && judge.apply(fewer).compareTo(judge.apply(least)) <= 0) {
                            least = fewer;
                        }
                    }
                    return least;
                });
    }

    private static List<CodeSpan> without(List<CodeSpan> places, CodeSpan left) {
        return places.stream().filter(place -> !place.equals(left)).toList();
    }

    /** What testing would make of some remedies. Past the limit, what has not been tried counts as refused. */
    private static final class Trials {
        private final Investigation investigation;
        private final Map<List<List<Remedy>>, Verdict> verdicts = new HashMap<>();

        Trials(Investigation investigation) {
            this.investigation = investigation;
        }

        Verdict verdict(List<Mendable> company, List<Remedy> ours) {
            List<List<Remedy>> ranked = Stream.concat(
                            company.stream().map(Mendable::remedies),
                            ours.stream().map(List::of))
                    .toList();
            if (!ranked.isEmpty() && (ours.isEmpty() || verdicts.size() < MAX_TRIALS)) {
                verdicts.computeIfAbsent(ranked, this::search);
            }
            return verdicts.getOrDefault(ranked, Verdict.REFUSED);
        }

        private Verdict search(List<List<Remedy>> ranked) {
            List<Attempt> attempts = new PatchSearch(investigation, attempt -> {}).search(ranked);
            return attempts.isEmpty()
                    ? Verdict.REFUSED
                    : attempts.get(attempts.size() - 1).proof().verdict();
        }
    }
}
