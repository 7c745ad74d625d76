package dev.pipewright.orchestrator.slack;

import dev.pipewright.integrations.slack.Chat;
import dev.pipewright.integrations.slack.Chat.Posted;
import dev.pipewright.integrations.slack.Post;
import dev.pipewright.integrations.slack.SlackApi;
import dev.pipewright.integrations.slack.SlackException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Brings one of an incident's messages into being exactly once, and then keeps it up to date. */
record Messages(Ledger ledger, SlackApi api, String incident) {
    /** {@code part} names the message among the incident's; {@code thread} is its parent's timestamp, or null. */
    Posted show(String part, String channel, @Nullable String thread, Post post) {
        Optional<Ledger.Sent> sent = ledger.sent(incident, part);
        Optional<Posted> existing = sent.flatMap(
                one -> one.ts() != null ? Optional.of(new Posted(one.channel(), one.ts())) : find(part, one, thread));
        if (existing.isEmpty()) {
            return post(part, channel, thread, post);
        }
        if (!post.digest().equals(sent.orElseThrow().digest())) {
            // From here until Slack answers, what it shows is unknown.
            ledger.finish(incident, part, existing.get(), "");
            new Chat(api).update(existing.get(), marker(part), post);
            ledger.finish(incident, part, existing.get(), post.digest());
        }
        return existing.get();
    }

    /** A webhook cannot be asked what it has, so after a lost answer this is sent again: twice is better than never. */
    void notifyOnce(String part, Post post) {
        if (ledger.sent(incident, part).isEmpty()) {
            api.sendToWebhook(post);
            ledger.begin(incident, part, "");
        }
    }

    private Posted post(String part, String channel, @Nullable String thread, Post post) {
        ledger.begin(incident, part, channel);
        try {
            Posted posted = new Chat(api).post(channel, thread, marker(part), post);
            ledger.finish(incident, part, posted, post.digest());
            return posted;
        } catch (SlackException e) {
            if (e.kind() != SlackException.Kind.UNANSWERED) {
                ledger.forget(incident, part);
            }
            throw e;
        }
    }

    private Optional<Posted> find(String part, Ledger.Sent sent, @Nullable String thread) {
        try {
            return new Chat(api).find(sent.channel(), thread, marker(part), sent.begunAt());
        } catch (SlackException e) {
            if (e.kind() == SlackException.Kind.REFUSED) {
                // The app may not read the history, and is then no better off than a webhook.
                return Optional.empty();
            }
            throw e;
        }
    }

    private String marker(String part) {
        return incident + "/" + part;
    }
}
