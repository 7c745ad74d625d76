package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** An IIF of two arguments gives 0 or an empty string where its condition fails, and {@code when} gives NULL. */
final class IifDefault implements Rule {
    private static final Set<String> WANT_THE_NULL =
            Set.of("coalesce", "count", "countDistinct", "array", "collect_list", "collect_set");

    @Override
    public Stream<Suspect> find(Code code) {
        return Branches.all(code)
                .filter(chain -> chain.otherwise() == null || code.isNone(chain.otherwise()))
                .filter(chain -> !(code.parent(chain.last()) instanceof Call outer
                        && WANT_THE_NULL.contains(code.functionName(outer))))
                .filter(chain -> code.frames()
                        .future(chain.last())
                        .noneMatch(later -> code.isMethod(later, "when", "otherwise")))
                .flatMap(chain -> suspect(code, chain).stream());
    }

    private static Optional<Suspect> suspect(Code code, Branches chain) {
        Type type = Stream.concat(
                        chain.values().stream().map(code.values()::typeOfValue),
                        Stream.of(code.values().expectedType(chain.last())))
                .filter(each -> each != Type.UNKNOWN)
                .findFirst()
                .orElse(Type.UNKNOWN);
        if (type.isTime()) {
            return Optional.empty();
        }
        List<String> defaults = type.isNumber()
                ? List.of("0")
                : type == Type.TEXT ? List.of("\"\"") : type == Type.BOOLEAN ? List.of("False") : List.of("0", "\"\"");
        Expression given = chain.otherwise();
        List<Change> changes = defaults.stream()
                .map(value -> code.pen()
                        .change(
                                "Give IIF its default of " + (value.equals("\"\"") ? "an empty string" : value),
                                given == null
                                        ? code.pen().after(chain.last(), ".otherwise(" + value + ")")
                                        : code.pen().replace(given, value)))
                .toList();
        return Optional.of(MigrationIssue.IIF_DEFAULT.at(
                chain.last().span(),
                "An IIF without a third argument gives 0 or an empty string, not NULL.",
                code.values().namesOf(chain.last()),
                changes));
    }
}
