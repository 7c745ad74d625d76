package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The legacy system sorts NULL above every value, and Spark below. */
final class NullOrder implements Rule {
    private static final String[] NEED_AN_ORDER = {"monotonically_increasing_id", "first", "last", "collect_list"};

    @Override
    public Stream<Suspect> find(Code code) {
        return code.methods("orderBy", "sort")
                .filter(sort -> code.frames().isWindow(sort) || decides(code, sort))
                .filter(sort -> code.legacy()
                        .transformationAt(sort)
                        .filter(sorter ->
                                "yes".equalsIgnoreCase(sorter.attributes().get("Null Treated Low")))
                        .isEmpty())
                .flatMap(sort -> suspect(code, sort).stream());
    }

    /** Whether a sort can change which rows there are or what they hold. Their order alone is not compared. */
    static boolean decides(Code code, Call sort) {
        return code.frames()
                .future(sort)
                .anyMatch(step -> code.isMethod(
                                step,
                                "limit",
                                "head",
                                "take",
                                "first",
                                "collect",
                                "zipWithIndex",
                                "dropDuplicates",
                                "drop_duplicates")
                        || code.functionsIn(step, NEED_AN_ORDER).findAny().isPresent());
    }

    private static Optional<Suspect> suspect(Code code, Call sort) {
        List<Edit> edits = new ArrayList<>(SortKey.of(code, sort).stream()
                .filter(key -> !key.hasNullsHigh()
                        && !code.source(key.written()).startsWith("*")
                        && code.function(key.column(), "lit", "monotonically_increasing_id")
                                .isEmpty())
                .map(key -> key.directed(code, key.descending()))
                .distinct()
                .toList());
        if (edits.isEmpty()) {
            return Optional.empty();
        }
        int count = sort.arguments().size();
        if (count > 1 && sort.arguments().get(count - 1).keyword().equals("ascending")) {
            edits.add(new Edit(
                    new Span(
                            sort.arguments().get(count - 2).span().end(),
                            sort.arguments().get(count - 1).span().end()),
                    ""));
        }
        Set<String> columns = code.methods("over")
                .filter(over -> over.positional().stream()
                        .flatMap(window -> code.frames().history(window).stream())
                        .anyMatch(sort::is))
                .flatMap(over -> code.values().namesOf(over).stream())
                .collect(Collectors.toSet());
        return Optional.of(MigrationIssue.NULL_ORDERING.at(
                Code.step(sort),
                "The legacy system sorts NULL above every value, and Spark below.",
                columns,
                List.of(code.pen().change("Sort NULL above every value", edits, true))));
    }
}
