package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.sql.Span;

/**
 * A part of a script: a transformation of the legacy mapping where markers say so, else a cell or a statement.
 *
 * @param type in lower case, as the known issues name it: {@code source}, {@code expression}, {@code lookup} and so on
 */
public record Component(String name, String type, Span span) {}
