package dev.pipewright.orchestrator.grouping;

import dev.pipewright.orchestrator.storage.Inbox;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Stores what one batch does to its incidents, and keeps {@code open} in step. Most signals only join an incident or are
 * kept back by a cap, and those changes are put off, to be written together.
 */
final class Changes {
    private final Tables tables;
    private final OpenIncidents open;
    private final List<Inbox.Assignment> assigned = new ArrayList<>();
    private final Map<String, Transition> joined = new LinkedHashMap<>();
    private final Set<Place> keptBack = new HashSet<>();

    Changes(Tables tables, OpenIncidents open) {
        this.tables = tables;
        this.open = open;
    }

    void assign(Inbox.Assignment assignment) {
        assigned.add(assignment);
    }

    Incident join(Incident home, Transition transition) {
        Incident incident = transition.incident();
        if (incident.stage() != home.stage() || !transition.jobs().isEmpty()) {
            return apply(transition);
        }
        if (!incident.equals(home)) {
            open.put(incident);
            joined.put(incident.id(), transition);
        }
        return incident;
    }

    Incident apply(Transition transition) {
        Incident incident = transition.incident();
        if (!incident.stage().isOpen()) {
            // A recurrence finds its predecessor by its signals.
            writeAssignments();
        }

        Incident before = open.find(incident.id()).orElse(null);
        open.put(incident);
        if (before == null) {
            tables.apply(transition);
        } else if (!incident.equals(before)) {
            joined.remove(incident.id());
            changeStageOf(before, () -> {
                Overflow.apply(tables, before, transition);
                return incident;
            });
        }
        return incident;
    }

    /** Gives the survivor as it is afterwards. */
    Incident absorb(Incident consequence, Incident into) {
        writeAssignments();
        joined.remove(consequence.id());
        joined.remove(into.id());
        Incident survivor = changeStageOf(consequence, () -> Absorption.absorb(tables, consequence, into));
        open.remove(consequence);
        open.put(survivor);
        return survivor;
    }

    /** Gives the summary, which may not list the place yet. */
    Incident keepBack(Place place) {
        keptBack.add(place);
        if (open.summaryOf(place.project()).isEmpty()) {
            writeKeptBack();
        }
        return open.summaryOf(place.project()).orElseThrow();
    }

    /** For a node that now has an incident of its own. */
    void release(Place place) {
        catchUpOn(place);
        if (isInSummary(place)) {
            Overflow.remove(tables, place);
            reloadSummaries();
        }
    }

    /** Brings the summary up to date, if it has or is to have this place. */
    void catchUpOn(Place place) {
        if (keptBack.contains(place) || isInSummary(place)) {
            writeKeptBack();
        }
    }

    private boolean isInSummary(Place place) {
        return open.summaryOf(place.project())
                .filter(summary -> summary.heard().knows(place))
                .isPresent();
    }

    void writeAll() {
        joined.values().forEach(tables::apply);
        joined.clear();
        writeKeptBack();
        writeAssignments();
    }

    /** {@link Overflow} takes an incident that leaves its hold off the summary, in the database alone. */
    private Incident changeStageOf(Incident before, Supplier<Incident> change) {
        if (before.stage() != Stage.HELD) {
            return change.get();
        }
        writeKeptBack();
        Incident changed = change.get();
        reloadSummaries();
        return changed;
    }

    private void reloadSummaries() {
        // One may have closed.
        writeAssignments();
        open.replaceSummaries(tables.incidents().at(Stage.OVERFLOW));
    }

    private void writeKeptBack() {
        keptBack.stream()
                .collect(Collectors.groupingBy(Place::project, Collectors.toSet()))
                .forEach((project, places) -> open.put(Overflow.addAll(tables, project, places)));
        keptBack.clear();
    }

    private void writeAssignments() {
        tables.inbox().assignAll(assigned);
        assigned.clear();
    }
}
