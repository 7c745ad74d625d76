package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.INTEGER_ROUNDING;
import static dev.pipewright.agents.pitfalls.MigrationIssue.ROUNDING_MODE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A legacy port or column rounds what it is given to its own scale, which a converter does not write out. */
final class MissingRounding implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(ITEM)
                .map(item -> item.child(0).bare())
                .filter(value -> code.expectedType(value).isNumber()
                        && code.typeOf(value).mayHaveFraction())
                .filter(value -> isComputed(value)
                        || (value.is(COLUMN)
                                && code.expectedType(value) != Type.FLOAT
                                && code.scope().itemBehind(value).isEmpty()))
                .map(value -> code.suspect(
                        code.expectedType(value) == Type.INTEGER ? INTEGER_ROUNDING : ROUNDING_MODE,
                        value,
                        "Nothing rounds this, where the legacy port had a fixed scale.",
                        changes(code, value)));
    }

    private static boolean isComputed(Node value) {
        return (value.is(OPERATION, "*", "/", "+", "-") && !Rounder.isRounding(value.child(0)))
                || (value.is(CALL, "avg", "sum") && !Rounder.isRounding(value.child(0)))
                || Typing.outcomes(value).stream().map(Node::bare).anyMatch(MissingRounding::isComputed);
    }

    private static List<Change> changes(SqlCode code, Node value) {
        Rounder rounder = new Rounder(code, value);
        String likeliest = rounder.scales().get(0);
        List<Change> changes = new ArrayList<>(rounder.halfUp(value, likeliest));
        changes.add(rounder.towardsZero(value, likeliest));
        if (value.is(CALL, "sum", "avg")) {
            new Rounder(code, value.child(0))
                    .halfUp(value.child(0), likeliest)
                    .forEach(change -> changes.add(RoundingFunction.ofEachRow(change)));
        }
        if (code.expectedType(value) != Type.INTEGER) {
            rounder.scales().stream().skip(1).forEach(scale -> changes.add(rounder.plainlyHalfUp(value, scale)));
        }
        return changes;
    }
}
