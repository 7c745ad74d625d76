package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.TRIM_PADDING;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.stream.Stream;

/** Trims with other sides or arguments than the legacy code's, and keys that Oracle compared without their padding. */
final class Trimming implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> reversed = code.calls(2, 2, "ltrim", "rtrim", "trim")
                .filter(call -> code.onSpark() && call.child(1).is(STRING))
                .map(call -> {
                    String side = call.is(CALL, "trim") ? "both" : call.is(CALL, "ltrim") ? "leading" : "trailing";
                    return code.suspect(
                            TRIM_PADDING,
                            call,
                            "Spark takes the characters to trim first, and the legacy system the text.",
                            code.pen()
                                    .rewrite(
                                            "Name the characters to trim",
                                            call,
                                            "trim(" + side + " $2 from $1)",
                                            call.child(0),
                                            call.child(1)));
                });
        Stream<Suspect> oneSided = code.calls(1, 1, "ltrim", "rtrim")
                .filter(call -> !isTrim(call.parent())
                        && !isTrim(call.child(0))
                        && call.within(CLAUSE, "select").isPresent())
                .map(call -> code.suspect(
                        TRIM_PADDING,
                        call,
                        "This trims one side, and the legacy code may have trimmed both.",
                        code.pen().rewrite("Trim both sides", call, "trim($1)", call.child(0))));
        Stream<Suspect> keys = NullKeys.comparisons(code)
                .filter(test ->
                        test.children().stream().allMatch(side -> side.is(COLUMN) && code.typeOf(side) == Type.TEXT))
                .map(test -> code.suspect(
                        TRIM_PADDING,
                        test,
                        "Oracle compares CHAR keys without their padding.",
                        code.pen()
                                .rewrite(
                                        "Compare the keys without trailing blanks",
                                        test,
                                        "rtrim($1) $3 rtrim($2)",
                                        test.child(0),
                                        test.child(1),
                                        test.headText())));
        return Stream.of(reversed, oneSided, keys).flatMap(found -> found);
    }

    private static boolean isTrim(Node value) {
        return value.is(CALL, "ltrim", "rtrim", "trim");
    }
}
