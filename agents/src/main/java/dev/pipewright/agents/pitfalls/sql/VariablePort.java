package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.VARIABLE_PORT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.Stream;

/** A variable port goes from row to row, and starts at 0 or ''. */
final class VariablePort implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> frames = code.nodes(CALL, "sum", "count", "avg", "min", "max")
                .map(call -> call.clause("over"))
                .filter(over -> over.clause("order by").exists() && over.label().isEmpty())
                .map(over -> code.suspect(
                        VARIABLE_PORT,
                        over.parent(),
                        "Tied rows share this running value, where a variable port went row by row.",
                        Pen.change(
                                "Run row by row",
                                List.of(code.pen()
                                        .insert(
                                                over.clause("order by").span().end(),
                                                " rows between unbounded preceding and current row")))));
        Stream<Suspect> starts = code.calls(1, 2, "lag").flatMap(call -> {
            Type type = code.typeOf(call.child(0));
            String start = type.isNumber() ? "0" : "''";
            List<Node> arguments = call.arguments();
            return !type.isNumber() && type != Type.TEXT
                    ? Stream.empty()
                    : Stream.of(code.suspect(
                            VARIABLE_PORT,
                            call,
                            "This is NULL in the first row, where a variable port held " + start + ".",
                            Pen.change(
                                    "Start from " + start,
                                    List.of(code.pen()
                                            .insert(
                                                    arguments
                                                            .get(arguments.size() - 1)
                                                            .span()
                                                            .end(),
                                                    arguments.size() == 1 ? ", 1, $1" : ", $1",
                                                    start)))));
        });
        Stream<Suspect> unset = code.nodes(COLUMN)
                .filter(column -> column.name().matches("v_(prev|last|old|run|cum).*")
                        && code.nodes(ITEM, column.name())
                                .noneMatch(item ->
                                        item.span().end() <= column.span().start()))
                .filter(column -> code.scope().tableOf(column).isEmpty()
                        && column.within(SELECT).isPresent())
                .map(column -> code.suspect(
                        VARIABLE_PORT,
                        column,
                        "This variable port is read before it is set, so it held the value of the row before."));
        return Stream.of(frames, starts, unset).flatMap(found -> found);
    }
}
