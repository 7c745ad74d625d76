package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Unary;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A router's default group takes every row that no other did, also those whose conditions are NULL. */
final class RouterDefault implements Rule {
    private static final String KEEP = "Keep the rows whose conditions are NULL in the default group";

    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> labelled = Branches.all(code)
                .filter(chain -> code.legacy().typeAt(chain.last()).equals("router"))
                .flatMap(chain -> chain.conditions().stream())
                .flatMap(condition -> suspect(code, condition, false).stream());
        return Stream.concat(
                labelled,
                code.methods(Frames.FILTERS)
                        .flatMap(filter -> filter
                                .argument(0, "condition")
                                .flatMap(condition -> suspect(code, condition, isDefault(code, filter)))
                                .stream()));
    }

    /** The filters on the same DataFrame, this one among them. */
    static List<Call> groups(Code code, Call filter) {
        Expression frame = code.python().resolve(Code.receiver(filter));
        return code.methods(Frames.FILTERS)
                .filter(other ->
                        other.arguments().size() == 1 && frame.is(code.python().resolve(Code.receiver(other))))
                .toList();
    }

    private static boolean isDefault(Code code, Call filter) {
        List<Call> groups = groups(code, filter);
        return (groups.size() > 1 && filter.is(groups.get(groups.size() - 1)))
                || code.python().statementOf(filter).target().matches("(?i).*default.*");
    }

    private static Optional<Suspect> suspect(Code code, Expression condition, boolean isDefault) {
        List<Expression> parts = code.operands(condition, "&");
        List<Edit> edits = parts.stream()
                .flatMap(part -> negatedIn(code, part).stream())
                .filter(negated -> !isNeverNull(code, negated))
                .map(negated -> code.pen().replace(negated, "@coalesce(%s, @lit(False))", negated.bare()))
                .toList();
        List<Change> changes = new ArrayList<>();
        if (!edits.isEmpty()) {
            changes.add(code.pen().change(KEEP, edits, true));
        }
        // The other groups' conditions may have been turned round by hand, as in "amount <= 100".
        if (isDefault
                && edits.size() < parts.size()
                && !(code.python().resolve(condition) instanceof Literal)
                && code.function(condition, "expr").isEmpty()
                && code.inside(condition).stream().noneMatch(part -> isNeverNull(code, part))) {
            changes.add(code.pen()
                    .change(
                            KEEP,
                            List.of(code.pen().replace(condition, "@coalesce(%s, @lit(True))", condition.bare())),
                            edits.isEmpty()));
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.NEGATION_LOSES_NULLS.at(
                        condition.span(),
                        "The negation of a NULL condition is NULL, so such a row reaches no group.",
                        Set.of(),
                        changes));
    }

    /** The {@code c} of {@code ~c} or {@code c == False}. */
    private static Optional<Expression> negatedIn(Code code, Expression condition) {
        Expression test = code.python().resolve(condition);
        boolean negates = (test instanceof Unary not && not.operator().equals("~"))
                || (test instanceof Binary equal
                        && equal.operator().equals("==")
                        && code.source(code.unlit(equal.right())).equals("False"));
        return negates ? Optional.of(test.parts().get(0)) : Optional.empty();
    }

    private static boolean isNeverNull(Code code, Expression condition) {
        return code.isMethod(code.python().resolve(condition), "isNull", "isNotNull", "eqNullSafe")
                || code.function(condition, "coalesce", "nvl", "isnull", "isnan")
                        .isPresent();
    }
}
