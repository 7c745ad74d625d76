package dev.pipewright.agents.pitfalls.python;

import java.util.Locale;
import java.util.regex.Pattern;

/** As much of a value's type as the rules tell apart. */
enum Type {
    TIMESTAMP("timestamp|datetime|date/time"),
    DATE("date"),
    TEXT("n?string|n?varchar|n?char|text"),
    WHOLE("u?(tiny|small|big|huge)?int(?!erval)|long|short|byte|(decimal|numeric)\\w*\\(\\s*\\d+\\s*(,\\s*0\\s*)?\\)"),
    FRACTION("decimal|numeric|double|float|real"),
    BOOLEAN("bool"),
    UNKNOWN("");

    private final Pattern spelling;

    Type(String spelling) {
        this.spelling = Pattern.compile(spelling);
    }

    /** As DuckDB, Spark or PowerCenter spells it. */
    static Type named(String name) {
        String lower = name.strip().toLowerCase(Locale.ROOT);
        for (Type type : values()) {
            if (type.spelling.matcher(lower).lookingAt()) {
                return type;
            }
        }
        return UNKNOWN;
    }

    boolean isTime() {
        return this == DATE || this == TIMESTAMP;
    }

    boolean isNumber() {
        return this == WHOLE || this == FRACTION;
    }

    boolean mayBe(Type other) {
        return this == other || this == UNKNOWN;
    }
}
