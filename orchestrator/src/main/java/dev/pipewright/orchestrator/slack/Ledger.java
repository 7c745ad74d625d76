package dev.pipewright.orchestrator.slack;

import dev.pipewright.events.Digest;
import dev.pipewright.integrations.slack.Chat;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** What Slack is to show, and what it has been sent. */
record Ledger(Handle handle) {
    private static final long SENDING_LOCK = 0x736c61636bL;

    /** An incident whose messages are behind {@code version}. */
    record Due(String incident, String version, String asked) {}

    /** Without {@code ts}, posting began and nothing is known of how it ended. */
    record Sent(String channel, @Nullable String ts, String digest, Instant begunAt) {}

    /**
     * Takes on the incidents that wait for a person. Finished ones are left out, and escalations that have lain for a
     * day, so that turning Slack on does not flood a channel.
     */
    void enrol() {
        handle.execute("""
                insert into slack_incidents (incident)
                select id from incidents
                where is_open and told <> '' and told = news
                    and (stage = 'in_review' or (stage in ('with_owner', 'overflow') and updated_at > now() - interval '1 day'))
                    and not exists (select from slack_incidents where incident = id)
                on conflict do nothing""");
    }

    /** The settings may have changed since these were drawn. */
    void redrawOpen() {
        handle.execute(
                "update slack_incidents set shown_version = null where incident in (select id from incidents where stage = 'in_review' or (is_open and updated_at > now() - interval '1 day'))");
    }

    /** A hosted forge may take its copy of a request later, and the link to it is a change too. */
    List<Due> due() {
        return handle.select("""
                        select id, version, asked from slack_incidents join incidents on id = incident,
                            lateral (select extract(epoch from updated_at) || '/' || count(url) as version from forge_items where forge_items.incident = incidents.id) current
                        where shown_version is distinct from version order by seq""")
                .map((row, context) -> new Due(row.getString("id"), row.getString("version"), row.getString("asked")))
                .list();
    }

    void markShown(Due due, String asked) {
        handle.execute(
                "update slack_incidents set shown_version = ?, asked = ?, trouble = '' where incident = ?",
                due.version(),
                asked,
                due.incident());
    }

    /** False if this is the trouble that was last reported. */
    boolean markTroubled(String incident, String trouble) {
        return handle.execute(
                        "update slack_incidents set trouble = ? where incident = ? and trouble <> ?",
                        trouble,
                        incident,
                        trouble)
                == 1;
    }

    Optional<Sent> sent(String incident, String part) {
        return handle.select("select * from slack_messages where incident = ? and part = ?", incident, part)
                .map((row, context) -> new Sent(
                        row.getString("channel"),
                        row.getString("ts"),
                        row.getString("digest"),
                        row.getTimestamp("begun_at").toInstant()))
                .findOne();
    }

    void begin(String incident, String part, String channel) {
        handle.execute(
                "insert into slack_messages (incident, part, channel) values (?, ?, ?) on conflict (incident, part) do update set channel = excluded.channel",
                incident,
                part,
                channel);
    }

    void finish(String incident, String part, Chat.Posted message, String digest) {
        handle.execute(
                "update slack_messages set channel = ?, ts = ?, digest = ? where incident = ? and part = ?",
                message.channel(),
                message.ts(),
                digest,
                incident,
                part);
    }

    void forget(String incident, String part) {
        handle.execute("delete from slack_messages where incident = ? and part = ?", incident, part);
    }

    /** False for an interaction that was seen before. Slack sends none again after more than minutes. */
    boolean isFirstSight(String interaction) {
        handle.execute("delete from slack_interactions where at < now() - interval '7 days'");
        return handle.execute(
                        "insert into slack_interactions (key) values (?) on conflict do nothing",
                        Digest.of(interaction))
                == 1;
    }

    /** The incident that took this one over. */
    Optional<String> survivorOf(String absorbed) {
        return handle.select(
                        "select incident from audit where actor = 'orchestrator' and starts_with(what, ?) order by id desc limit 1",
                        "Took over incident " + absorbed + " ")
                .mapTo(String.class)
                .findOne();
    }

    /** Does nothing while another node is sending. The lock goes with the connection, so a crash frees it. */
    void exclusively(Runnable sending) {
        if (handle.select("select pg_try_advisory_lock(?)", SENDING_LOCK)
                .mapTo(Boolean.class)
                .one()) {
            try {
                sending.run();
            } finally {
                handle.select("select pg_advisory_unlock(?)", SENDING_LOCK)
                        .mapTo(Boolean.class)
                        .one();
            }
        }
    }
}
