package dev.pipewright.orchestrator.storage;

import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Transition;
import org.jdbi.v3.core.Handle;

/** Our tables, on one connection. */
public record Tables(Handle handle) {
    private static final long TRANSITIONS_LOCK = 0x70697065L;

    public Inbox inbox() {
        return new Inbox(handle);
    }

    public Outbox outbox() {
        return new Outbox(handle);
    }

    public Incidents incidents() {
        return new Incidents(handle);
    }

    public Tasks tasks() {
        return new Tasks(handle);
    }

    public ForgeEvents forgeEvents() {
        return new ForgeEvents(handle);
    }

    public Lineage lineage() {
        return new Lineage(handle);
    }

    public DeadLetters deadLetters() {
        return new DeadLetters(handle);
    }

    public Notices notices() {
        return new Notices(handle);
    }

    public PauseSwitch pauseSwitch() {
        return new PauseSwitch(handle);
    }

    public Audit audit() {
        return new Audit(handle);
    }

    /** Grouping looks at all open incidents at once, so transitions take turns. They are short. */
    public void lockTransitions() {
        handle.createQuery("select pg_advisory_xact_lock(?)")
                .bind(0, TRANSITIONS_LOCK)
                .mapToMap()
                .one();
    }

    /** A transition and the messages that it causes. */
    public void apply(Transition transition) {
        Incident incident = transition.incident();
        incidents().save(incident);
        transition
                .jobs()
                .forEach(job -> tasks().dispatch(incident.id(), incident.round().number(), job));
    }

    /** Whether every accepted event has been dealt with as far as agents can. */
    public boolean isIdle() {
        return handle.createQuery("""
                        select not (exists (select from signals where not grouped) or exists (select from tasks)
                            or exists (select from forge_events) or exists (select from incidents where news <> told) or exists (select from outbox))""").mapTo(Boolean.class).one();
    }

    /** PostgreSQL's text cannot hold NUL, which data and errors can. */
    public static String storable(String text) {
        return text.replace('\0', '\uFFFD');
    }
}
