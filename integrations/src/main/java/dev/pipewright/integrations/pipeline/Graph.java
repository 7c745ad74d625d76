package dev.pipewright.integrations.pipeline;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Which node reads which. Names ignore case. Cycles and names that no node has are tolerated. */
public final class Graph {
    private static final Pattern QUOTES = Pattern.compile("[\"`\\[\\]]");

    private final Map<String, Node> nodes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, String> aliases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, List<String>> readers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    public Graph(Collection<Node> all) {
        all.forEach(node -> nodes.put(node.name(), node));
        for (Node node : nodes.values()) {
            node.aliases().forEach(alias -> aliases.putIfAbsent(alias, node.name()));
            node.reads()
                    .forEach(read -> readers.computeIfAbsent(read, name -> new ArrayList<>())
                            .add(node.name()));
        }
        readers.replaceAll((name, list) -> List.copyOf(list));
    }

    /** In alphabetical order. */
    public Collection<Node> nodes() {
        return Collections.unmodifiableCollection(nodes.values());
    }

    public Optional<Node> node(String name) {
        return Optional.ofNullable(nodes.get(name));
    }

    /** The node that an outside name means: itself, an alias, or either once its qualifiers are dropped. */
    public Optional<Node> resolve(String outsideName) {
        String name = QUOTES.matcher(outsideName).replaceAll("").strip();
        while (!nodes.containsKey(name) && !aliases.containsKey(name) && name.matches("(?s).*[./].*")) {
            name = name.replaceFirst("^[^./]*[./]", "");
        }
        return node(nodes.containsKey(name) ? name : aliases.getOrDefault(name, name));
    }

    public List<String> readersOf(String name) {
        return readers.getOrDefault(name, List.of());
    }

    public List<String> readBy(String name) {
        return node(name).map(Node::reads).orElse(List.of());
    }

    /** These nodes and all that depend on them. */
    public SortedSet<String> withDownstream(Collection<String> names) {
        return reach(names, this::readersOf);
    }

    /** These nodes and all that they depend on. */
    public SortedSet<String> withUpstream(Collection<String> names) {
        return reach(names, this::readBy);
    }

    /** Every node after the nodes that it reads. Nodes on or below a cycle come last. */
    public List<Node> inOrder() {
        Map<String, Integer> waitingFor = new HashMap<>();
        Deque<Node> ready = new ArrayDeque<>();
        for (Node node : nodes.values()) {
            int reads = (int) node.reads().stream().filter(nodes::containsKey).count();
            waitingFor.put(node.name(), reads);
            if (reads == 0) {
                ready.add(node);
            }
        }
        Set<Node> ordered = new LinkedHashSet<>();
        while (!ready.isEmpty()) {
            Node node = ready.remove();
            ordered.add(node);
            for (String reader : readersOf(node.name())) {
                if (waitingFor.merge(reader, -1, Integer::sum) == 0) {
                    node(reader).ifPresent(ready::add);
                }
            }
        }
        ordered.addAll(nodes.values());
        return List.copyOf(ordered);
    }

    private static SortedSet<String> reach(Collection<String> start, Function<String, List<String>> next) {
        SortedSet<String> reached = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        // Most names are met many times, and a hash tells that sooner than the sorted set.
        Set<String> met = new HashSet<>(start);
        Deque<String> pending = new ArrayDeque<>(start);
        while (!pending.isEmpty()) {
            String name = pending.remove();
            if (reached.add(name)) {
                for (String neighbour : next.apply(name)) {
                    if (met.add(neighbour)) {
                        pending.add(neighbour);
                    }
                }
            }
        }
        return reached;
    }
}
