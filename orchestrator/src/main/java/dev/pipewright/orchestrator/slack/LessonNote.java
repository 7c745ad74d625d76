package dev.pipewright.orchestrator.slack;

import dev.pipewright.integrations.slack.Button;
import dev.pipewright.integrations.slack.Button.Look;
import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Post;
import java.util.List;

/** A proposal to the team's knowledge. It can wait, so it goes in the thread of the incident that it came of. */
record LessonNote(Story story) {
    Post post() {
        String title = switch (story.standing()) {
            case MERGED -> "Added to the team's knowledge";
            case DECLINED, CLOSED -> "Not added to the team's knowledge";
            default -> "Proposed for the team's knowledge";
        };
        Card card = new Card(story.disclosure())
                .labelled(title, story.incident().cause().summary());
        if (!story.standing().offersAFix()) {
            return story.withActions(card, List.of()).post(title);
        }
        story.proof().stream()
                .filter(passage -> passage.kind() == Passage.Kind.CODE)
                .forEach(code -> card.code("", code.lines().get(0)));
        String ballot = Ballot.of(story).value();
        return story.withActions(
                        card,
                        List.of(
                                new Button(
                                        Ballot.APPROVE,
                                        "Approve and merge",
                                        ballot,
                                        Look.PLAIN,
                                        "Merge this into the default branch?"),
                                new Button(Ballot.DECLINE, "Decline", ballot, Look.PLAIN, "")))
                .post(title);
    }
}
