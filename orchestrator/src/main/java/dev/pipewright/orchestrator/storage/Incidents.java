package dev.pipewright.orchestrator.storage;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.Digest;
import dev.pipewright.events.Event;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.storage.Notices.Notice;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The incidents' states. Lessons, migrations and the cases of their scripts are kept here too, and only {@link #find}, {@link #stored} and {@link #lessons} give them. */
public record Incidents(Handle handle) {
    private static final int ID_LENGTH = 8;
    private static final String STORED = """
            select seq, state, created_at, previous, notice, expired_events + (select count(distinct event_key) from signals where incident = incidents.id and fingerprint is not null) as events
            from incidents where stage <> 'absorbed'\s""";

    /**
     * An incident with what the database knows beside its state.
     *
     * @param seq orders incidents by age
     * @param events counts the distinct events received
     * @param previous the last closed incident about the same node; for a lesson, the incident that it was learned from
     */
    public record Stored(
            Incident incident,
            long seq,
            Instant createdAt,
            long events,
            @Nullable String previous,
            @Nullable Notice notice) {}

    /** While there is nothing to tell, {@code news} equals {@code told}, so that the same result reached again is no news. */
    void save(Incident incident) {
        handle.createUpdate("""
                insert into incidents (id, kind, project, stage, is_open, state, mentions, news)
                values (:id, :kind, :project, :stage, :open, :state, cast(:mentions as integer[]), coalesce(:news, ''))
                on conflict (id) do update
                set stage = excluded.stage, is_open = excluded.is_open, state = excluded.state, mentions = excluded.mentions,
                    news = coalesce(:news, incidents.told), escalation = coalesce(:escalation, incidents.escalation), updated_at = now()""")
                .bind("kind", Incident.kindOf(incident.id()))
                .bind("escalation", isLeftToItsOwner(incident) ? Json.write(incident.round()) : null)
                .bind("id", incident.id())
                .bind("project", incident.project())
                .bind("stage", incident.stage().label())
                .bind("open", incident.stage().isOpen())
                .bind("state", Json.write(incident))
                .bindByType("mentions", Mentions.of(incident), int[].class)
                .bind("news", incident.news().orElse(null))
                .execute();
    }

    private static boolean isLeftToItsOwner(Incident incident) {
        return incident.stage().awaitsItsOwner()
                && incident.cause().reproduced()
                && !incident.round().issues().isEmpty();
    }

    /** The last round that left a reproduced fault with its owner. */
    public Optional<Incident.Round> escalation(String id) {
        return handle.select("select escalation from incidents where id = ? and escalation is not null", id)
                .mapTo(String.class)
                .map(round -> Json.read(round, Incident.Round.class))
                .findOne();
    }

    /** Also links a case to its migration. */
    public void linkLesson(Incident lesson, Incident learnedFrom) {
        handle.execute("update incidents set previous = ? where id = ?", learnedFrom.id(), lesson.id());
    }

    /** The same seed gives the same id, and with it the same branches, even in another data folder. */
    public String newId(String seed) {
        String digest = Digest.of(seed);
        while (find(digest.substring(0, ID_LENGTH)).isPresent()) {
            digest = Digest.of(digest);
        }
        return digest.substring(0, ID_LENGTH);
    }

    public void linkToPrevious(Incident incident, Place place) {
        handle.execute("""
                update incidents set previous = coalesce((
                    select earlier.id from signals join incidents earlier on earlier.id = signals.incident
                    where signals.place = ? and not earlier.is_open order by signals.id desc limit 1), previous)
                where id = ?""", Inbox.key(place), incident.id());
    }

    public long openedInTheLastHour(String project) {
        return handle.select(
                        "select count(*) from incidents where kind = 'incident' and project = ? and created_at > now() - interval '1 hour' and stage not in ('absorbed', 'overflow')",
                        project)
                .mapTo(Long.class)
                .one();
    }

    /** If this very transaction gave an incident its first request: its project, and how long that took. */
    public Optional<Map.Entry<String, Duration>> justOffered(String id) {
        return handle.select(
                        "select project, (extract(epoch from offered_at - created_at) * 1000)::bigint as millis from incidents where id = ? and kind = 'incident' and offered_at = now()",
                        id)
                .map((row, context) -> Map.entry(row.getString("project"), Duration.ofMillis(row.getLong("millis"))))
                .findOne();
    }

    /** False for what is no incident, and for an outcome that it was last counted with. */
    public boolean markCounted(String id, String outcome) {
        return handle.execute(
                        "update incidents set counted_outcome = ? where id = ? and kind = 'incident' and counted_outcome is distinct from ?",
                        outcome,
                        id,
                        outcome)
                == 1;
    }

    public Optional<Incident> find(String id) {
        return states("id = ?", Tables.storable(id)).stream().findFirst();
    }

    /** Oldest first. */
    public List<Incident> open() {
        return states("is_open and kind = 'incident'");
    }

    /** The summaries, every open incident that has one of these {@link Incident#places}, and perhaps others; oldest first. */
    public List<Incident> openAround(Collection<Place> places) {
        return mentioning(Mentions.ofPlaces(places));
    }

    /** The open incidents that have one of these {@link Incident#causes}, oldest first. */
    public List<Incident> openWithAnyOf(Set<String> causes) {
        return mentioning(Mentions.ofCauses(causes)).stream()
                .filter(incident -> !Collections.disjoint(causes, incident.causes()))
                .toList();
    }

    private List<Incident> mentioning(int[] hashes) {
        // Written so, the wanted hashes go in a hash table once, whatever the statistics say.
        return states(
                "is_open and kind = 'incident' and (select bool_or(one in (select unnest(cast(? as integer[])))) from unnest(mentions) one) is not false",
                (Object) hashes);
    }

    /** How many of a project's incidents are open at such a stage. */
    public long countOpen(String project, Predicate<Stage> stages) {
        return handle.createQuery(
                        "select count(*) from incidents where is_open and kind = 'incident' and project = :project and stage = any(:stages)")
                .bind("project", project)
                .bindArray(
                        "stages",
                        String.class,
                        Stream.of(Stage.values())
                                .filter(stages)
                                .map(Stage::label)
                                .toList())
                .mapTo(Long.class)
                .one();
    }

    /** The open incidents at a stage, oldest first. */
    public List<Incident> at(Stage stage) {
        return states("is_open and kind = 'incident' and stage = ?", stage.label());
    }

    /** The projects that have an open incident at a stage. */
    public List<String> projectsAt(Stage stage) {
        return handle.select(
                        "select distinct project from incidents where is_open and kind = 'incident' and stage = ?",
                        stage.label())
                .mapTo(String.class)
                .list();
    }

    public Optional<Incident> oldestAt(Stage stage, String project) {
        return states(
                        "seq = (select min(seq) from incidents where is_open and kind = 'incident' and stage = ? and project = ?)",
                        stage.label(),
                        project)
                .stream()
                .findFirst();
    }

    public Optional<Stored> stored(String id) {
        return stored("and id = ?", Tables.storable(id)).stream().findFirst();
    }

    /** Newest first. */
    public List<Stored> page(long beforeSeq, int limit) {
        return stored("and kind = 'incident' and seq < ? order by seq desc limit ?", beforeSeq, limit);
    }

    /** The lessons that have been proposed, newest first. */
    public List<Stored> lessons(long beforeSeq, int limit) {
        return stored(
                "and kind = 'lesson' and stage <> 'testing' and seq < ? order by seq desc limit ?", beforeSeq, limit);
    }

    /** The incidents that these events led to, and any opened or joined after signal {@code afterSignal}; oldest first. */
    public List<Stored> ofEvents(List<Event> events, long afterSignal) {
        String keys = events.stream().map(Inbox::key).collect(joining(","));
        return stored(
                "and id in (select incident from signals where event_key = any(string_to_array(?, ',')) or signals.id > ?) order by seq",
                keys,
                afterSignal);
    }

    private List<Incident> states(String condition, Object... arguments) {
        return handle.select("select state from incidents where " + condition + " order by seq", arguments)
                .mapTo(String.class)
                .map(state -> Json.read(state, Incident.class))
                .list();
    }

    private List<Stored> stored(String condition, Object... arguments) {
        return handle.select(STORED + condition, arguments)
                .map((row, context) -> new Stored(
                        Json.read(row.getString("state"), Incident.class),
                        row.getLong("seq"),
                        row.getTimestamp("created_at").toInstant(),
                        row.getLong("events"),
                        row.getString("previous"),
                        Optional.ofNullable(row.getString("notice"))
                                .map(notice -> Json.read(notice, Notices.Notice.class))
                                .orElse(null)))
                .list();
    }
}
