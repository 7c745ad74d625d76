package dev.pipewright.orchestrator.storage;

import java.time.Duration;
import org.jdbi.v3.core.Handle;

/** Finds and removes the rows that are past their time. Each removal is one small batch, and gives its size. */
public record Expiry(Handle handle) {
    private static final int BATCH = 5_000;

    private static final String OVER = """
            not is_open and updated_at < now() - make_interval(secs => :age)
            and not exists (select from tasks where tasks.incident = incidents.id)
            and not exists (select from merge_requests request where request.incident = incidents.id and request.state = 'OPEN')""";

    /** All of an incident's go together, and their count stays. */
    public int removeSignals(Duration age) {
        return handle.createUpdate("""
                with gone as (
                    delete from signals where incident in (
                        select id from incidents where %s and exists (select from signals kept where kept.incident = incidents.id) limit 100)
                    returning incident, event_key, fingerprint)
                update incidents set expired_events = expired_events + counted.events
                from (select incident, count(distinct event_key) filter (where fingerprint is not null) as events from gone group by incident) counted
                where id = counted.incident""".formatted(OVER))
                .bind("age", age.toSeconds())
                .execute();
    }

    /** An event that still has a signal stays known, however old it is. */
    public int removeEventIds(Duration age) {
        return handle.execute("""
                delete from inbox where key in (
                    select key from inbox where received_at < now() - make_interval(secs => ?)
                    and not exists (select from signals where event_key = key) limit ?)""", age.toSeconds(), BATCH);
    }

    public int removeDeadLetters(Duration age) {
        return handle.execute(
                "delete from dead_letters where id in (select id from dead_letters where at < now() - make_interval(secs => ?) limit ?)",
                age.toSeconds(),
                BATCH);
    }

    /** Whether this incident or lesson is ours, and has been over for this long. A migration looks after its own branches. */
    public boolean isOver(String id, Duration age) {
        return handle.createQuery(
                        "select exists (select from incidents where id = :id and kind in ('incident', 'lesson') and "
                                + OVER + ")")
                .bind("id", id)
                .bind("age", age.toSeconds())
                .mapTo(Boolean.class)
                .one();
    }
}
