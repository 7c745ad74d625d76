package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.JOIN_TYPE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tables that are listed with commas and joined in the WHERE: Oracle's {@code (+)} is still there, or was lost. */
final class CommaJoin implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(SELECT)
                .filter(select -> select.clause("where").exists())
                .flatMap(select -> {
                    Listing listing = new Listing(code, select);
                    Set<Node> marked = listing.conditions().stream()
                            .flatMap(condition -> listing.markedIn(condition).stream())
                            .collect(Collectors.toSet());
                    if (!marked.isEmpty()) {
                        Node mark = select.clause("where")
                                .own()
                                .filter(CommaJoin::isMark)
                                .findFirst()
                                .orElseThrow();
                        return Stream.of(code.failing(
                                JOIN_TYPE,
                                mark,
                                "The engine has no (+).",
                                List.of(listing.written("Write (+) as a left join", marked, "left", true))));
                    }
                    return select.clause("from").children().stream()
                            .filter(join -> isListed(join)
                                    && !listing.partners(join.child(0)).isEmpty())
                            .map(join -> code.suspect(
                                    JOIN_TYPE,
                                    join.child(0),
                                    "Written with commas, a join that was outer drops the rows without a partner.",
                                    changes(listing, join)));
                });
    }

    private static List<Change> changes(Listing listing, Node join) {
        List<Node> tables = Scope.tables(listing.select());
        Set<Node> optional = new HashSet<>(Set.of(join.child(0)));
        for (Node later : tables.subList(tables.indexOf(join.child(0)) + 1, tables.size())) {
            if (isListed(later.parent()) && listing.partners(later).stream().anyMatch(optional::contains)) {
                optional.add(later);
            }
        }
        List<Change> changes = new ArrayList<>(List.of(
                listing.written("Keep rows without a partner in " + JoinType.nameOf(join), optional, "left", false)));
        JoinType.countingPartners(listing.code(), join.child(0), changes.get(0)).ifPresent(changes::add);
        if (tables.indexOf(join.child(0)) == 1 && tables.stream().skip(1).allMatch(table -> isListed(table.parent()))) {
            changes.add(listing.written(
                    "Keep rows without a partner in every join",
                    Set.copyOf(tables.subList(1, tables.size())),
                    "left",
                    false));
            changes.add(listing.written(
                    "Keep rows without a partner in the first table", Set.of(tables.get(0)), "left", false));
            changes.add(
                    listing.written("Keep rows without a partner on both sides", Set.of(join.child(0)), "full", false));
        }
        return changes;
    }

    static boolean isListed(Node join) {
        return join.is(JOIN, ",", "cross");
    }

    private static boolean isMark(Node node) {
        return node.is(OPERATION, "(+)");
    }

    private record Listing(SqlCode code, Node select) {
        List<Node> conditions() {
            return Conditions.of(select.clause("where"));
        }

        Set<Node> markedIn(Node condition) {
            return condition
                    .own()
                    .filter(CommaJoin::isMark)
                    .flatMap(mark -> code.scope().tablesIn(mark).stream())
                    .collect(Collectors.toSet());
        }

        /** The other tables of the conditions that read it. */
        Set<Node> partners(Node table) {
            return conditions().stream()
                    .map(code.scope()::tablesIn)
                    .filter(read -> read.contains(table))
                    .flatMap(Set::stream)
                    .filter(other -> other != table && Scope.tables(select).contains(other))
                    .collect(Collectors.toSet());
        }

        /** Every comma becomes a join, since a comma binds more loosely than one. */
        Change written(String description, Set<Node> optional, String type, boolean byMarks) {
            List<Node> slots = Scope.tables(select);
            List<Node> order = ordered(optional, byMarks);
            List<Edit> edits = new ArrayList<>();
            List<Node> moved = new ArrayList<>();
            for (int at = 0; at < slots.size(); at++) {
                Node table = order.get(at);
                List<Node> joined = order.subList(0, at + 1);
                List<Node> own = !isListed(slots.get(at).parent())
                        ? List.of()
                        : conditions().stream()
                                .filter(condition ->
                                        belongs(condition, table, joined, optional.contains(table), byMarks))
                                .toList();
                moved.addAll(own);
                edits.addAll(slot(
                        slots.get(at),
                        table,
                        own.isEmpty() ? "cross join" : optional.contains(table) ? type + " join" : "join",
                        own));
            }
            edits.addAll(Conditions.without(code, select.clause("where"), moved));
            return Pen.change(description, edits);
        }

        private boolean belongs(Node condition, Node table, List<Node> joined, boolean optional, boolean byMarks) {
            Set<Node> read = code.scope().tablesIn(condition);
            if (byMarks && (optional || !markedIn(condition).isEmpty())) {
                return markedIn(condition).contains(table) && joined.containsAll(read);
            }
            return read.contains(table) && joined.containsAll(read) && (optional || read.size() > 1);
        }

        /** As listed, but an optional table after those that it is joined to. */
        private List<Node> ordered(Set<Node> optional, boolean byMarks) {
            List<Node> waiting = new ArrayList<>(Scope.tables(select));
            if (!waiting.stream().skip(1).allMatch(table -> isListed(table.parent()))
                    || !(byMarks || optional.contains(waiting.get(0)))) {
                return waiting;
            }
            List<Node> order = new ArrayList<>();
            while (!waiting.isEmpty()) {
                Node next = waiting.stream()
                        .filter(table -> !optional.contains(table)
                                || (!order.isEmpty()
                                        && conditions().stream()
                                                .filter(condition -> !byMarks
                                                        || markedIn(condition).contains(table))
                                                .map(code.scope()::tablesIn)
                                                .filter(read -> read.contains(table))
                                                .flatMap(Set::stream)
                                                .allMatch(other -> other == table || !waiting.contains(other))))
                        .findFirst()
                        .orElse(waiting.get(0));
                waiting.remove(next);
                order.add(next);
            }
            return order;
        }

        private List<Edit> slot(Node slot, Node table, String keywords, List<Node> conditions) {
            Pen pen = code.pen();
            List<Edit> edits =
                    new ArrayList<>(slot == table ? List.of() : List.of(new Edit(slot.span(), table.text())));
            Node join = slot.parent();
            if (isListed(join)) {
                boolean spaced = join.head().end() < slot.span().start();
                boolean leading = Character.isWhitespace(
                        code.root().text().charAt(join.head().start() - 1));
                edits.add(new Edit(
                        join.head(), leading ? pen.write(spaced ? keywords : keywords + " ") : spaced ? "" : " "));
                if (!leading) {
                    edits.add(pen.insert(slot.span().start(), keywords + " "));
                }
            }
            if (!conditions.isEmpty()) {
                edits.add(pen.insert(slot.span().end(), " on $1", Conditions.joined(code, conditions, this::unmarked)));
            }
            return edits;
        }

        private String unmarked(Node condition) {
            return code.pen()
                    .edited(
                            condition.span(),
                            condition
                                    .own()
                                    .filter(CommaJoin::isMark)
                                    .map(mark -> new Edit(
                                            new Span(
                                                    mark.child(0).span().end(),
                                                    mark.span().end()),
                                            ""))
                                    .toList());
        }
    }
}
