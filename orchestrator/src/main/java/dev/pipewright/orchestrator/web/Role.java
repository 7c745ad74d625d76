package dev.pipewright.orchestrator.web;

import java.util.Locale;

/** What a caller may do. Each role includes those before it. */
public enum Role {
    VIEWER,
    SENDER,
    APPROVER;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean includes(Role other) {
        return compareTo(other) >= 0;
    }
}
