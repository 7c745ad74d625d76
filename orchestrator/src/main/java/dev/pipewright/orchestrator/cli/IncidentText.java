package dev.pipewright.orchestrator.cli;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.orchestrator.reports.IncidentView;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Incidents for the terminal. */
final class IncidentText {
    private static final String NEXT_STEP = "Next step: ";

    private IncidentText() {}

    static String of(List<IncidentView> incidents) {
        return incidents.isEmpty()
                ? "The events report no trouble."
                : incidents.stream().map(IncidentText::of).collect(joining("\n"));
    }

    private static String of(IncidentView incident) {
        StringBuilder text = new StringBuilder("\nIncident %s: %s\n\n".formatted(incident.id(), incident.status()));
        IncidentView.Request request = incident.request();
        if (request != null && request.state() == MergeRequest.State.OPEN) {
            return text.append(plain(request.body()))
                    .append("\nThe fix is on the branch ")
                    .append(incident.branch())
                    .append(".\n")
                    .toString();
        }
        text.append(incident.summary()).append('\n');
        incident.issues().stream()
                .filter(issue -> issue.status() == Issue.Status.ESCALATED)
                .forEach(issue -> text.append("\nIssue ")
                        .append(issue.number())
                        .append(": ")
                        .append(plain(issue.body()))
                        .append(nextStep(issue, incident.summary())));
        return text.toString();
    }

    /** How to take the fixes, for someone who has no page open; empty if there are none. */
    static String howToMerge(List<IncidentView> incidents, Predicate<String> isRemoteProject) {
        return incidents.stream()
                .flatMap(incident -> Stream.ofNullable(incident.request())
                        .filter(request -> request.state() == MergeRequest.State.OPEN)
                        .map(request ->
                                howToMerge(request, incident.branch(), isRemoteProject.test(incident.project()))))
                .collect(joining());
    }

    static String howToMerge(IncidentView.Request request, @Nullable String branch, boolean isRemote) {
        if (request.url() != null) {
            return "Review it at " + request.url() + "\n";
        }
        return "%s it with '%s %s', or run 'pipewright serve' and approve it in the browser.\n"
                .formatted(
                        request.draft() ? "It is not proven. Once you have checked it, take" : "Take",
                        isRemote ? "git pull origin" : "git merge",
                        branch);
    }

    /** An escalation leaves it in a comment, and often in the summary too. */
    private static String nextStep(IncidentView.IssueView issue, String summary) {
        return issue.comments().stream()
                .flatMap(comment -> plain(comment).lines())
                .filter(line -> line.startsWith(NEXT_STEP))
                .reduce((earlier, later) -> later)
                .filter(line -> !summary.contains(line.substring(NEXT_STEP.length())))
                .map(line -> "\n" + line + "\n")
                .orElse("");
    }

    /** Markdown reads well enough once its escapes are gone; code keeps its backslashes. */
    private static String plain(String markdown) {
        StringBuilder text = new StringBuilder();
        boolean inCode = false;
        for (String line : markdown.lines().toList()) {
            if (line.startsWith("```")) {
                inCode = !inCode;
            } else if (inCode) {
                text.append("    ").append(line).append('\n');
            } else if (line.startsWith("| Proof |")) {
                text.append("## Proof\n\n");
            } else if (!line.startsWith("|---")) {
                text.append(line.replaceAll("^\\*\\*|\\*\\*$", "")
                                .replaceFirst("^\\| (.*?) \\| (.*?) \\| (.*) \\|$", "- $1 ($2): $3")
                                .replaceAll("\\\\(\\p{Punct})", "$1"))
                        .append('\n');
            }
        }
        return text.toString();
    }
}
