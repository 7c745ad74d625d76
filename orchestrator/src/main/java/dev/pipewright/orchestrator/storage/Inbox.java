package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.Digest;
import dev.pipewright.events.Event;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Signals;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The events that were accepted, and their signals. */
public record Inbox(Handle handle) {
    private static final int SIGNALS_PER_TASK = 100;
    private static final int EVENTS_PER_STATEMENT = 1_000;
    private static final int WAITING_BYTES = 8 << 20;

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

    /** The incident that a complaint was put in. */
    public record Assignment(long signal, String incident, Signals.Complaint complaint) {}

    public static String key(Event event) {
        return Digest.of(event.source() + "\0" + event.id());
    }

    static String key(Place place) {
        return Digest.of(place.project() + "\0" + place.node()).substring(0, 32);
    }

    /** Whether the event is new. */
    public boolean accept(Event event) {
        return acceptAll(List.of(event)) == 1;
    }

    /** Gives how many of the events are new. Their signals keep this order. */
    public int acceptAll(List<Event> events) {
        int accepted = 0;
        for (int from = 0; from < events.size(); from += EVENTS_PER_STATEMENT) {
            accepted += insert(events.subList(from, Math.min(events.size(), from + EVENTS_PER_STATEMENT)));
        }
        return accepted;
    }

    private int insert(List<Event> events) {
        Map<String, Event> fresh = new LinkedHashMap<>();
        events.forEach(event -> fresh.putIfAbsent(key(event), event));
        // In the order of their keys, or two deliveries of the same events could each wait for the other.
        Set<String> inserted = handle.createQuery("""
                        insert into inbox (key, source, event_id, traceparent)
                        select * from unnest(:keys, :sources, :ids, :traces) order by 1 on conflict do nothing returning key""")
                .bindArray("keys", String.class, fresh.keySet())
                .bindArray("sources", String.class, column(fresh.values(), event -> Tables.storable(event.source())))
                .bindArray("ids", String.class, column(fresh.values(), event -> Tables.storable(event.id())))
                .bindArray("traces", String.class, column(fresh.values(), Event::traceparent))
                .mapTo(String.class)
                .set();
        fresh.keySet().retainAll(inserted);
        List<String> keys = new ArrayList<>();
        List<String> payloads = new ArrayList<>();
        fresh.forEach((key, event) -> event.signals().forEach(signal -> {
            keys.add(key);
            payloads.add(Json.write(signal));
        }));
        if (!keys.isEmpty()) {
            handle.createUpdate("insert into signals (event_key, payload) select * from unnest(:keys, :payloads)")
                    .bindArray("keys", String.class, keys)
                    .bindArray("payloads", String.class, payloads)
                    .execute();
        }
        return fresh.size();
    }

    private static <T> List<@Nullable String> column(Collection<T> rows, Function<T, @Nullable String> value) {
        List<@Nullable String> values = new ArrayList<>();
        rows.forEach(row -> values.add(value.apply(row)));
        return values;
    }

    public void add(String eventKey, Signal signal) {
        handle.execute("insert into signals (event_key, payload) values (?, ?)", eventKey, Json.write(signal));
    }

    public long lastSignal() {
        return handle.select("select coalesce(max(id), 0) from signals")
                .mapTo(Long.class)
                .one();
    }

    public boolean hasWaiting() {
        return handle.select("select min(id) is not null from signals where not grouped")
                .mapTo(Boolean.class)
                .one();
    }

    /** The oldest signals; fewer than {@code limit} where they are large. */
    public List<Waiting> waiting(int limit) {
        return waitingAmong("""
                select * from (
                    select *, sum(octet_length(payload)) over (order by id) - octet_length(payload) as bytes_before
                    from (select id, event_key, payload from signals where not grouped order by id limit ?) oldest) counted
                where bytes_before < ?""", limit, WAITING_BYTES);
    }

    /** The signals of the same event that wait behind this one. */
    public List<Waiting> restOfEvent(Waiting signal) {
        // The offset keeps the planner to the index of events.
        return waitingAmong(
                "select * from (select * from signals where event_key = ? offset 0) own where not grouped and id > ?",
                signal.eventKey(),
                signal.id());
    }

    private List<Waiting> waitingAmong(String signals, Object... arguments) {
        // A storm outruns the statistics, and with a plain join the planner may then read the whole inbox.
        return handle.select("""
                        select id, event_key, source, traceparent, payload
                        from (%s) chosen, lateral (select source, traceparent from inbox where key = event_key limit 1) event
                        order by id""".formatted(signals), arguments)
                .map((row, context) -> new Waiting(
                        row.getLong("id"),
                        row.getString("event_key"),
                        row.getString("source"),
                        Json.read(row.getString("payload"), Signal.class),
                        row.getString("traceparent")))
                .list();
    }

    /** Those of these signals, which are in order, that no other node has grouped meanwhile. */
    public List<Waiting> stillWaiting(List<Waiting> signals) {
        if (signals.isEmpty()) {
            return signals;
        }
        Set<Long> ids = handle.select(
                        "select id from signals where not grouped and id between ? and ?",
                        signals.get(0).id(),
                        signals.get(signals.size() - 1).id())
                .mapTo(Long.class)
                .set();
        return signals.stream().filter(signal -> ids.contains(signal.id())).toList();
    }

    public void assign(long signal, String incident, Signals.Complaint complaint) {
        assignAll(List.of(new Assignment(signal, incident, complaint)));
    }

    public void assignAll(List<Assignment> all) {
        if (all.isEmpty()) {
            return;
        }
        Map<Place, String> places = new HashMap<>();
        List<Long> ids = all.stream().map(Assignment::signal).toList();
        handle.createUpdate("""
                        update signals set grouped = true, incident = put.incident, fingerprint = put.fingerprint, place = put.place, is_failure = put.is_failure
                        from unnest(:ids, :incidents, :fingerprints, :places, :failures) put (id, incident, fingerprint, place, is_failure)
                        where signals.id = put.id and signals.id between :first and :last""")
                .bindArray("ids", Long.class, ids)
                .bindArray("incidents", String.class, column(all, Assignment::incident))
                .bindArray(
                        "fingerprints",
                        String.class,
                        column(all, one -> one.complaint().fingerprint()))
                .bindArray(
                        "places",
                        String.class,
                        column(
                                all,
                                one -> places.computeIfAbsent(one.complaint().place(), Inbox::key)))
                .bindArray(
                        "failures",
                        Boolean.class,
                        all.stream().map(one -> one.complaint().isFailure()).toList())
                .bind("first", Collections.min(ids))
                .bind("last", Collections.max(ids))
                .execute();
    }

    /** A success is no complaint and is not counted, but its sender is told of the incident that it touched. */
    public void note(long signal, String incident) {
        handle.execute("update signals set grouped = true, incident = ? where id = ?", incident, signal);
    }

    /** A signal that belongs to no incident has done its work. Its event stays known. */
    public void dismiss(long signal) {
        dismissAll(List.of(signal));
    }

    public void dismissAll(List<Long> signals) {
        if (!signals.isEmpty()) {
            handle.createUpdate("delete from signals where id = any(:ids)")
                    .bindArray("ids", Long.class, signals)
                    .execute();
        }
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
