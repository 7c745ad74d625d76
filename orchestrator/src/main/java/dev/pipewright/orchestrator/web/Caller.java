package dev.pipewright.orchestrator.web;

import org.jspecify.annotations.Nullable;

/** Whoever presented a token. Only a person's own token has a {@code name}. */
public record Caller(Role role, @Nullable String name) {
    /** Decisions are never anonymous. */
    boolean needsAName() {
        return name == null && role == Role.APPROVER;
    }
}
