package dev.pipewright.integrations.slack;

import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_API_URL;
import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_APPROVERS;
import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_APP_TOKEN;
import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_BOT_TOKEN;
import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_CHANNEL;
import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_SIGNING_SECRET;
import static dev.pipewright.integrations.slack.SlackSetting.PIPEWRIGHT_SLACK_WEBHOOK_URL;

import dev.pipewright.events.BadInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import okhttp3.HttpUrl;

/**
 * The team's Slack app, as the settings describe it. What is not set is empty.
 *
 * @param channel takes the incidents that no route does
 * @param approvers member ids
 */
public record SlackApp(
        String apiUrl,
        String botToken,
        String appToken,
        String signingSecret,
        String webhookUrl,
        String channel,
        List<String> approvers) {
    public SlackApp {
        approvers = List.copyOf(approvers);
    }

    /** Empty when Slack is off. No error quotes a value, since a secret may have been put in the wrong variable. */
    public static Optional<SlackApp> from(Map<String, String> environment) {
        SlackApp app = new SlackApp(
                address(PIPEWRIGHT_SLACK_API_URL, environment).replaceFirst("/*$", "/"),
                token(PIPEWRIGHT_SLACK_BOT_TOKEN, "xoxb-", environment),
                token(PIPEWRIGHT_SLACK_APP_TOKEN, "xapp-", environment),
                PIPEWRIGHT_SLACK_SIGNING_SECRET.in(environment).orElse(""),
                address(PIPEWRIGHT_SLACK_WEBHOOK_URL, environment),
                PIPEWRIGHT_SLACK_CHANNEL.in(environment).orElse(""),
                PIPEWRIGHT_SLACK_APPROVERS.listIn(environment));
        if (!app.approvers.stream().allMatch(id -> id.matches("[UW][A-Z0-9]{2,}"))) {
            throw new BadInputException(
                    PIPEWRIGHT_SLACK_APPROVERS
                            + " takes member ids such as U012AB3CD, separated by commas; a person's profile has 'Copy member ID'");
        }
        if (app.hasBot() && app.channel.isEmpty()) {
            throw new BadInputException(PIPEWRIGHT_SLACK_CHANNEL
                    + " must name the channel for incidents that no route takes, such as data-alerts");
        }
        if (!app.hasBot() && (app.hearsClicks() || !app.approvers.isEmpty())) {
            throw new BadInputException("Deciding in Slack needs " + PIPEWRIGHT_SLACK_BOT_TOKEN + ", which is not set");
        }
        return app.hasBot() || !app.webhookUrl.isEmpty() ? Optional.of(app) : Optional.empty();
    }

    private static String token(SlackSetting setting, String prefix, Map<String, String> environment) {
        String token = setting.in(environment).orElse("");
        if (!token.isEmpty() && !token.matches(prefix + "[\\w.-]+")) {
            throw new BadInputException(
                    setting + " must be a token that starts with " + prefix + ", without quotes or spaces");
        }
        return token;
    }

    private static String address(SlackSetting setting, Map<String, String> environment) {
        String url = setting.in(environment).orElse("");
        if (!url.isEmpty() && HttpUrl.parse(url) == null) {
            throw new BadInputException(setting + " must be an address that starts with https://");
        }
        return url;
    }

    /** Without one, the webhook is used. */
    public boolean hasBot() {
        return !botToken.isEmpty();
    }

    public boolean usesSocketMode() {
        return !appToken.isEmpty();
    }

    public boolean hearsClicks() {
        return usesSocketMode() || !signingSecret.isEmpty();
    }

    public boolean takesDecisions() {
        return hearsClicks() && !approvers.isEmpty();
    }

    /** Leaves out the secrets. */
    @Override
    public String toString() {
        return hasBot() ? "Slack bot for " + channel : "Slack webhook";
    }
}
