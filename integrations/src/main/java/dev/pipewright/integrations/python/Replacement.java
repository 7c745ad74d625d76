package dev.pipewright.integrations.python;

import dev.pipewright.integrations.sql.Span;

/** New text for a span of a script. */
public record Replacement(Span span, String text) {}
