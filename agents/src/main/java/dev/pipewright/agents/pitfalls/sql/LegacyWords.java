package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LEGACY_FUNCTION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SET_OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Oracle's own types, keywords and pseudo-columns. */
final class LegacyWords implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        Pen pen = code.pen();
        Stream<Suspect> types = code.nodes(CAST)
                .filter(cast -> cast.label().matches("(?s)(n?varchar2|number)\\b.*"))
                .map(cast -> suspect(
                        code,
                        cast,
                        cast.headText(),
                        pen.change(
                                "Use the engine's name of the type",
                                cast,
                                List.of(new Edit(
                                        cast.head(),
                                        pen.write(
                                                cast.label().equals("number")
                                                        ? "decimal(38, 10)"
                                                        : cast.label().startsWith("number")
                                                                ? cast.label().replace("number", "decimal")
                                                                : code.textType()))))));
        Stream<Suspect> minus = code.nodes(SET_OPERATION, "minus")
                .filter(operation -> !code.onSpark())
                .map(operation -> LEGACY_FUNCTION.at(
                        operation.head(),
                        "The engine has no MINUS.",
                        Set.of(),
                        List.of(Pen.change("Write MINUS as EXCEPT", pen.edits(operation.head(), "except")))));
        Stream<Suspect> dual = code.nodes(TABLE, "dual")
                .filter(table -> table.parent().children().size() == 1
                        && table.parent().is(CLAUSE)
                        && code.scope().fields(table).isEmpty())
                .map(table -> suspect(
                        code,
                        table,
                        "DUAL",
                        Pen.change("Select without DUAL", List.of(Conditions.removing(code, table.parent())))));
        Stream<Suspect> rownum = code.nodes(COLUMN, "rownum")
                .filter(column -> code.scope()
                        .tableOf(column)
                        .flatMap(table -> code.scope().field(table, "rownum"))
                        .isEmpty())
                .map(column ->
                        code.suspect(LEGACY_FUNCTION, column, "The engine has no ROWNUM.", limited(code, column)));
        return Stream.of(types, minus, dual, rownum).flatMap(found -> found);
    }

    private static List<Change> limited(SqlCode code, Node rownum) {
        Node test = rownum.parent();
        Optional<Node> where = rownum.within(CLAUSE, "where")
                .filter(clause ->
                        clause.parent().is(SELECT) && Conditions.of(clause).contains(test));
        if (where.isEmpty()
                || !test.is(OPERATION, "<=", "<", "=")
                || !test.child(1).text().matches("[1-9]\\d{0,8}")) {
            return List.of();
        }
        List<Edit> edits = new ArrayList<>(Conditions.without(code, where.get(), List.of(test)));
        edits.add(code.pen()
                .insert(
                        where.get().parent().span().end(),
                        " limit $1",
                        Integer.parseInt(test.child(1).text()) - (test.name().equals("<") ? 1 : 0)));
        return List.of(Pen.change("Write ROWNUM as LIMIT", edits));
    }

    private static Suspect suspect(SqlCode code, Node place, String word, Change change) {
        return code.suspect(LEGACY_FUNCTION, place, "The engine has no " + word + ".", change);
    }
}
