package dev.pipewright.orchestrator.web;

/** What a caller may do. Each role includes those before it. */
public enum Role {
    VIEWER,
    SENDER,
    APPROVER;

    public boolean includes(Role other) {
        return compareTo(other) >= 0;
    }
}
