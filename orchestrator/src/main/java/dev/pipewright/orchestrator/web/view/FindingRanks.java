package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.migration.Lead;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.text.Words;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A migration's findings, the most frequent first. Places that made no difference are only counted.
 *
 * @param components a row for each type of component
 * @param issues a row for each known issue
 */
public record FindingRanks(List<ByComponent> components, List<ByIssue> issues, long cleared) {
    /** {@code counts} follow {@link #categories()}. */
    public record ByComponent(String type, List<Long> counts, int total) {}

    /** {@code open} are those in escalated scripts. */
    public record ByIssue(String id, String category, int total, long fixed, long open, String scripts) {}

    private record Finding(String script, Lead lead) {}

    static FindingRanks of(List<ScriptSheet> scripts) {
        List<Finding> findings = scripts.stream()
                .flatMap(script -> script.findings().stream().map(lead -> new Finding(script.node(), lead)))
                .toList();
        return new FindingRanks(
                ranked(findings, Lead::type).map(FindingRanks::byComponent).toList(),
                ranked(findings, Lead::knownIssue).map(FindingRanks::byIssue).toList(),
                scripts.stream().mapToLong(script -> script.cleared().size()).sum());
    }

    public List<String> categories() {
        return Stream.of(Suspect.Kind.values())
                .map(kind -> Formats.label(kind.label()))
                .toList();
    }

    /** Of each category, and then of all. */
    public List<Long> totals() {
        Stream<Long> each = IntStream.range(0, categories().size())
                .mapToObj(kind -> components.stream()
                        .mapToLong(row -> row.counts().get(kind))
                        .sum());
        return Stream.concat(
                        each,
                        Stream.of(components.stream()
                                .mapToLong(ByComponent::total)
                                .sum()))
                .toList();
    }

    /** Advice does not outrank a fault, however much of it there is. */
    private static Stream<List<Finding>> ranked(List<Finding> findings, Function<Lead, String> key) {
        return findings.stream()
                .collect(Collectors.groupingBy(finding -> key.apply(finding.lead()), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(Comparator.comparingLong(
                                (List<Finding> group) -> count(group, lead -> lead.verdict() != Lead.Verdict.ADVICE))
                        .thenComparingInt(List::size)
                        .reversed());
    }

    private static ByComponent byComponent(List<Finding> group) {
        return new ByComponent(
                Formats.label(
                        group.get(0).lead().type().isEmpty()
                                ? "other"
                                : group.get(0).lead().type()),
                Stream.of(Suspect.Kind.values())
                        .map(kind -> count(group, lead -> lead.category() == kind))
                        .toList(),
                group.size());
    }

    private static ByIssue byIssue(List<Finding> group) {
        Lead first = group.get(0).lead();
        return new ByIssue(
                first.knownIssue(),
                first.category().label(),
                group.size(),
                count(group, lead -> lead.verdict() == Lead.Verdict.FIXED),
                count(group, lead -> lead.verdict() == Lead.Verdict.OPEN || lead.verdict() == Lead.Verdict.HELPED),
                Words.list(group.stream().map(Finding::script).distinct().toList()));
    }

    private static long count(List<Finding> group, Predicate<Lead> test) {
        return group.stream().map(Finding::lead).filter(test).count();
    }
}
