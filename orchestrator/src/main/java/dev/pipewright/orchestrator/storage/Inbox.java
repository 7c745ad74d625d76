package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.Digest;
import dev.pipewright.events.Event;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Signals;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The events that were accepted, and their signals. */
public record Inbox(Handle handle) {
    private static final int SIGNALS_PER_TASK = 100;

    /** A signal that is in no incident yet. {@code source} is its event's. */
    public record Waiting(
            long id,
            String eventKey,
            String source,
            Signal signal,
            @Nullable String traceparent) {
        public Waiting(long id, String eventKey, String source, Signal signal) {
            this(id, eventKey, source, signal, null);
        }
    }

    public static String key(Event event) {
        return Digest.of(event.source() + "\0" + event.id());
    }

    static String key(Place place) {
        return Digest.of(place.project() + "\0" + place.node()).substring(0, 32);
    }

    /** Whether the event is new. */
    public boolean accept(Event event) {
        String key = key(event);
        if (handle.execute(
                        "insert into inbox (key, source, event_id, traceparent) values (?, ?, ?, ?) on conflict do nothing",
                        key,
                        Tables.storable(event.source()),
                        Tables.storable(event.id()),
                        event.traceparent())
                == 0) {
            return false;
        }
        event.signals().forEach(signal -> add(key, signal));
        return true;
    }

    public void add(String eventKey, Signal signal) {
        handle.execute("insert into signals (event_key, payload) values (?, ?)", eventKey, Json.write(signal));
    }

    public long lastSignal() {
        return handle.select("select coalesce(max(id), 0) from signals")
                .mapTo(Long.class)
                .one();
    }

    public List<Waiting> waiting(int limit) {
        return handle.select(
                        "select id, event_key, source, traceparent, payload from signals join inbox on key = event_key where not grouped order by id limit ?",
                        limit)
                .map((row, context) -> new Waiting(
                        row.getLong("id"),
                        row.getString("event_key"),
                        row.getString("source"),
                        Json.read(row.getString("payload"), Signal.class),
                        row.getString("traceparent")))
                .list();
    }

    public void assign(long signal, String incident, Signals.Complaint complaint) {
        handle.execute(
                "update signals set grouped = true, incident = ?, fingerprint = ?, place = ?, is_failure = ? where id = ?",
                incident,
                complaint.fingerprint(),
                key(complaint.place()),
                complaint.isFailure(),
                signal);
    }

    /** A success is no complaint and is not counted, but its sender is told of the incident that it touched. */
    public void note(long signal, String incident) {
        handle.execute("update signals set grouped = true, incident = ? where id = ?", incident, signal);
    }

    /** A signal that belongs to no incident has done its work. Its event stays known. */
    public void dismiss(long signal) {
        handle.execute("delete from signals where id = ?", signal);
    }

    public void move(String fromIncident, String toIncident) {
        handle.execute("update signals set incident = ? where incident = ?", toIncident, fromIncident);
    }

    /** The latest signal of each distinct complaint; if there are very many, the root's and then the latest. */
    public List<Signal> signalsOf(Incident incident) {
        return signals(
                "id in (select max(id) from signals where incident = ? and fingerprint is not null group by fingerprint order by bool_or(place = ?) desc, 1 desc limit ?) order by id",
                incident.id(),
                key(incident.root()),
                SIGNALS_PER_TASK);
    }

    /** The root's latest failure or, if it has none, the latest of any node. */
    public Optional<Signal.PipelineFailed> latestFailure(Incident incident) {
        return signals(
                        "incident = ? and is_failure order by place = ? desc, id desc limit 1",
                        incident.id(),
                        key(incident.root()))
                .stream()
                .map(Signal.PipelineFailed.class::cast)
                .findFirst();
    }

    private List<Signal> signals(String condition, Object... arguments) {
        return handle.select("select payload from signals where " + condition, arguments)
                .mapTo(String.class)
                .map(payload -> Json.read(payload, Signal.class))
                .list();
    }
}
