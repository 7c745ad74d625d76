package dev.pipewright.integrations.pipeline;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which node reads which. Names ignore case. Cycles and names that no node has are tolerated. */
public final class Graph {
    private static final Pattern QUOTES = Pattern.compile("[\"`\\[\\]]");

    private final Map<String, Node> nodes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, String> aliases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    /** Each name that is a node's or is read, in alphabetical order. Walks go by its place here, since comparing names is slow. */
    private final List<String> names;

    private final int[][] reads;
    private final int[][] readers;

    public Graph(Collection<Node> all) {
        all.forEach(node -> nodes.put(node.name(), node));
        SortedSet<String> known = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        nodes.values().forEach(node -> known.add(node.name()));
        for (Node node : nodes.values()) {
            node.aliases().forEach(alias -> aliases.putIfAbsent(alias, node.name()));
            known.addAll(node.reads());
        }
        names = List.copyOf(known);
        reads = names.stream()
                .map(name -> readBy(name).stream().mapToInt(this::numberOf).toArray())
                .toArray(int[][]::new);
        readers = reversed(reads);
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
        if (nodes.containsKey(outsideName)) {
            return node(outsideName);
        }
        String name = QUOTES.matcher(outsideName).replaceAll("").strip();
        while (!nodes.containsKey(name) && !aliases.containsKey(name) && name.matches("(?s).*[./].*")) {
            name = name.replaceFirst("^[^./]*[./]", "");
        }
        return node(nodes.containsKey(name) ? name : aliases.getOrDefault(name, name));
    }

    public List<String> readersOf(String name) {
        int number = numberOf(name);
        return number < 0
                ? List.of()
                : IntStream.of(readers[number]).mapToObj(names::get).toList();
    }

    public List<String> readBy(String name) {
        return node(name).map(Node::reads).orElse(List.of());
    }

    /** These nodes and all that depend on them. */
    public SortedSet<String> withDownstream(Collection<String> start) {
        return reach(start, readers);
    }

    /** These nodes and all that they depend on. */
    public SortedSet<String> withUpstream(Collection<String> start) {
        return reach(start, reads);
    }

    /** Every node after the nodes that it reads. Nodes on or below a cycle come last. */
    public List<Node> inOrder() {
        Map<String, Integer> waitingFor = new HashMap<>();
        Deque<Node> ready = new ArrayDeque<>();
        for (Node node : nodes.values()) {
            int upstream =
                    (int) node.reads().stream().filter(nodes::containsKey).count();
            waitingFor.put(node.name(), upstream);
            if (upstream == 0) {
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

    private SortedSet<String> reach(Collection<String> start, int[][] edges) {
        BitSet met = new BitSet();
        start.stream().mapToInt(this::numberOf).filter(number -> number >= 0).forEach(met::set);
        Deque<Integer> pending = new ArrayDeque<>(met.stream().boxed().toList());
        while (!pending.isEmpty()) {
            for (int next : edges[pending.remove()]) {
                if (!met.get(next)) {
                    met.set(next);
                    pending.add(next);
                }
            }
        }
        SortedSet<String> reached = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        reached.addAll(start);
        met.stream().forEach(number -> reached.add(names.get(number)));
        return reached;
    }

    /** Negative for a name that is not known. */
    private int numberOf(String name) {
        return Collections.binarySearch(names, name, String.CASE_INSENSITIVE_ORDER);
    }

    private static int[][] reversed(int[][] edges) {
        List<IntStream.Builder> incoming =
                Stream.generate(IntStream::builder).limit(edges.length).toList();
        for (int from = 0; from < edges.length; from++) {
            for (int to : edges[from]) {
                incoming.get(to).add(from);
            }
        }
        return incoming.stream().map(sources -> sources.build().toArray()).toArray(int[][]::new);
    }
}
