package dev.pipewright.orchestrator.storage;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.telemetry.Step;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Forge events on their way to the workflow. As with tasks, Kafka carries only the id. */
public record ForgeEvents(Handle handle) {
    /** {@code round} is null for a person's decision, which holds in any round. */
    public record Pending(
            String incident,
            @Nullable Integer round,
            String actor,
            ForgeEvent event,
            @Nullable String traceparent) {
        /** As a consequence of this thread's step. */
        public Pending(String incident, @Nullable Integer round, String actor, ForgeEvent event) {
            this(incident, round, actor, event, Step.traceparent());
        }
    }

    public void publish(Pending pending) {
        long id = handle.createQuery(
                        "insert into forge_events (incident, round, actor, payload, traceparent) values (:incident, :round, :actor, :payload, :traceparent) returning id")
                .bind("incident", pending.incident())
                .bind("round", pending.round())
                .bind("actor", pending.actor())
                .bind("traceparent", pending.traceparent())
                .bind("payload", Json.write(pending.event()))
                .mapTo(Long.class)
                .one();
        announce(id, pending.incident());
    }

    /** Empty when it has been applied already. */
    public Optional<Pending> take(long id) {
        return handle.select("delete from forge_events where id = ? returning *", id)
                .map((row, context) -> new Pending(
                        row.getString("incident"),
                        row.getObject("round", Integer.class),
                        row.getString("actor"),
                        Json.read(row.getString("payload"), ForgeEvent.class),
                        row.getString("traceparent")))
                .findOne();
    }

    /** Announces again the events that were announced at least this long ago. */
    public void announceOverdue(Duration age) {
        handle.select("""
                        with overdue as (update forge_events set dispatched_at = now() where dispatched_at <= now() - make_interval(secs => ?) returning id, incident)
                        select * from overdue order by id""", age.toSeconds())
                .map((row, context) -> Map.entry(row.getLong("id"), row.getString("incident")))
                .list()
                .forEach(event -> announce(event.getKey(), event.getValue()));
    }

    private void announce(long id, String incident) {
        new Outbox(handle).add(Message.ofText(Topics.FORGE_EVENTS, incident, Long.toString(id)));
    }
}
