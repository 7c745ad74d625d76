package dev.pipewright.integrations.slack;

import com.slack.api.methods.response.auth.AuthTestResponse;
import com.slack.api.model.User;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tries Slack's settings for {@code doctor}, and posts nothing. */
public final class SlackCheckups {
    private static final String SENDING = "chat:write";
    private static final List<String> READING =
            List.of("channels:read", "channels:history", "groups:read", "groups:history", "users:read");
    private static final String REINSTALL = "Add what is missing under OAuth & Permissions, and reinstall the app.";

    private final SlackApi api;
    private final SlackApp app;
    private final List<Checkup> found = new ArrayList<>();
    private Set<String> scopes = Set.of();

    private SlackCheckups(SlackApi api) {
        this.api = api;
        this.app = api.app();
    }

    /** {@code routed} are the channels that routes name. */
    public static List<Checkup> of(SlackApp app, Collection<String> routed) {
        try (SlackApi api = new SlackApi(app)) {
            SlackCheckups checkups = new SlackCheckups(api);
            if (app.hasBot()) {
                checkups.bot(routed);
            } else {
                checkups.check("Slack webhook", checkups::webhook);
            }
            return List.copyOf(checkups.found);
        }
    }

    private void bot(Collection<String> routed) {
        check("Slack token", this::token);
        if (found.get(0).outside()) {
            return;
        }
        if (found.get(0).state() == Checkup.State.OK) {
            found.add(scopes());
            Stream.concat(Stream.of(app.channel()), routed.stream())
                    .map(name -> name.replaceFirst("^#", ""))
                    .distinct()
                    .forEach(channel -> check("Slack channel " + channel, subject -> channel(subject, channel)));
            app.approvers().forEach(id -> check("Slack approver " + id, subject -> approver(subject, id)));
        }
        check("Slack buttons", this::buttons);
    }

    private void check(String subject, Function<String, Checkup> check) {
        try {
            found.add(check.apply(subject));
        } catch (SlackException e) {
            String detail = String.valueOf(e.getMessage());
            found.add(
                    e.kind() == SlackException.Kind.REFUSED
                            ? Checkup.failed(subject, detail, e.remedy())
                            : Checkup.unreachable(subject, detail, e.remedy()));
        }
    }

    private Checkup token(String subject) {
        AuthTestResponse bot = api.call(methods -> methods.authTest(request -> request));
        scopes = bot.getHttpResponseHeaders().getOrDefault("x-oauth-scopes", List.of()).stream()
                .flatMap(header -> Stream.of(header.split("\\s*,\\s*", -1)))
                .collect(Collectors.toSet());
        return Checkup.ok(subject, "Signed in as " + bot.getUser() + " in " + bot.getTeam() + ".");
    }

    private Checkup scopes() {
        String subject = "Slack scopes";
        List<String> missing = Stream.concat(Stream.of(SENDING), READING.stream())
                .filter(scope -> !scopes.contains(scope))
                .toList();
        if (missing.isEmpty()) {
            return Checkup.ok(subject, "The app has all that it needs.");
        }
        String lacks = "The app lacks " + Words.list(missing);
        return missing.contains(SENDING)
                ? Checkup.failed(subject, lacks + ", so it cannot post.", REINSTALL)
                : Checkup.warning(
                        subject,
                        lacks + ", so not everything can be checked, and a message may appear twice.",
                        REINSTALL);
    }

    private Checkup channel(String subject, String channel) {
        if (!scopes.containsAll(List.of("channels:read", "groups:read"))) {
            return Checkup.warning(subject, "It cannot be looked up without channels:read and groups:read.", REINSTALL);
        }
        if (new Chat(api).joined(channel).isPresent()) {
            return Checkup.ok(subject, "The bot is a member.");
        }
        String detail = "The bot is in no such channel.";
        String remedy = SlackException.answered("not_in_channel", null).remedy();
        return scopes.contains("chat:write.public")
                ? Checkup.warning(subject, detail, remedy)
                : Checkup.failed(subject, detail, remedy);
    }

    private Checkup approver(String subject, String id) {
        if (!scopes.contains("users:read")) {
            return Checkup.warning(subject, "It cannot be looked up without users:read.", REINSTALL);
        }
        User user = api.call(methods -> methods.usersInfo(request -> request.user(id)))
                .getUser();
        return user.isDeleted() || user.isBot()
                ? Checkup.warning(
                        subject,
                        user.getName() + " is deactivated or a bot.",
                        "Take the id out of " + SlackSetting.PIPEWRIGHT_SLACK_APPROVERS + ".")
                : Checkup.ok(subject, "This is " + user.getName() + ".");
    }

    private Checkup buttons(String subject) {
        if (!app.takesDecisions()) {
            return Checkup.warning(
                    subject,
                    "Messages have none, so nobody can decide in Slack.",
                    app.hearsClicks()
                            ? "Set " + SlackSetting.PIPEWRIGHT_SLACK_APPROVERS + "."
                            : "Set " + SlackSetting.PIPEWRIGHT_SLACK_APPROVERS + ", and "
                                    + SlackSetting.PIPEWRIGHT_SLACK_APP_TOKEN + " or "
                                    + SlackSetting.PIPEWRIGHT_SLACK_SIGNING_SECRET + ".");
        }
        if (!app.usesSocketMode()) {
            return Checkup.ok(
                    subject,
                    "Clicks are expected at /api/webhooks/slack. Only a real click can try the signing secret.");
        }
        // Connecting would take clicks away from a running service.
        api.openSocketAddress();
        return Checkup.ok(subject, "Slack accepts the app token for Socket Mode.");
    }

    /** A webhook that exists complains of an empty message, and one that does not complains of itself. */
    private Checkup webhook(String subject) {
        try {
            api.sendToWebhook("{}");
            return Checkup.warning(
                    subject,
                    "It accepted an empty message, which Slack would not.",
                    "Check " + SlackSetting.PIPEWRIGHT_SLACK_WEBHOOK_URL + ".");
        } catch (SlackException e) {
            if (e.code().matches("no_text|invalid_payload|missing_text_or_fallback_or_attachments")) {
                return Checkup.ok(subject, "Slack knows it. It only notifies; deciding needs a bot token.");
            }
            throw e;
        }
    }
}
