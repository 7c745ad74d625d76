package dev.pipewright.agents.migration;

import dev.pipewright.integrations.sql.Span;

/** A known issue at a place in the text that a search started from. It stays the same while changes move the code. */
record Site(String knownIssue, Span origin) {
    /** A change that rewrites the code around a place leaves only the wider span to name it by. */
    boolean mayBe(Site other) {
        return knownIssue.equals(other.knownIssue) && (origin.contains(other.origin) || other.origin.contains(origin));
    }
}
