package dev.pipewright.orchestrator.slack;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.slack.Button;
import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Post;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an incident's messages are drawn from.
 *
 * @param affected includes what lies beyond its repository
 * @param issues their bodies, in Markdown
 * @param survivor the incident that took it over; empty if none did
 * @param learnedFrom for a proposal to the team's knowledge, the incident that it came of; otherwise empty
 * @param url of its hosted request or its page; empty if there is neither
 * @param hasButtons whether a click would be heard
 */
record Story(
        Incident incident,
        OnCall.Routing routing,
        Disclosure disclosure,
        List<String> affected,
        IncidentView.@Nullable Request request,
        List<String> issues,
        String survivor,
        String learnedFrom,
        String url,
        boolean hasButtons) {
    String id() {
        return incident.id();
    }

    Standing standing() {
        return Standing.of(incident);
    }

    String commit() {
        return request == null ? "" : request.commit();
    }

    List<Passage> proof() {
        return request == null ? List.of() : Passage.of(request.body());
    }

    /** Slack shows a warning on any button that nobody answers, even a link's, so without decisions the link is text. */
    Card withActions(Card card, List<Button> decisions) {
        String open = request == null ? "Open the incident" : "Open the request";
        return hasButtons && !decisions.isEmpty()
                ? card.buttons(Stream.concat(decisions.stream(), Stream.of(Button.link(open, url)))
                        .toList())
                : card.link(open, url);
    }

    /** For the thread, when the message comes to ask for something else. */
    Post nudge(String title) {
        return new Card(disclosure)
                .labelled(title, "The message above has changed.")
                .post(title);
    }

    List<Finding> findings() {
        return incident.round().issues().stream().map(TrackedIssue::finding).toList();
    }
}
