package dev.pipewright.orchestrator.grouping;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.DbtIds;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Lineage;
import dev.pipewright.orchestrator.workflow.Place;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** One graph over all projects: their own edges, those between them, and the lineage that events have told us of. Pure. */
final class Atlas {
    private static final int REMEMBERED_NAMES = 20_000;

    private final Map<String, Watched.Layout> projects;
    private final String first;
    private final Map<Place, Set<Place>> readers = new HashMap<>();
    private final Map<Place, Set<Place>> inputs = new HashMap<>();
    /** For each project, the nodes by the {@code names} that its configuration gives them. */
    private final Map<String, Map<String, String>> named = new HashMap<>();

    private final Map<String, Place> located = new ConcurrentHashMap<>();

    /** {@code projects} is in the order in which they were named. */
    Atlas(Map<String, Watched.Layout> projects, List<Lineage.Edge> learned) {
        this.projects = projects;
        this.first = projects.keySet().iterator().next();
        projects.forEach((project, layout) -> named.put(project, nodesByName(layout.onCall())));
        projects.forEach((project, layout) -> layout.graph().nodes().forEach(node -> {
            Place place = new Place(project, node.name());
            node.reads()
                    .forEach(read -> connect(
                            new Place(
                                    project,
                                    layout.graph().node(read).map(Node::name).orElse(read)),
                            place));
            if (node.isSource()) {
                // One project's model is another's source.
                Place producer = locate(node.table());
                if (!producer.project().equals(project)
                        && nodeAt(producer).filter(found -> !found.isSource()).isPresent()) {
                    connect(producer, place);
                }
            }
        }));
        for (Lineage.Edge edge : learned) {
            Place from = locate(edge.from());
            Place to = locate(edge.to());
            // Within a project, its code knows better than events do.
            if (!from.project().equals(to.project())
                    || nodeAt(from).isEmpty()
                    || nodeAt(to).isEmpty()) {
                connect(from, to);
            }
        }
    }

    private static Map<String, String> nodesByName(OnCall onCall) {
        Map<String, String> nodes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        onCall.nodes().forEach((node, rules) -> rules.names().forEach(name -> nodes.putIfAbsent(name, node)));
        return nodes;
    }

    /** What an outside name means: a project's node if it says which; else a configured or dbt name, a model, a source, in that order. */
    Place locate(String name) {
        // Senders can make up names without end.
        if (located.size() > REMEMBERED_NAMES) {
            located.clear();
        }
        return located.computeIfAbsent(name, this::search);
    }

    private Place search(String name) {
        List<Place> found = new ArrayList<>();
        for (Map.Entry<String, Watched.Layout> project : projects.entrySet()) {
            Watched.Layout layout = project.getValue();
            String prefix = project.getKey() + "/";
            String local = name.startsWith(prefix) ? name.substring(prefix.length()) : name;
            Optional<Place> place = Optional.ofNullable(
                            requireNonNull(named.get(project.getKey())).get(local))
                    .or(() -> layout.graph().resolve(local).map(Node::name))
                    .or(() -> Optional.of(local).filter(layout.onCall().nodes()::containsKey))
                    .map(node -> new Place(project.getKey(), node));
            if (place.isPresent() && !local.equals(name)) {
                return place.get();
            }
            place.ifPresent(found::add);
        }
        return found.stream()
                .min(Comparator.comparing((Place place) -> nodeAt(place)
                                .filter(node -> node.aliases().stream().noneMatch(name::equalsIgnoreCase))
                                .isPresent())
                        .thenComparing(
                                place -> nodeAt(place).filter(Node::isSource).isPresent()))
                .orElseGet(() -> new Place(first, DbtIds.bareName(name)));
    }

    Optional<Node> nodeAt(Place place) {
        return Optional.ofNullable(projects.get(place.project()))
                .flatMap(layout -> layout.graph().node(place.node()));
    }

    Set<Place> withDownstream(Collection<Place> places) {
        return reach(places, readers);
    }

    Set<Place> withUpstream(Collection<Place> places) {
        return reach(places, inputs);
    }

    private void connect(Place from, Place to) {
        readers.computeIfAbsent(from, place -> new LinkedHashSet<>()).add(to);
        inputs.computeIfAbsent(to, place -> new LinkedHashSet<>()).add(from);
    }

    private static Set<Place> reach(Collection<Place> start, Map<Place, Set<Place>> edges) {
        Set<Place> seen = new LinkedHashSet<>(start);
        for (Deque<Place> pending = new ArrayDeque<>(seen); !pending.isEmpty(); ) {
            for (Place next : edges.getOrDefault(pending.remove(), Set.of())) {
                if (seen.add(next)) {
                    pending.add(next);
                }
            }
        }
        return seen;
    }
}
