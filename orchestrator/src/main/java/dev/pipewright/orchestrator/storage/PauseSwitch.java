package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.text.Words;
import java.time.Instant;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** While it is on, no worker on any node takes a task. Events are still accepted and grouped, and people still decide. */
public record PauseSwitch(Handle handle) {
    static final String IS_OFF = "not exists (select from pause)";

    private static final int MAX_REASON = 300;

    /** All but {@code paused} are null while it is off. */
    public record State(
            boolean paused,
            @Nullable String by,
            @Nullable String reason,
            @Nullable Instant since) {
        public static final State OFF = new State(false, null, null, null);

        public String describe() {
            return paused ? "Agents were paused by " + by + because(String.valueOf(reason)) : "Agents are not paused.";
        }
    }

    /** False in the database of a release that had none. */
    public boolean exists() {
        return handle.select("select to_regclass('pause') is not null")
                .mapTo(Boolean.class)
                .one();
    }

    public State state() {
        return handle.select("select * from pause")
                .map((row, context) -> new State(
                        true,
                        row.getString("person"),
                        row.getString("reason"),
                        row.getTimestamp("since").toInstant()))
                .findOne()
                .orElse(State.OFF);
    }

    /** A second pause leaves the first as it is. */
    public State pause(String person, String reason) {
        String why = Tables.storable(Words.shorten(Words.oneLine(Secrets.redact(reason)), MAX_REASON));
        if (handle.execute(
                        "insert into pause (person, reason) values (?, ?) on conflict do nothing",
                        Tables.storable(person),
                        why)
                == 1) {
            new Audit(handle).record(null, person, "Paused the agents" + because(why));
        }
        return state();
    }

    public State resume(String person) {
        if (handle.execute("delete from pause") == 1) {
            new Audit(handle).record(null, person, "Resumed the agents.");
        }
        return State.OFF;
    }

    private static String because(String reason) {
        return reason.isEmpty() ? "." : ": " + reason.replaceFirst("(?<![.!?…])$", ".");
    }
}
