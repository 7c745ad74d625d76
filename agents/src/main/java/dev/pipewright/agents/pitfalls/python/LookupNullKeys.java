package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** NULL keys match each other in a cached lookup, and never in a joiner. */
final class LookupNullKeys implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return Join.all(code)
                .filter(join -> !RowIds.isRejoin(join))
                .flatMap(join -> (join.mayBeLookup() ? lookup(code, join) : joiner(code, join)).stream());
    }

    private static Optional<Suspect> lookup(Code code, Join join) {
        List<Edit> edits = !join.sharedKeys().isEmpty()
                ? byName(code, join)
                : join.conditions().stream()
                        .flatMap(condition -> code.python().resolve(condition) instanceof Binary equal
                                        && equal.operator().equals("==")
                                        && code.text(equal.right()).isEmpty()
                                        && code.number(equal.right()).isEmpty()
                                ? Stream.of(equal)
                                : Stream.empty())
                        .distinct()
                        .map(equal -> code.pen()
                                .replace(equal, "%s.eqNullSafe(%s)", code.pen().operand(equal.left()), equal.right()))
                        .toList();
        return edits.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.LOOKUP_NULL_KEY.at(
                        join.on().span(),
                        "NULL keys match each other in a cached lookup, and not in this join.",
                        join.how().equals("left") ? join.rightColumns() : Set.of(),
                        List.of(code.pen().change("Let NULL keys match in the lookup", edits, true))));
    }

    /** A join by name cannot be null-safe, so the lookup's keys get names of their own for as long as the join needs them. */
    private static List<Edit> byName(Code code, Join join) {
        Pen pen = code.pen();
        List<String> renamed = join.sharedKeys().stream()
                .map(key -> pen.unused("lookup_" + key))
                .toList();
        StringBuilder renaming = new StringBuilder();
        List<String> conditions = new ArrayList<>();
        for (int index = 0; index < renamed.size(); index++) {
            renaming.append(
                    pen.write(".withColumnRenamed(%q, %q)", join.sharedKeys().get(index), renamed.get(index)));
            conditions.add(
                    pen.write("@col(%q).eqNullSafe(@col(%q))", join.sharedKeys().get(index), renamed.get(index)));
        }
        return List.of(
                pen.after(join.table(), "%s", renaming),
                pen.replace(join.on(), "%s", String.join(" & ", conditions)),
                pen.stepsAfter(join.call(), ".drop(" + pen.quotedList(renamed) + ")"));
    }

    private static Optional<Suspect> joiner(Code code, Join join) {
        List<Edit> edits = join.conditions().stream()
                .flatMap(condition -> code.python().resolve(condition) instanceof Call test
                                && code.isMethod(test, "eqNullSafe")
                                && test.arguments().size() == 1
                        ? Stream.of(test)
                        : Stream.empty())
                .distinct()
                .map(test -> code.pen()
                        .replace(
                                test,
                                test.is(join.on()) ? "%s == %s" : "(%s == %s)",
                                Code.receiver(test),
                                code.pen().operand(test.arguments().get(0).value())))
                .toList();
        return edits.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.LOOKUP_NULL_KEY.at(
                        join.on().span(),
                        "NULL keys never match in a joiner.",
                        Set.of(),
                        List.of(code.pen().change("Keep NULL keys from matching in the joiner", edits, true))));
    }
}
