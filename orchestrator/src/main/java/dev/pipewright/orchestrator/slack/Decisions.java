package dev.pipewright.orchestrator.slack;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Chat;
import dev.pipewright.integrations.slack.Interaction;
import dev.pipewright.integrations.slack.ReasonDialog;
import dev.pipewright.integrations.slack.SlackApi;
import dev.pipewright.integrations.slack.SlackException;
import dev.pipewright.integrations.slack.SlackSetting;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.RefusedException;
import dev.pipewright.orchestrator.forge.Reviews;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.telemetry.Step;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What people do in Slack, whether it came over Socket Mode or HTTP. The caller has made sure that Slack sent it. */
record Decisions(Database database, Stories stories, Reviews reviews, SlackApi api, Executor background) {
    private static final Logger LOG = LoggerFactory.getLogger(Decisions.class);
    private static final Set<String> ACTIONS = Set.of(Ballot.APPROVE, Ballot.DECLINE, Ballot.CLOSE);

    /** Gives the acknowledgement without waiting for anything, since Slack allows three seconds and a merge can take more. */
    Map<String, Object> receive(String payload) {
        Optional<Interaction> ours =
                Interaction.read(payload).filter(interaction -> ACTIONS.contains(interaction.action()));
        if (ours.map(Interaction::reason).filter(String::isBlank).isPresent()) {
            return ReasonDialog.objection("Declining needs a reason.");
        }
        ours.ifPresent(interaction -> background.execute(() -> handle(interaction)));
        return Map.of();
    }

    private void handle(Interaction interaction) {
        Ballot ballot = Ballot.read(interaction.value());
        try {
            if (database.write(tables -> new Ledger(tables.handle()).isFirstSight(interaction.id()))) {
                objection(interaction, ballot)
                        .ifPresentOrElse(why -> refuse(interaction, ballot, why), () -> carryOut(interaction, ballot));
            } else {
                audit(interaction, ballot, "Ignored a second delivery of one click in Slack.");
            }
        } catch (RefusedException | BadInputException e) {
            refuse(interaction, ballot, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            Step.about(
                    ballot.incident(),
                    () -> LOG.warn(
                            "Could not {} incident {} for {}: {}",
                            interaction.action(),
                            Words.oneLine(ballot.incident()),
                            interaction.person(),
                            Secrets.redact(e.toString())));
            tell(
                    interaction,
                    Disclosure.MASKED,
                    "That did not go through. If the message has not changed in a minute, try again. "
                            + (e instanceof OutsideFailureException
                                    ? e.getMessage()
                                    : "Pipewright's log has the cause."));
        }
    }

    private Optional<String> objection(Interaction interaction, Ballot ballot) {
        if (!api.app().approvers().contains(interaction.user())) {
            return Optional.of("Only approvers can decide. Your member id, " + interaction.user() + ", is not in "
                    + SlackSetting.PIPEWRIGHT_SLACK_APPROVERS + ".");
        }
        if (incident(ballot).isEmpty()) {
            return Optional.of("The Pipewright that is connected to Slack does not know this incident.");
        }
        Optional<Story> story = stories.of(ballot.incident());
        if (story.map(Ballot::of).equals(Optional.of(ballot))) {
            return Optional.empty();
        }
        return Optional.of("This button is out of date, so nothing was done. "
                + switch (story.map(Story::standing).orElse(Standing.INVESTIGATING)) {
                    case PROVEN, DRAFT -> "The fix or its proof has changed; read the message again.";
                    case PROVING_AGAIN -> "The fix is being proven again.";
                    case INVESTIGATING -> "The incident is being investigated again.";
                    case MERGED -> "The fix has been merged.";
                    case DECLINED -> "The fix has been declined.";
                    case CLOSED, ABSORBED -> "The incident is closed.";
                    case ESCALATED, RUN_AGAIN, KEPT_BACK -> "The incident has moved on; read the message again.";
                });
    }

    private void carryOut(Interaction interaction, Ballot ballot) {
        if (interaction.action().equals(Ballot.APPROVE)) {
            reviews.approve(ballot.incident(), ballot.commit(), interaction.person());
        } else if (interaction.action().equals(Ballot.CLOSE)) {
            reviews.close(ballot.incident(), interaction.person());
        } else if (interaction.reason() == null) {
            new ReasonDialog(api).open(interaction);
        } else {
            reviews.decline(ballot.incident(), interaction.reason(), interaction.person());
        }
    }

    private void refuse(Interaction interaction, Ballot ballot, String why) {
        audit(interaction, ballot, "Tried to " + interaction.action() + " in Slack, and was told: " + why);
        tell(
                interaction,
                incident(ballot)
                        .map(incident ->
                                stories.projects().onCall(incident.project()).rowValues())
                        .orElse(Disclosure.MASKED),
                why);
    }

    private void audit(Interaction interaction, Ballot ballot, String what) {
        String incident = incident(ballot).map(Incident::id).orElse(null);
        database.change(tables -> tables.audit().record(incident, interaction.person(), what));
    }

    private Optional<Incident> incident(Ballot ballot) {
        return database.read(tables -> tables.incidents().find(ballot.incident()));
    }

    private void tell(Interaction interaction, Disclosure disclosure, String text) {
        try {
            new Chat(api)
                    .whisper(
                            interaction.channel(),
                            interaction.user(),
                            new Card(disclosure).paragraph(text).post(text));
        } catch (SlackException e) {
            LOG.warn("Could not answer {} in Slack. {}", interaction.person(), e.getMessage());
        }
    }
}
