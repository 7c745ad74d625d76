package dev.pipewright.agents.recognition;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knowledge.Dismissals;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.proof.Reproduction;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;

/** Reproduces the fault and opens one issue for each finding. */
public record RecognitionAgent(Forge forge, Registry registry, Counsel counsel) {
    /** Uses no model. */
    public RecognitionAgent(Forge forge, Registry registry) {
        this(forge, registry, Counsel.NONE);
    }

    public ForgeEvent recognise(Task task, Investigation investigation) {
        if (Reproduction.of(investigation).result() != Proof.Result.FAILED) {
            List<Finding> byRules = registry.recognise(investigation);
            if (dismissals(task).remaining(byRules).isEmpty()) {
                return open(task, byRules, true);
            }
            SecondLook.Result found = new SecondLook(counsel, registry, task, investigation).at(byRules);
            return open(task, found.findings(), found.conversions(), true);
        }
        return new Unreproduced(task, investigation, finding -> open(task, List.of(finding), false)).decide();
    }

    private ForgeEvent open(Task task, List<Finding> findings, boolean reproduced) {
        return open(task, findings, List.of(), reproduced);
    }

    private ForgeEvent open(Task task, List<Finding> findings, List<ModelConversion> conversions, boolean reproduced) {
        Dismissals dismissals = dismissals(task);
        return dismissals
                .report(findings)
                .orElseGet(() -> openIssues(task, dismissals.remaining(findings), conversions, reproduced));
    }

    private Dismissals dismissals(Task task) {
        return new Dismissals(TeamKnowledge.read(forge.git().commits().tree(requireNonNull(task.base()))));
    }

    private ForgeEvent openIssues(
            Task task, List<Finding> findings, List<ModelConversion> conversions, boolean reproduced) {
        List<TrackedIssue> issues = findings.stream()
                .map(finding -> new TrackedIssue(
                        forge.issues()
                                .ensure(
                                        task.incident(),
                                        finding.marker(),
                                        Words.shorten(Words.oneLine(finding.summary()), 200),
                                        body(finding)),
                        finding,
                        false,
                        List.of(),
                        conversions))
                .toList();
        forge.issues().of(task.incident()).stream()
                .filter(earlier -> issues.stream().noneMatch(issue -> issue.number() == earlier.number()))
                .forEach(outdated -> forge.issues().label(outdated.number(), Issue.Status.CLOSED));
        return new ForgeEvent.IssuesOpened(issues, reproduced);
    }

    private static String body(Finding finding) {
        Markdown body = new Markdown()
                .strong(finding.summary())
                .paragraph("Known issue: %s. Category: %s."
                        .formatted(finding.knownIssue(), finding.category().label()))
                .section("Evidence", finding.evidence());
        if (!finding.spans().isEmpty()) {
            body.heading(2, "In the code")
                    .code(
                            "text",
                            finding.spans().stream()
                                    .map(span -> span.path() + ":" + span.line() + "  " + span.code())
                                    .collect(joining("\n")));
        }
        if (!finding.affected().isEmpty()) {
            body.heading(2, "Affected").paragraph(String.join(", ", finding.affected()));
        }
        return body.toString();
    }
}
