package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.integrations.sql.syntax.Node;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A unit of time, and the legacy system's names for it. */
enum DateUnit {
    YEAR("y{1,4}|years?", 0),
    QUARTER("q|quarters?", 0),
    MONTH("mm|mon|months?", 0),
    WEEK("iw|weeks?", 604_800),
    DAY("d{1,3}|dy|j|days?", 86_400),
    HOUR("hh(12|24)?|hours?", 3600),
    MINUTE("mi|minutes?", 60),
    SECOND("ss|seconds?", 1);

    private final String names;

    /** 0 where that varies. */
    final int seconds;

    DateUnit(String names, int seconds) {
        this.names = names;
        this.seconds = seconds;
    }

    /** From a string or a bare word. */
    static Optional<DateUnit> of(Node written) {
        String name = written.is(STRING) ? written.label().toLowerCase(Locale.ROOT) : written.name();
        return Stream.of(values()).filter(unit -> name.matches(unit.names)).findFirst();
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
