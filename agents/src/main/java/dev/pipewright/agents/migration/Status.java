package dev.pipewright.agents.migration;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** Where a script of a migration stands. */
public enum Status {
    WAITING,
    RUNNING,
    MATCHES,
    FIXED,
    ESCALATED,
    BLOCKED;

    /** Whether its output is known to be the legacy system's, so that its readers can be judged. */
    public boolean isValidated() {
        return this == MATCHES || this == FIXED;
    }

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
