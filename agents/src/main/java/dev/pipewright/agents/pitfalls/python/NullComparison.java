package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression.Binary;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** DECODE takes two NULLs for equal, and {@code ==} never does. */
final class NullComparison implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> withNone = code.python()
                .all(Binary.class)
                .filter(test -> Set.of("==", "!=").contains(test.operator())
                        && code.isNone(test.right())
                        && code.isColumn(test.left()))
                .map(test -> suspect(
                        code,
                        test,
                        code.pen()
                                .replace(
                                        test,
                                        test.operator().equals("==") ? "%s.isNull()" : "%s.isNotNull()",
                                        code.pen().operand(test.left()))));
        Stream<Suspect> withColumn = Branches.all(code)
                .flatMap(chain -> chain.conditions().stream())
                .flatMap(condition -> condition.bare() instanceof Binary test
                                && test.operator().equals("==")
                        ? Stream.of(test)
                        : Stream.empty())
                .filter(test -> test.parts().stream().allMatch(code::isColumn))
                .map(test -> suspect(
                        code,
                        test,
                        code.pen().replace(test, "%s.eqNullSafe(%s)", code.pen().operand(test.left()), test.right())));
        return Stream.concat(withNone, withColumn);
    }

    private static Suspect suspect(Code code, Binary test, Edit edit) {
        return MigrationIssue.DECODE_NULL.at(
                test.span(),
                "DECODE matches NULL with NULL, and a comparison in Spark does not.",
                code.values().namesOf(test),
                List.of(code.pen().change("Let NULL match NULL", edit)));
    }
}
