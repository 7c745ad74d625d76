package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.Event;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** How far one sender's events have got, in a service that has other work too and may never be {@link Tables#isIdle idle}. */
public record OwnWork(Handle handle) {
    /** The source of the events that tell of failed checks. */
    public static final String CHECKS = "pipewright/checks";

    /** For the events with these {@link Inbox#key keys}. */
    public boolean areGrouped(List<String> keys) {
        return noSignal(keys, "not grouped");
    }

    /** One statement, so that an incident is never seen between a task and what follows from it. */
    public boolean areSettled(List<String> keys) {
        return noSignal(keys, """
                not grouped or incident in (select incident from tasks union select incident from forge_events)
                    or exists (select from incidents where id = signals.incident and news <> told)""");
    }

    private boolean noSignal(List<String> keys, String condition) {
        return handle.createQuery(
                        "select not exists (select from signals where event_key = any(:keys) and (" + condition + "))")
                .bindArray("keys", String.class, keys)
                .mapTo(Boolean.class)
                .one();
    }

    /** The unfinished tasks that belong to no incident: recording a good run, and running the checks. */
    public List<Long> chores() {
        return handle.select("select id from tasks where incident is null")
                .mapTo(Long.class)
                .list();
    }

    /** The reports of failed checks since this signal, without their signals. */
    public List<Event> failedChecksAfter(long signal) {
        return handle.select(
                        "select distinct event_id from signals join inbox on key = event_key where id > ? and source = ?",
                        signal,
                        CHECKS)
                .mapTo(String.class)
                .map(id -> new Event(CHECKS, id, List.of()))
                .list();
    }
}
