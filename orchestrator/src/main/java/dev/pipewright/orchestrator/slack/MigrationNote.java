package dev.pipewright.orchestrator.slack;

import dev.pipewright.integrations.slack.Button;
import dev.pipewright.integrations.slack.Button.Look;
import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Post;
import dev.pipewright.orchestrator.workflow.Migrations;
import java.util.List;

/** A migration's one message, however many scripts it has: its plan, then its fixes and what is left to people. */
record MigrationNote(Story story) {
    Post post() {
        Card card = new Card(story.disclosure())
                .header(title())
                .paragraph(story.incident().cause().summary());
        return story.withActions(card, decisions()).post(title());
    }

    Post nudge() {
        return story.nudge(title());
    }

    /** Differs whenever there is something else to decide. */
    String asks() {
        return story.standing() + " "
                + (story.request() == null ? 0 : story.request().number());
    }

    private String title() {
        String state = switch (story.standing()) {
            case DRAFT -> "the plan waits for approval";
            case PROVEN -> "proven fixes wait for approval";
            case ESCALATED, RUN_AGAIN, KEPT_BACK -> "a person is needed";
            case PROVING_AGAIN, INVESTIGATING -> "under way";
            case DECLINED -> "the fixes were declined";
            case MERGED, CLOSED, ABSORBED -> "nothing is left to do";
        };
        return story.incident().cause().root() + ": " + state;
    }

    private List<Button> decisions() {
        if (!story.standing().offersAFix()) {
            return List.of();
        }
        String ballot = Ballot.of(story).value();
        Button approve = Migrations.isApproved(story.incident())
                ? new Button(
                        Ballot.APPROVE,
                        "Approve and merge",
                        ballot,
                        Look.PRIMARY,
                        "Merge these fixes into the default branch?")
                : new Button(
                        Ballot.APPROVE,
                        "Approve the plan",
                        ballot,
                        Look.PRIMARY,
                        "Merge the plan and start the validation?");
        return List.of(approve, new Button(Ballot.DECLINE, "Decline", ballot, Look.DANGER, ""));
    }
}
