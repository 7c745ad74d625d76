package dev.pipewright.agents.knowledge;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import java.util.List;
import java.util.Optional;

/** The findings that the team has decided not to act on. */
public record Dismissals(TeamKnowledge knowledge) {
    public List<Finding> remaining(List<Finding> findings) {
        return findings.stream().filter(finding -> entryFor(finding).isEmpty()).toList();
    }

    /** When all are dismissed: the line that the owner gets instead of an issue. */
    public Optional<ForgeEvent> report(List<Finding> findings) {
        if (!remaining(findings).isEmpty()) {
            return Optional.empty();
        }
        String why = findings.stream()
                .flatMap(finding -> entryFor(finding).stream())
                .map(entry -> "The team's known issue %s dismisses it: %s".formatted(entry.id(), entry.check()))
                .distinct()
                .collect(joining(" "));
        return findings.stream()
                .findFirst()
                .map(first -> new ForgeEvent.NothingToFix(
                        Outcome.NO_ACTION,
                        first.subject(),
                        first.category(),
                        findings.stream().map(Finding::summary).collect(joining(" ")) + " " + why,
                        findings.stream()
                                .flatMap(finding -> finding.affected().stream())
                                .distinct()
                                .toList()));
    }

    private Optional<IssueEntry> entryFor(Finding finding) {
        return knowledge.teamIssues().stream()
                .filter(entry -> entry.dismisses(finding))
                .findFirst();
    }
}
