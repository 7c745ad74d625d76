package dev.pipewright.orchestrator.grouping;

import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Some open incidents, found by their {@link Incident#places} so that a signal meets only those near it. Pure. */
final class OpenIncidents {
    private final Map<String, Integer> ranks = new HashMap<>();
    private final Map<Integer, Incident> byRank = new HashMap<>();
    /** Only added to, so it may also name an incident that has closed or lost the place. */
    private final Map<Place, Set<Integer>> byPlace = new HashMap<>();

    private final Map<String, Incident> summaries = new HashMap<>();

    /** Keeps an incident as it is now, or forgets it if it has closed. */
    void put(Incident incident) {
        if (!incident.stage().isOpen()) {
            remove(incident);
            return;
        }
        int rank = ranks.computeIfAbsent(incident.id(), id -> ranks.size());
        byRank.put(rank, incident);
        incident.places()
                .forEach(place ->
                        byPlace.computeIfAbsent(place, same -> new HashSet<>()).add(rank));
        if (incident.stage() == Stage.OVERFLOW) {
            summaries.put(incident.project(), incident);
        }
    }

    void remove(Incident incident) {
        byRank.remove(ranks.get(incident.id()));
        summaries.values().removeIf(summary -> summary.id().equals(incident.id()));
    }

    Optional<Incident> find(String id) {
        return Optional.ofNullable(byRank.get(ranks.get(id)));
    }

    Optional<Incident> summaryOf(String project) {
        return Optional.ofNullable(summaries.get(project));
    }

    void replaceSummaries(List<Incident> current) {
        List.copyOf(summaries.values()).forEach(this::remove);
        current.forEach(this::put);
    }

    /** All that have one of these places, and perhaps some that had; in the order in which they were first put. */
    List<Incident> near(Collection<Place> places) {
        SortedMap<Integer, Incident> found = new TreeMap<>();
        for (Place place : places) {
            for (Integer rank : byPlace.getOrDefault(place, Set.of())) {
                found.computeIfAbsent(rank, byRank::get);
            }
        }
        return new ArrayList<>(found.values());
    }
}
