package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.DEFINITION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SET_OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;

import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The columns that a value ends up in, followed by name through a script's SQL. */
final class Reach {
    private final Map<String, List<Node>> mentions = new HashMap<>();
    private final Map<Node, Integer> order = new HashMap<>();
    private final Map<Node, String> givenNames = new HashMap<>();
    private final Map<Node, Set<String>> reached = new HashMap<>();

    /** In the order of the script. {@code name} is what Python calls a lone value. */
    void add(Node root, Optional<String> name) {
        root.all().forEach(node -> {
            order.put(node, order.size());
            if (node.is(COLUMN)) {
                mentions.computeIfAbsent(node.name(), unused -> new ArrayList<>())
                        .add(node);
            }
        });
        name.ifPresent(given -> givenNames.put(root.child(0), given.toLowerCase(Locale.ROOT)));
    }

    /** The name under which it is first given; none where it only decides on rows. */
    Set<String> columnsOf(Node value) {
        return itemAround(value)
                .map(this::nameOf)
                .filter(name -> !name.isEmpty())
                .map(Set::of)
                .orElse(Set.of());
    }

    /** That name, then those of the columns that are computed from it. */
    Set<String> namesOf(Node value) {
        return itemAround(value)
                .map(item -> reached.computeIfAbsent(item, this::follow))
                .orElse(Set.of());
    }

    private Set<String> follow(Node value) {
        Set<String> names = new LinkedHashSet<>();
        Set<Node> seen = new HashSet<>();
        Deque<Node> waiting = new ArrayDeque<>(List.of(value));
        while (!waiting.isEmpty()) {
            itemAround(waiting.remove())
                    .filter(item -> seen.add(item) && !nameOf(item).isEmpty())
                    .ifPresent(item -> {
                        if (names.add(nameOf(item))) {
                            waiting.addAll(laterMentions(item));
                        }
                    });
        }
        return names;
    }

    /** For a scalar subquery, the item that holds it. */
    private static Optional<Node> itemAround(Node place) {
        return Stream.concat(Stream.of(place), place.ancestors())
                .takeWhile(node -> !node.is(TABLE) && !node.is(DEFINITION))
                .filter(node -> node.is(ITEM))
                .reduce((inner, outer) -> outer);
    }

    /** A union's columns are named by its first select. */
    private String nameOf(Node item) {
        Node union = item.parent().parent().enclosed().parent();
        Node naming = union.is(SET_OPERATION) && !union.name().endsWith("name")
                ? Scope.branches(union)
                        .get(0)
                        .clause("select")
                        .child(item.parent().children().indexOf(item))
                : item;
        return givenNames.getOrDefault(item, naming.name().isEmpty() ? item.name() : naming.name());
    }

    private List<Node> laterMentions(Node item) {
        return mentions.getOrDefault(nameOf(item), List.of()).stream()
                .filter(column -> order.getOrDefault(column, 0) > order.getOrDefault(item, 0))
                .toList();
    }
}
