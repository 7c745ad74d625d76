package dev.pipewright.orchestrator.grouping;

import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.workflow.Incident;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the atlas, and draws it again when a default branch moves or new lineage arrives. */
public final class Atlases {
    /** Or a stream of events would ask the git server once for each. */
    private static final Duration BETWEEN_FETCHES = Duration.ofSeconds(5);

    private record Fetched(Watched.Layout layout, long atNanos) {}

    private final Projects projects;
    private final Database database;
    private final Map<String, Fetched> fetched = new HashMap<>();
    private List<Object> drawnFrom = List.of();
    private @Nullable Atlas atlas;

    public Atlases(Projects projects, Database database) {
        this.projects = projects;
        this.database = database;
    }

    /** Can take seconds, as when dbt has to parse. */
    synchronized Atlas current() {
        Map<String, Watched.Layout> layouts = new LinkedHashMap<>();
        projects.all().forEach(project -> layouts.put(project.name(), layoutOf(project)));
        List<Object> version = List.of(
                layouts.values().stream().map(Watched.Layout::commit).toList(),
                database.read(tables -> tables.lineage().size()));
        if (atlas == null || !version.equals(drawnFrom)) {
            atlas = new Atlas(layouts, database.read(tables -> tables.lineage().edges()));
            drawnFrom = version;
        }
        return atlas;
    }

    private Watched.Layout layoutOf(Watched project) {
        Fetched last = fetched.get(project.name());
        if (last == null || !project.isRemote() || System.nanoTime() - last.atNanos() > BETWEEN_FETCHES.toNanos()) {
            last = new Fetched(project.readLayout(), System.nanoTime());
            fetched.put(project.name(), last);
        }
        return last.layout();
    }

    /** What else depends on an incident's nodes: in other projects, and jobs that only events have told us of. */
    public List<String> beyond(Incident incident) {
        Atlas current = current();
        return current.withDownstream(incident.reach()).stream()
                .filter(place -> !place.equals(incident.root())
                        && (!place.project().equals(incident.project())
                                || current.nodeAt(place).isEmpty()))
                .map(place -> place.seenFrom(incident.project()))
                .toList();
    }
}
