package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.List;

/**
 * What broke. An incident's summary runs the cause, the next step and the reason for giving up together; here they are apart.
 *
 * @param reproduced whether a replay showed it; until then it is only what the events claim
 * @param obstacle why no fix is offered, where that is more than the cause says; else empty
 * @param nextSteps what its owner has to do if no fix is merged
 */
public record Cause(
        boolean reproduced, List<String> statements, List<String> evidence, String obstacle, List<String> nextSteps) {
    static Cause of(Incident incident) {
        List<Finding> findings =
                incident.round().issues().stream().map(TrackedIssue::finding).toList();
        List<String> statements = findings.stream().map(Finding::summary).toList();
        String summary = incident.cause().summary();
        String stated = String.join(" ", statements);
        if (findings.isEmpty() || !summary.startsWith(stated)) {
            return new Cause(incident.cause().reproduced(), List.of(summary), List.of(), "", List.of());
        }
        List<String> nextSteps = findings.stream()
                .map(Finding::nextStep)
                .filter(step -> !step.isBlank())
                .distinct()
                .toList();
        String rest = summary.substring(stated.length()).strip();
        return new Cause(
                incident.cause().reproduced(),
                statements,
                findings.stream()
                        .flatMap(finding -> finding.evidence().stream())
                        .distinct()
                        .toList(),
                nextSteps.contains(rest) ? "" : rest,
                nextSteps);
    }
}
