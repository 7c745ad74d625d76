package dev.pipewright.integrations.slack;

import dev.pipewright.integrations.config.Variable;

/** Slack's settings. With neither a bot token nor a webhook, Slack is off. */
public enum SlackSetting implements Variable {
    PIPEWRIGHT_SLACK_BOT_TOKEN(""),
    PIPEWRIGHT_SLACK_CHANNEL(""),
    PIPEWRIGHT_SLACK_APPROVERS(""),
    PIPEWRIGHT_SLACK_APP_TOKEN(""),
    PIPEWRIGHT_SLACK_SIGNING_SECRET(""),
    PIPEWRIGHT_SLACK_WEBHOOK_URL(""),
    PIPEWRIGHT_SLACK_API_URL("https://slack.com/api/");

    private final String fallback;

    SlackSetting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }
}
