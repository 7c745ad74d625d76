package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A join keeps the unmatched rows of the wrong side: an outer join was lost, or master and detail were swapped. */
final class JoinType implements Rule {
    private static final Map<String, List<String>> OTHERS = Map.of(
            "inner", List.of("left", "right", "full"),
            "left", List.of("right", "inner", "full"),
            "right", List.of("left", "inner", "full"),
            "full", List.of("left", "right", "inner"));

    @Override
    public Stream<Suspect> find(Code code) {
        return Join.all(code)
                .filter(join -> OTHERS.containsKey(join.how()) && !RowIds.isRejoin(join))
                .flatMap(join -> suspect(code, join).stream());
    }

    private static Optional<Suspect> suspect(Code code, Join join) {
        boolean isIdentified = code.legacy().transformationAt(join.call()).isPresent()
                || Join.all(code).filter(other -> !other.isLookup()).count() == 1;
        Optional<String> known =
                join.isLookup() ? Optional.of("left") : isIdentified ? declared(code, join) : Optional.empty();
        if (known.filter(join.how()::equals).isPresent()) {
            return Optional.empty();
        }
        // A full join also matches wherever one side has no row without a partner, so it needs more than the data.
        boolean saysFull = known.isPresent() || code.legacy().hintsAt(join.call(), "full.outer");
        List<Change> changes = known.map(List::of).orElse(OTHERS.getOrDefault(join.how(), List.of())).stream()
                .sorted(Comparator.comparing(type -> !(saysFull && type.equals("full"))))
                .map(type -> code.pen()
                        .change(
                                "Make the join " + (type.equals("inner") ? "an " : "a ") + type + " join",
                                List.of(join.as(type)),
                                type.equals("full") ? saysFull : known.isPresent() || !onlyDropsRows(join, type)))
                .toList();
        return Optional.of(
                join.how().equals("inner") || join.isLookup()
                        ? MigrationIssue.JOIN_TYPE.at(
                                join.span(),
                                "This join drops the rows without a match, which a lookup or an outer join keeps.",
                                Set.of(),
                                changes)
                        : MigrationIssue.OUTER_JOIN_SIDE.at(
                                join.span(),
                                "Master Outer keeps every detail row, and Detail Outer every master row.",
                                Set.of(),
                                changes));
    }

    /** A filter that the converter lost may have dropped the same rows today, and will drop others tomorrow. */
    private static boolean onlyDropsRows(Join join, String type) {
        return type.equals("inner") || join.how().equals("full");
    }

    private static Optional<String> declared(Code code, Join join) {
        String type = code.legacy().attributeAt(join.call(), "joiner", "Join Type");
        if (type.startsWith("normal") || type.startsWith("full")) {
            return Optional.of(type.startsWith("full") ? "full" : "inner");
        }
        List<String> master = Legacy.ports(code.legacy().transformationAt(join.call(), "joiner").stream(), "MASTER");
        long onRight = portsIn(code, join.right(), master);
        long onLeft = portsIn(code, join.left(), master);
        return type.isEmpty()
                        || (Math.min(onLeft, onRight) == 0 && Math.max(onLeft, onRight) < master.size())
                        || onLeft == onRight
                ? Optional.empty()
                : Optional.of(type.startsWith("master") == (onRight > onLeft) ? "left" : "right");
    }

    private static long portsIn(Code code, Expression frame, List<String> ports) {
        return ports.stream()
                .filter(port ->
                        code.columns().of(frame).stream().map(Legacy::portOf).anyMatch(port::equalsIgnoreCase))
                .count();
    }
}
