package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.ROUTER_OVERLAP;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CASE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.stream.Stream;

/** A Router sends a row to every group whose condition holds, and a CASE to the first. */
final class RouterOverlap implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(CLAUSE, "where")
                .flatMap(where -> Conditions.of(where).stream())
                .map(Node::bare)
                .filter(test -> test.is(OPERATION, "="))
                .flatMap(test -> {
                    Node label = test.child(0).bare();
                    Node choice = label.is(COLUMN)
                            ? code.scope()
                                    .itemBehind(label)
                                    .map(item -> item.child(0).bare())
                                    .orElse(label)
                            : label;
                    return choice.children().stream()
                            .skip(1)
                            .filter(branch -> choice.is(CASE)
                                    && choice.child(0).is(BRANCH)
                                    && branch.is(BRANCH, "when")
                                    && branch.child(1).readsLike(test.child(1)))
                            .limit(1)
                            .map(branch -> code.suspect(
                                    ROUTER_OVERLAP,
                                    test,
                                    "A row that fits an earlier group never gets this label; a Router sent it to both.",
                                    code.pen()
                                            .rewrite(
                                                    "Filter by the group's own condition",
                                                    test,
                                                    "$1",
                                                    branch.child(0).text())));
                });
    }
}
