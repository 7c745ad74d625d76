package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.INTEGER_ROUNDING;
import static dev.pipewright.agents.pitfalls.MigrationIssue.ROUNDING_MODE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The legacy ROUND takes halves away from zero, in decimal arithmetic, and its TRUNC cuts towards zero. */
final class RoundingFunction implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> calls = code.calls(1, 2)
                .filter(Rounder::isRounding)
                .filter(call ->
                        !code.typeOf(call.child(0)).isTime() && !call.child(1).is(STRING))
                .filter(call -> !isTruncation(call))
                .map(call -> suspect(code, call));
        Stream<Suspect> casts = code.nodes(CAST)
                .filter(cast -> Type.named(cast.label()) == Type.DECIMAL
                        && code.typeOf(cast.child(0)).mayHaveFraction())
                .filter(cast -> !Rounder.isRounding(cast.child(0).bare()) && !Rounder.isRounding(cast.parent()))
                .flatMap(cast -> Rounder.scaleOf(cast.label()).map(scale -> ofCast(code, cast, scale)).stream());
        Stream<Suspect> remainders = code.nodes(OPERATION, "-")
                .filter(cut -> cut.child(1).bare().is(OPERATION, "%")
                        && cut.child(1).bare().child(1).is(NUMBER, "1")
                        && cut.child(1).bare().child(0).readsLike(cut.child(0)))
                .map(cut -> code.suspect(
                        ROUNDING_MODE,
                        cut,
                        "This cuts the fraction off, where the legacy system may have rounded.",
                        new Rounder(code, cut).halfUp(cut.child(0).bare(), "0")));
        return Stream.of(calls, casts, remainders).flatMap(found -> found);
    }

    /** Spark truncates with a CASE that chooses between ceil and floor. */
    private static boolean isTruncation(Node call) {
        return call.parent().is(BRANCH)
                && Typing.outcomes(call.parent().parent()).stream()
                        .map(Node::name)
                        .toList()
                        .equals(List.of("ceil", "floor"));
    }

    /** Adding a half before cutting rounds negative numbers the wrong way. */
    static Node withoutHalf(Node number) {
        return number.is(OPERATION, "+") && number.child(1).is(NUMBER, "0.5", ".5") ? number.child(0) : number;
    }

    private static Suspect suspect(SqlCode code, Node call) {
        Node place = call;
        Node number = call.child(0);
        String scale = call.child(1).exists() ? call.child(1).text() : "0";
        Node scaled = withoutHalf(number.bare()).bare();
        Node division = call.parent();
        if (scale.equals("0")
                && division.is(OPERATION, "/")
                && division.child(0) == call
                && scaled.is(OPERATION, "*")
                && zeros(scaled.child(1)) > 0
                && zeros(scaled.child(1)) == zeros(division.child(1))) {
            place = division;
            number = scaled.child(0);
            scale = String.valueOf(zeros(division.child(1)));
        }
        boolean whole =
                scale.equals("0") && Rounder.isIntegerCast(call.enclosed().parent());
        if (code.onSpark() && call.is(CALL, "trunc")) {
            return code.failing(
                    ROUNDING_MODE,
                    call,
                    "Spark's trunc is for dates, not numbers.",
                    List.of(new Rounder(code, place).towardsZero(number, scale)));
        }
        String why = call.is(CALL, "round")
                ? "The legacy system rounded decimals, not doubles, and may have kept other digits."
                : call.name() + " does not round half away from zero, as the legacy system did.";
        return code.suspect(
                whole ? INTEGER_ROUNDING : ROUNDING_MODE,
                call,
                why,
                changes(new Rounder(code, place), call, number, scale, whole));
    }

    private static List<Change> changes(Rounder rounder, Node call, Node number, String scale, boolean whole) {
        SqlCode code = rounder.code();
        List<Change> changes =
                new ArrayList<>(rounder.halfUp(call.is(CALL, "round") ? number : withoutHalf(number.bare()), scale));
        if (!call.is(CALL, "trunc")) {
            changes.add(rounder.towardsZero(number, scale));
        }
        if (!whole) {
            rounder.scales().stream()
                    .filter(other -> !other.equals(scale))
                    .forEach(other -> changes.add(rounder.plainlyHalfUp(number, other)));
        }
        if (call.parent().is(CALL, "sum", "avg")
                && Grouping.isAggregate(call.parent())
                && call.parent().children().size() == 1
                && call.parent().label().isEmpty()) {
            changes.add(code.pen()
                    .rewrite(
                            "Round after aggregating",
                            call.parent(),
                            "round($1($2), $3)",
                            call.parent().headText(),
                            number,
                            scale));
        }
        if (number.is(CALL, "sum", "avg") && !Rounder.isRounding(number.child(0))) {
            changes.addAll(new Rounder(code, number.child(0))
                    .halfUp(number.child(0), scale).stream()
                            .map(RoundingFunction::ofEachRow)
                            .toList());
        }
        if (call.is(CALL, "round") && (code.onSpark() || code.onDuckDb())) {
            changes.add(Pen.guess(code.pen()
                    .rewrite(
                            "Round half to even",
                            rounder.place(),
                            code.onSpark() ? "bround($1, $2)" : "round_even($1, $2)",
                            number,
                            scale)));
        }
        return changes;
    }

    static Change ofEachRow(Change change) {
        return new Change(change.description() + ", before aggregating", change.edits(), change.certain());
    }

    private static Suspect ofCast(SqlCode code, Node cast, String scale) {
        Node number = cast.child(0).bare();
        Rounder rounder = new Rounder(code, cast.child(0));
        List<Change> changes =
                new ArrayList<>(rounder.inDecimal(number, scale).stream().toList());
        changes.add(rounder.towardsZero(number, scale));
        for (String other : rounder.scales()) {
            if (Integer.parseInt(other) < Integer.parseInt(scale)) {
                changes.add(rounder.plainlyHalfUp(number, other));
            } else if (!other.equals(scale)) {
                changes.add(code.pen()
                        .change(
                                "Keep " + other + " digits",
                                cast,
                                code.pen().edits(cast.head(), "decimal(38, $1)", other)));
            }
        }
        return code.suspect(
                ROUNDING_MODE,
                cast,
                "This cast rounds, perhaps a double, or to other digits than the legacy system kept.",
                changes);
    }

    /** Of a power of ten; else 0. */
    private static int zeros(Node number) {
        return number.is(NUMBER) && number.name().matches("10+(\\.0*)?")
                ? number.name().replaceFirst("\\..*", "").length() - 1
                : 0;
    }
}
