package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.IIF_DEFAULT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CASE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.Stream;

/** IIF without a third argument gives 0 for a number and '' for text. Converted, it gives NULL. */
final class MissingDefault implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return Stream.concat(code.nodes(CASE), code.calls(2, 3, "if")).flatMap(choice -> {
            List<Node> outcomes = Typing.outcomes(choice);
            Node last = choice.child(choice.children().size() - 1);
            boolean hasElse = last.is(BRANCH, "else") || (choice.is(CALL) && outcomes.size() == 2);
            if (outcomes.isEmpty()
                    || (hasElse && !outcomes.get(outcomes.size() - 1).is(CONSTANT, "null"))) {
                return Stream.empty();
            }
            List<Change> changes = defaults(code, choice).stream()
                    .map(value -> code.pen()
                            .change(
                                    "Give " + value + " where no condition holds",
                                    choice,
                                    List.of(
                                            hasElse
                                                    ? new Edit(
                                                            outcomes.get(outcomes.size() - 1)
                                                                    .span(),
                                                            value)
                                                    : code.pen()
                                                            .insert(
                                                                    last.span().end(),
                                                                    choice.is(CALL) ? ", $1" : "$2else $1",
                                                                    value,
                                                                    spaceBefore(code, last)))))
                    .toList();
            return changes.isEmpty()
                    ? Stream.empty()
                    : Stream.of(code.suspect(
                            IIF_DEFAULT,
                            choice,
                            "This gives NULL where no condition holds; a two-argument IIF gave 0 or ''.",
                            changes));
        });
    }

    /** None for a date. */
    static List<String> defaults(SqlCode code, Node choice) {
        Type type = code.typeOf(choice) == Type.UNKNOWN ? code.expectedType(choice) : code.typeOf(choice);
        return type.isNumber()
                ? List.of("0")
                : type == Type.TEXT
                        ? List.of("''")
                        : type == Type.BOOLEAN
                                ? List.of("false")
                                : type == Type.UNKNOWN ? List.of("0", "''") : List.of();
    }

    /** A line of its own if the last branch has one, and no comment follows that. */
    private static String spaceBefore(SqlCode code, Node branch) {
        String sql = code.root().text();
        String before = sql.substring(0, branch.span().start());
        String space = before.substring(before.stripTrailing().length());
        boolean commented = sql.substring(branch.span().end()).stripLeading().startsWith("--");
        return space.contains("\n") && !commented ? space : " ";
    }
}
