package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.UPDATE_STRATEGY_CODES;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The codes 0, 1, 2 and 3 mean insert, update, delete and reject. */
final class UpdateStrategy implements Rule {
    private static final List<String> ACTIONS = List.of("insert", "update", "delete", "reject");
    private static final Pattern CODE_COLUMN = Pattern.compile("(?i)\\b\\w*(update_strategy\\w*|data_action)\\b");

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> constants = code.nodes(COLUMN, "dd_insert", "dd_update", "dd_delete", "dd_reject")
                .map(constant -> code.failing(
                        UPDATE_STRATEGY_CODES,
                        constant,
                        "The engine has no " + constant.headText() + ".",
                        List.of(code.pen()
                                .rewrite(
                                        "Write " + constant.headText() + " as its number",
                                        constant,
                                        String.valueOf(
                                                ACTIONS.indexOf(constant.name().substring("dd_".length())))))));
        return Stream.concat(constants, code.nodes(SELECT, "merge").flatMap(merge -> unguarded(code, merge).stream()));
    }

    private static Optional<Suspect> unguarded(SqlCode code, Node merge) {
        Node source = Scope.tables(merge).get(1);
        List<Scope.Field> fields = code.scope().fields(source);
        Optional<String> column = CODE_COLUMN
                .matcher(
                        fields.isEmpty()
                                ? code.script().text()
                                : fields.stream().map(Scope.Field::name).collect(joining(" ")))
                .results()
                .map(MatchResult::group)
                .findFirst();
        List<Node> actions = merge.children().stream()
                .filter(clause -> ACTIONS.contains(clause.name()) && !Naming.mentions(clause.headText(), "source"))
                .filter(clause -> clause.label().isEmpty()
                        || !CODE_COLUMN.matcher(clause.child(0).text()).find())
                .toList();
        return column.filter(name -> !actions.isEmpty()).map(name -> {
            Function<String, String> test =
                    action -> Scope.qualifier(source) + "." + name + " = " + ACTIONS.indexOf(action);
            List<Edit> guards = actions.stream()
                    .flatMap(action -> action.label().isEmpty()
                            ? Stream.of(code.pen().insert(action.head().end(), " and $1", test.apply(action.name())))
                            : Conditions.adding(code, action.child(0), test.apply(action.name())).stream())
                    .toList();
            List<Change> changes = new ArrayList<>(List.of(Pen.change("Guard each action by its code", guards)));
            if (!merge.clause("delete").exists()) {
                Edit delete = code.pen()
                        .insert(
                                merge.child(1).span().start(),
                                "when matched and $1 then delete ",
                                test.apply("delete"));
                changes.add(
                        0,
                        Pen.change(
                                "Guard each action by its code, and delete for code 2",
                                Stream.concat(Stream.of(delete), guards.stream())
                                        .toList()));
            }
            return code.suspect(
                    UPDATE_STRATEGY_CODES,
                    actions.get(0),
                    "This action is taken whatever the row's code says.",
                    changes);
        });
    }
}
