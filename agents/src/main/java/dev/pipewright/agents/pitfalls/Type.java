package dev.pipewright.agents.pitfalls;

import java.util.regex.Pattern;
import java.util.stream.Stream;

/** As much of a value's type as the rules need. */
public enum Type {
    TEXT("(n?var)?char.*|character.*|text|string|bpchar"),
    INTEGER(
            "u?(tiny|small|big|huge)?int(eger|\\d+)?|long|short|byte|(decimal|numeric|number) ?\\( ?\\d+ ?(, ?0 ?)?\\)"),
    DECIMAL("(decimal|numeric|number).*"),
    FLOAT("double.*|float.*|real"),
    DATE("date"),
    TIMESTAMP("timestamp.*|datetime"),
    BOOLEAN("bool(ean)?"),
    LIST("list|array.*"),
    /** Known, and none of these. */
    OTHER(".+"),
    UNKNOWN("");

    private final Pattern names;

    Type(String names) {
        this.names = Pattern.compile(names, Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
    }

    /** As DuckDB, PostgreSQL or Spark spells it. */
    public static Type named(String name) {
        return name.endsWith("]")
                ? LIST
                : Stream.of(values())
                        .filter(type -> type.names.matcher(name.strip()).matches())
                        .findFirst()
                        .orElse(UNKNOWN);
    }

    public boolean isNumber() {
        return this == INTEGER || this == DECIMAL || this == FLOAT;
    }

    public boolean isTime() {
        return this == DATE || this == TIMESTAMP;
    }

    public boolean mayHaveFraction() {
        return this == DECIMAL || this == FLOAT || this == UNKNOWN;
    }

    public boolean mayBeText() {
        return this == TEXT || this == UNKNOWN;
    }
}
