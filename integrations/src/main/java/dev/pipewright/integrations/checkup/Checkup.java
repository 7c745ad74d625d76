package dev.pipewright.integrations.checkup;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/**
 * What {@code doctor} found about one connection or permission.
 *
 * @param remedy what to do about it, as a sentence; empty when all is well
 * @param outside whether it failed because something outside is down, and not because it is set up wrongly
 */
public record Checkup(String subject, State state, String detail, String remedy, boolean outside) {
    public Checkup(String subject, State state, String detail, String remedy) {
        this(subject, state, detail, remedy, false);
    }

    public enum State {
        OK,
        WARNING,
        FAILED;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static Checkup ok(String subject, String detail) {
        return new Checkup(subject, State.OK, detail, "");
    }

    public static Checkup warning(String subject, String detail, String remedy) {
        return new Checkup(subject, State.WARNING, detail, remedy);
    }

    /** A failure that no setting explains: a server that is down or out of reach. */
    public static Checkup unreachable(String subject, String detail, String remedy) {
        return new Checkup(subject, State.FAILED, detail, remedy, true);
    }

    public static Checkup failed(String subject, String detail, String remedy) {
        return new Checkup(subject, State.FAILED, detail, remedy);
    }
}
