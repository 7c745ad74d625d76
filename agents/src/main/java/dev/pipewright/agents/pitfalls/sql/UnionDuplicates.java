package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LOOKUP_MULTIPLE_MATCH;
import static dev.pipewright.agents.pitfalls.MigrationIssue.UNION_DUPLICATES;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SET_OPERATION;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The Union transformation keeps every row; Oracle's UNION does not. */
final class UnionDuplicates implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> unions = code.nodes(SET_OPERATION)
                .filter(union -> isUnion(union) && !isUnion(union.parent()))
                .map(whole -> {
                    List<Node> all = Stream.iterate(whole, UnionDuplicates::isUnion, union -> union.child(0))
                            .toList();
                    List<Node> distinct = all.stream()
                            .filter(union -> !union.name().contains("all"))
                            .toList();
                    return distinct.isEmpty()
                            ? UNION_DUPLICATES.at(
                                    whole.head(),
                                    "If this was Oracle's UNION, it removed duplicates.",
                                    Set.of(),
                                    List.of(written(code, List.of(whole), "Remove duplicates in the union", "union")))
                            : UNION_DUPLICATES.at(
                                    distinct.get(0).head(),
                                    "UNION removes duplicates, which the Union transformation kept.",
                                    Set.of(),
                                    Stream.concat(
                                                    Stream.of(distinct),
                                                    distinct.stream().map(List::of))
                                            .map(chosen ->
                                                    written(code, chosen, "Keep duplicates in the union", "union all"))
                                            .toList());
                });
        Stream<Suspect> distincts = code.nodes(CLAUSE, "select")
                .filter(items -> items.label().equals("distinct"))
                .flatMap(items -> {
                    Node select = items.parent();
                    boolean united = isUnion(select.enclosed().parent())
                            || Scope.tables(select).stream()
                                    .anyMatch(table -> code.scope()
                                            .definition(table)
                                            .filter(UnionDuplicates::isUnion)
                                            .isPresent());
                    return !united && Scope.tables(select).size() < 2
                            ? Stream.empty()
                            : Stream.of((united ? UNION_DUPLICATES : LOOKUP_MULTIPLE_MATCH)
                                    .at(
                                            items.head(),
                                            "DISTINCT also merges equal rows that the legacy system kept.",
                                            Set.of(),
                                            List.of(Pen.change(
                                                    "Keep equal rows",
                                                    code.pen().edits(items.head(), "select")))));
                });
        return Stream.concat(unions, distincts);
    }

    static boolean isUnion(Node node) {
        return node.is(SET_OPERATION) && node.name().startsWith("union");
    }

    private static Change written(SqlCode code, List<Node> unions, String description, String operator) {
        return Pen.change(
                description,
                unions.stream()
                        .flatMap(union -> code
                                .pen()
                                .edits(union.head(), operator + (union.name().endsWith("name") ? " by name" : ""))
                                .stream())
                        .toList());
    }
}
