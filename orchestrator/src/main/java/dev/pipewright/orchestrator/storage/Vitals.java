package dev.pipewright.orchestrator.storage;

import java.util.List;
import org.jdbi.v3.core.Handle;

/** What health and metrics read. Each query keeps to what is open, waiting or indexed. */
public record Vitals(Handle handle) {
    /** How many incidents of a project are open at a stage. */
    public record Open(String project, String stage, long count) {}

    /** How much waits, and for how long the oldest of it has. */
    public record Queues(
            long tasksWaiting,
            long tasksRunning,
            double oldestTaskSeconds,
            double oldestSignalSeconds,
            long outbox,
            long deadLetters) {}

    public List<Open> open() {
        return handle.select(
                        "select project, stage, count(*) from incidents where is_open and kind = 'incident' group by 1, 2")
                .map((row, context) -> new Open(row.getString("project"), row.getString("stage"), row.getLong("count")))
                .list();
    }

    public Queues queues() {
        return handle.select("""
                        with due as (select due_at, coalesce(lease_until > now(), false) as held from tasks where due_at <= now())
                        select count(*) filter (where not held) as waiting, count(*) filter (where held) as running,
                            extract(epoch from now() - min(due_at) filter (where not held)) as task_age,
                            (select extract(epoch from now() - received_at) from inbox
                                where key = (select event_key from signals where not grouped order by id limit 1)) as signal_age,
                            (select count(*) from outbox) as outbox, (select count(*) from dead_letters) as letters
                        from due""")
                .map((row, context) -> new Queues(
                        row.getLong("waiting"),
                        row.getLong("running"),
                        row.getDouble("task_age"),
                        row.getDouble("signal_age"),
                        row.getLong("outbox"),
                        row.getLong("letters")))
                .one();
    }

    /** Whether something of an open incident could not be brought to its hosted forge, and still has not been. */
    public boolean forgeIsFailing() {
        return holds(
                "exists (select from forge_items join incidents on incidents.id = incident where wanted > sent and failures > 0 and is_open)");
    }

    public boolean slackIsFailing() {
        return holds(
                "exists (select from slack_incidents join incidents on id = incident where is_open and trouble <> '')");
    }

    /** Whether the last call got no answer. After an hour that says nothing any more. */
    public boolean modelIsFailing() {
        return holds(
                "coalesce((select tokens_in + tokens_out = 0 and at > now() - interval '1 hour' from model_calls order by id desc limit 1), false)");
    }

    private boolean holds(String condition) {
        return handle.select("select " + condition).mapTo(Boolean.class).one();
    }
}
