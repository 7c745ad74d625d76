package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.INTEGER_ROUNDING;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.PARAMETER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A cast to an integer truncates in Spark. Elsewhere it rounds, but takes a double's halves to the even number. */
final class IntegerCast implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes()
                .filter(Rounder::isIntegerCast)
                .filter(cast -> !isWhole(cast.child(0).bare()))
                .filter(cast -> code.typeOf(cast.child(0)).mayHaveFraction() || code.typeOf(cast.child(0)) == Type.TEXT)
                .map(cast -> code.suspect(
                        INTEGER_ROUNDING,
                        cast,
                        code.onSpark()
                                ? "This cast truncates, where TO_INTEGER rounds half away from zero."
                                : "This cast rounds, a double to even; TO_INTEGER rounds half away from zero, or truncates if told to.",
                        changes(code, cast)));
    }

    private static boolean isWhole(Node value) {
        return !value.exists()
                || value.is(PARAMETER)
                || value.is(STRING)
                || value.is(CONSTANT)
                || (Rounder.isRounding(value) && value.arguments().size() == 1)
                || (Rounder.isRounding(value) && value.child(1).is(NUMBER, "0"));
    }

    private static List<Change> changes(SqlCode code, Node cast) {
        Node number = cast.child(0).bare();
        Rounder rounder = new Rounder(code, cast.child(0));
        List<Change> changes = new ArrayList<>();
        boolean truncates = code.onSpark() && !cast.label().matches("(decimal|numeric).*");
        if (truncates || code.typeOf(number) != Type.DECIMAL) {
            changes.addAll(rounder.halfUp(RoundingFunction.withoutHalf(number), "0"));
        }
        if (!truncates) {
            changes.add(rounder.towardsZero(number, "0"));
        }
        changes.add(Pen.guess(code.pen().rewrite("Round down", cast.child(0), "floor($1)", number)));
        if (code.expectedType(cast) == Type.DECIMAL || code.expectedType(cast) == Type.FLOAT) {
            changes.add(code.pen().rewrite("Keep the fraction", cast, "$1", number));
        }
        return changes;
    }
}
