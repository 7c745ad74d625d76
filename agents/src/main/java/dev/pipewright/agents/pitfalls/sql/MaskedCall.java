package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.DateMask;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.Set;
import java.util.stream.Stream;

/** A call that reads or writes a date by a mask. */
record MaskedCall(SqlCode code, Node call, Node value, Node mask) {
    private static final Set<String> PARSERS = Set.of(
            "strptime",
            "try_strptime",
            "to_date",
            "try_to_date",
            "to_timestamp",
            "try_to_timestamp",
            "unix_timestamp",
            "to_unix_timestamp");
    private static final Set<String> WRITERS = Set.of("strftime", "to_char", "date_format", "from_unixtime");

    static Stream<MaskedCall> all(SqlCode code) {
        return code.calls(2, 2)
                .filter(call -> PARSERS.contains(call.name()) || WRITERS.contains(call.name()))
                .flatMap(call -> {
                    int maskAt = call.child(1).is(STRING) ? 1 : 0;
                    boolean masked = call.child(maskAt).is(STRING)
                            && (maskAt == 1 || call.is(CALL, "strftime"))
                            && !(call.is(CALL, "to_char")
                                    && code.typeOf(call.child(0)).isNumber());
                    return masked
                            ? Stream.of(new MaskedCall(code, call, call.child(1 - maskAt), call.child(maskAt)))
                            : Stream.empty();
                });
    }

    String written() {
        return code.onSpark() ? mask.label().replace("\\'", "'") : mask.label();
    }

    boolean parses() {
        return PARSERS.contains(call.name());
    }

    /** Whether the engine lacks the function. */
    boolean isForeign() {
        return call.name().matches("(try_)?str[pf]time") != code.onDuckDb()
                || (!code.onSpark() && call.is(CALL, "date_format"));
    }

    boolean losesTime(DateMask meant) {
        return call.name().endsWith("to_date") && meant.hasTime() && code.expectedType(call) != Type.DATE;
    }

    /** For the value {@code $1} and the mask {@code $2}. */
    String template(DateMask meant) {
        if (!isForeign() && !losesTime(meant)) {
            return call.name() + (call.child(0) == value ? "($1, $2)" : "($2, $1)");
        }
        if (!parses()) {
            return writing(code);
        }
        boolean asDate = call.name().endsWith("to_date")
                && !call.parent().is(CAST)
                && (code.expectedType(call) == Type.DATE
                        || (!meant.hasTime() && code.expectedType(call) != Type.TIMESTAMP));
        String parsed =
                parsing(code, call.name().startsWith("try_"), code.typeOf(value).isNumber());
        return asDate ? "cast(" + parsed + " as date)" : parsed;
    }

    static String writing(SqlCode code) {
        return code.byEngine("date_format", "strftime", "to_char") + "($1, $2)";
    }

    static String parsing(SqlCode code, boolean lenient, boolean ofNumber) {
        String text = ofNumber ? "cast($1 as " + code.textType() + ")" : "$1";
        String prefix = lenient ? "try_" : "";
        return code.byEngine(
                prefix + "to_timestamp(" + text + ", $2)",
                prefix + "strptime(" + text + ", $2)",
                "cast(to_timestamp(" + text + ", $2) as timestamp)");
    }
}
