package dev.pipewright.integrations.slack;

import dev.pipewright.integrations.OutsideFailureException;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A call to Slack that did not succeed. The message is a sentence for people and holds no secret. */
public final class SlackException extends OutsideFailureException {
    private static final long serialVersionUID = 1L;
    private static final Set<String> SLACKS_OWN_TROUBLE =
            Set.of("internal_error", "fatal_error", "request_timeout", "service_unavailable");

    public enum Kind {
        /** Slack said no, and will until a person mends something. */
        REFUSED,
        /** Slack did nothing: it is out of reach, or asks us to wait. */
        NOT_NOW,
        /** Slack may or may not have done it. */
        UNANSWERED
    }

    private final Kind kind;
    private final String code;
    private final Duration pause;

    SlackException(Kind kind, String code, String message, Duration pause) {
        super(message);
        this.kind = kind;
        this.code = code;
        this.pause = pause;
    }

    /** {@code needed} is the missing scope, if that is the error. */
    static SlackException answered(String code, @Nullable String needed) {
        Kind kind = SLACKS_OWN_TROUBLE.contains(code)
                ? Kind.UNANSWERED
                : code.matches("rate_?limited") ? Kind.NOT_NOW : Kind.REFUSED;
        return new SlackException(
                kind,
                code,
                "Slack answered " + code + (needed == null ? "" : " (it needs " + needed + ")") + ".",
                Duration.ZERO);
    }

    /** The same, naming the channel if that is what is wrong. */
    public SlackException in(String channel) {
        return isAboutTheChannel()
                ? new SlackException(kind, code, "Slack answered " + code + " for " + channel + ".", pause)
                : this;
    }

    public Kind kind() {
        return kind;
    }

    String code() {
        return code;
    }

    /** How long Slack asked us to wait; zero if it did not say. */
    public Duration pause() {
        return pause;
    }

    public boolean isAboutTheChannel() {
        return Set.of("channel_not_found", "not_in_channel", "is_archived").contains(code);
    }

    /** Whether the message was deleted, or may no longer be edited. */
    public boolean isAboutTheMessage() {
        return Set.of(
                        "message_not_found",
                        "thread_not_found",
                        "cant_update_message",
                        "edit_window_closed",
                        "cannot_reply_to_message")
                .contains(code);
    }

    /** What a person can do about it. */
    public String remedy() {
        if (isAboutTheChannel()) {
            return "Check the channel's name, that it is not archived, and type /invite @Pipewright in it.";
        }
        return switch (code) {
            case "invalid_auth",
                    "not_authed",
                    "token_revoked",
                    "token_expired",
                    "account_inactive",
                    "not_allowed_token_type" -> "Copy the token again from the app's settings in Slack.";
            case "missing_scope" -> "Add the scope under OAuth & Permissions, and reinstall the app.";
            case "user_not_found" -> "Use 'Copy member ID' in the person's profile.";
            case "no_service", "no_team", "invalid_token", "channel_is_archived" ->
                "Make a new webhook in the app's settings in Slack.";
            default ->
                kind == Kind.REFUSED
                        ? "Compare the app's settings with docs/slack.md."
                        : "Check that this machine can reach Slack, and Slack's status page.";
        };
    }
}
