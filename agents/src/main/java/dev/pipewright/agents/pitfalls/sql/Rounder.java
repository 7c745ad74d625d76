package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes the ways to round a number, in an engine's terms. {@code place} is the value that they replace. */
record Rounder(SqlCode code, Node place) {
    private static final List<String> USUAL_SCALES = List.of("2", "0", "1", "3", "4");

    static boolean isRounding(Node value) {
        return value.is(
                CALL, "round", "bround", "round_even", "roundbankers", "trunc", "truncate", "floor", "ceil", "ceiling");
    }

    static boolean isIntegerCast(Node value) {
        return (value.is(CAST) && Type.named(value.label()) == Type.INTEGER)
                || (value.is(CALL, "int", "bigint", "smallint")
                        && value.arguments().size() == 1);
    }

    /** The digits after the point of a type such as {@code decimal(9, 2)}. */
    static Optional<String> scaleOf(String type) {
        Matcher scale = Pattern.compile("(?i)(?:decimal|numeric)\\s*\\(\\s*\\d+\\s*,\\s*(\\d{1,2})\\s*\\)")
                .matcher(type);
        return Type.named(type) == Type.INTEGER
                ? Optional.of("0")
                : scale.matches() ? Optional.of(scale.group(1)) : Optional.empty();
    }

    /** That of the legacy column first. */
    List<String> scales() {
        return Stream.concat(
                        code.expectedColumn(place).flatMap(column -> scaleOf(column.type())).stream(),
                        USUAL_SCALES.stream())
                .distinct()
                .toList();
    }

    /** As it is, and then as a decimal if it may be a double. */
    List<Change> halfUp(Node number, String scale) {
        return Stream.concat(Stream.of(plainlyHalfUp(number, scale)), inDecimal(number, scale).stream())
                .toList();
    }

    Change plainlyHalfUp(Node number, String scale) {
        return code.pen()
                .rewrite(
                        "Round half away from zero" + digits(scale),
                        place,
                        "round(" + numeric(number) + argument(scale) + ")",
                        number,
                        scale);
    }

    /** A double holds 1.005 as a little less. Ten digits give the decimal back. */
    Optional<Change> inDecimal(Node number, String scale) {
        Type type = code.typeOf(number);
        if (type != Type.FLOAT && type != Type.UNKNOWN) {
            return Optional.empty();
        }
        String rounded = "round(cast($1 as decimal(38, 10))" + argument(scale) + ")";
        boolean staysDouble = code.expectedType(place) == Type.FLOAT
                && !place.enclosed().parent().is(CAST);
        return Optional.of(code.pen()
                .rewrite(
                        "Round as a decimal, half away from zero" + digits(scale),
                        place,
                        staysDouble
                                ? "cast(" + rounded
                                        + code.byEngine(" as double)", " as double)", " as double precision)")
                                : rounded,
                        number,
                        scale));
    }

    Change towardsZero(Node number, String scale) {
        String template = !code.onSpark()
                ? "trunc(" + numeric(number) + argument(scale) + ")"
                : scale.equals("0")
                        ? "cast($1 as bigint)"
                        : "case when @1 < 0 then ceil($1, $2) else floor($1, $2) end";
        return code.pen().rewrite("Truncate towards zero" + digits(scale), place, template, number, scale);
    }

    /** PostgreSQL rounds a double to even, and only to a whole number. */
    private String numeric(Node number) {
        Type type = code.typeOf(number);
        return type == Type.TEXT
                ? "cast($1 as decimal(38, 10))"
                : type == Type.DECIMAL ? "$1" : code.byEngine("$1", "$1", "cast($1 as numeric)");
    }

    private static String argument(String scale) {
        return scale.equals("0") ? "" : ", $2";
    }

    private static String digits(String scale) {
        return scale.equals("0") ? "" : ", to " + scale + (scale.equals("1") ? " digit" : " digits");
    }
}
