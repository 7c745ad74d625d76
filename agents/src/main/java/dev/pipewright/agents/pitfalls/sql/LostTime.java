package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.SYSDATE_TIME;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import java.util.List;
import java.util.stream.Stream;

/** A legacy date has a time of day. */
final class LostTime implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        String now = code.onSpark() ? "current_timestamp()" : "localtimestamp";
        Stream<Suspect> today = code.nodes()
                .filter(node -> node.is(COLUMN, "current_date") || node.is(CALL, "current_date", "today", "curdate"))
                .map(date -> code.suspect(
                        SYSDATE_TIME,
                        date,
                        "SYSDATE had a time of day, and this has none.",
                        code.pen().rewrite("Use the current time, not only the date", date, now)));
        Stream<Suspect> legacy = code.nodes()
                .filter(node -> node.is(COLUMN, "sysdate", "systimestamp", "sessstarttime")
                        || node.is(CALL, "sysdate", "systimestamp"))
                .filter(date -> code.scope()
                        .tableOf(date)
                        .flatMap(table -> code.scope().field(table, date.name()))
                        .isEmpty())
                .map(date -> code.failing(
                        SYSDATE_TIME,
                        date,
                        "The engine has no " + date.headText() + ".",
                        List.of(code.pen().rewrite("Use the current time", date, now))));
        Stream<Suspect> cut = code.nodes()
                .filter(node -> (node.is(CAST) && Type.named(node.label()) == Type.DATE)
                        || (node.is(CALL, "to_date", "date") && node.arguments().size() == 1))
                .filter(cast -> code.expectedType(cast) == Type.TIMESTAMP && code.typeOf(cast.child(0)) != Type.DATE)
                .map(cast -> code.suspect(
                        SYSDATE_TIME,
                        cast,
                        "This drops the time of day, which a legacy date keeps.",
                        code.pen()
                                .rewrite(
                                        "Keep the time of day",
                                        cast,
                                        code.typeOf(cast.child(0)) == Type.TIMESTAMP ? "$1" : "cast($1 as timestamp)",
                                        cast.child(0))));
        return Stream.of(today, legacy, cut).flatMap(found -> found);
    }
}
