package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DECODE_NULL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CASE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** DECODE matches NULL with NULL. Only Spark has it, and a CASE that compares with {@code =} does not. */
final class Decode implements Rule {
    private static final String WHY = "DECODE matched NULL with NULL, and this comparison never does.";

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> calls = code.calls(3, Integer.MAX_VALUE, "decode")
                .filter(call -> !code.onSpark())
                .map(call -> LegacyFunction.suspect(
                        code, call, List.of(LegacyFunction.translated(code, call, asCase(code, call.arguments())))));
        Stream<Suspect> cases = code.nodes(CASE)
                .filter(choice -> !choice.child(0).is(BRANCH))
                .flatMap(choice -> {
                    List<Node> parts = Stream.concat(
                                    Stream.of(choice.child(0)),
                                    choice.children().stream().skip(1).flatMap(branch -> branch.children().stream()))
                            .toList();
                    return parts.size() < 3 || searchesLiterals(parts)
                            ? Stream.empty()
                            : Stream.of(code.suspect(
                                    DECODE_NULL,
                                    choice,
                                    WHY,
                                    code.pen()
                                            .rewrite(
                                                    "Match NULL with NULL",
                                                    choice,
                                                    asCase(code, parts),
                                                    parts.toArray())));
                });
        Stream<Suspect> tests = code.nodes(OPERATION, "=", "<>", "!=")
                .filter(test ->
                        test.child(1).is(CONSTANT, "null") && !test.parent().is(CLAUSE, "set", "update"))
                .map(test -> code.suspect(
                        DECODE_NULL,
                        test,
                        WHY,
                        code.pen()
                                .rewrite(
                                        "Test for NULL with IS",
                                        test,
                                        test.name().equals("=") ? "$1 is null" : "$1 is not null",
                                        test.child(0))));
        return Stream.of(calls, cases, tests).flatMap(found -> found);
    }

    /** The value, then pairs of search and result, then perhaps a default. */
    private static String asCase(SqlCode code, List<Node> parts) {
        boolean conditions = parts.get(0).is(CONSTANT, "true");
        boolean simple = !conditions && searchesLiterals(parts);
        StringBuilder template = new StringBuilder(simple ? "case $1" : "case");
        for (int at = 1; at + 1 < parts.size(); at += 2) {
            Node search = parts.get(at);
            String test = simple || conditions
                    ? "$" + (at + 1)
                    : search.is(CONSTANT, "null")
                            ? "@1 is null"
                            : "@1 " + (isLiteral(search) ? "=" : code.nullSafeEquals()) + " @" + (at + 1);
            template.append(" when ").append(test).append(" then $").append(at + 2);
        }
        return template + (parts.size() % 2 == 0 ? " else $" + parts.size() : "") + " end";
    }

    private static boolean searchesLiterals(List<Node> parts) {
        return IntStream.iterate(1, at -> at + 1 < parts.size(), at -> at + 2).allMatch(at -> isLiteral(parts.get(at)));
    }

    private static boolean isLiteral(Node value) {
        return value.all().noneMatch(node -> node.is(COLUMN) || node.is(CONSTANT, "null"));
    }
}
