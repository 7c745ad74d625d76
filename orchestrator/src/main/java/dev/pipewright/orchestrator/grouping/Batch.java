package dev.pipewright.orchestrator.grouping;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.Signal;
import dev.pipewright.events.errors.Reading;
import dev.pipewright.orchestrator.feedback.Feedback;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.storage.Inbox;
import dev.pipewright.orchestrator.storage.Inbox.Waiting;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.telemetry.Step;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Signals;
import dev.pipewright.orchestrator.workflow.Signals.Complaint;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Some waiting signals being placed, within one transaction. */
final class Batch {
    /** A new root takes several statements, and other transitions wait meanwhile. */
    private static final int MAX_NEW_ROOTS = 500;

    private final Tables tables;
    private final Projects projects;
    private final Atlas atlas;
    private final Placement placement;
    private final OpenIncidents open = new OpenIncidents();
    private final Changes changes;

    /** The projects that were found at their hourly cap. */
    private final Set<String> capped = new HashSet<>();

    /** The incident that a place's last complaint joined, for as long as incidents only gain complaints. */
    private final Map<Place, String> homes = new HashMap<>();

    private final List<Long> dismissed = new ArrayList<>();
    private final Set<Job> chores = new LinkedHashSet<>();
    private int newRoots;

    Batch(Tables tables, Projects projects, Atlas atlas) {
        this.tables = tables;
        this.projects = projects;
        this.atlas = atlas;
        this.placement = new Placement(atlas);
        this.changes = new Changes(tables, open);
    }

    /** {@code readings} holds what each signal claims, by its id. The last events may be left waiting. */
    void place(List<Waiting> batch, Map<Long, Reading> readings) {
        readIncidentsAround(batch);
        // A run can build a model and then warn about it; that is no reason to close the warning's incident.
        Set<List<Object>> troubled = batch.stream()
                .filter(waiting -> waiting.signal().reportsTrouble())
                .map(this::eventAndPlace)
                .collect(Collectors.toSet());
        String lastEvent = "";
        for (Waiting waiting : batch) {
            if (newRoots >= MAX_NEW_ROOTS && !waiting.eventKey().equals(lastEvent)) {
                break;
            }
            lastEvent = waiting.eventKey();
            Signal signal = waiting.signal();
            Place place = locate(signal);
            if (signal instanceof Signal.PipelineSucceeded) {
                succeed(place, !troubled.contains(eventAndPlace(waiting)))
                        .ifPresentOrElse(
                                touched -> tables.inbox().note(waiting.id(), touched),
                                () -> dismissed.add(waiting.id()));
            } else if (signal instanceof Signal.DataArrived) {
                atlas.withDownstream(List.of(place)).stream()
                        .filter(reader -> atlas.nodeAt(reader).isPresent())
                        .map(Place::project)
                        .distinct()
                        .forEach(project -> chores.add(new Job.RunChecks(project)));
                dismissed.add(waiting.id());
            } else {
                Placement.Spot spot = spotOf(place);
                Complaint complaint =
                        placement.complaint(signal, requireNonNull(readings.get(waiting.id())), place, spot);
                new Step("group signal", waiting.traceparent(), null).run(() -> {
                    String incident =
                            complain(complaint, spot, waiting.eventKey()).id();
                    Step.concerns(incident);
                    changes.assign(new Inbox.Assignment(waiting.id(), incident, complaint));
                });
            }
        }
        changes.writeAll();
        tables.inbox().dismissAll(dismissed);
        chores.forEach(tables.tasks()::dispatchOnce);
    }

    private void readIncidentsAround(List<Waiting> batch) {
        List<Place> places =
                batch.stream().map(waiting -> locate(waiting.signal())).toList();
        Set<Place> related = new HashSet<>(atlas.withUpstream(places));
        related.addAll(atlas.withDownstream(places));
        tables.incidents().openAround(related).forEach(open::put);
    }

    private Placement.Spot spotOf(Place place) {
        Optional<Incident> home = Optional.ofNullable(homes.get(place)).flatMap(open::find);
        return home.isPresent() ? new Placement.Spot(home, false, List.of()) : placement.find(place, open);
    }

    private Place locate(Signal signal) {
        return atlas.locate(signal.subject());
    }

    private List<Object> eventAndPlace(Waiting waiting) {
        return List.of(waiting.eventKey(), locate(waiting.signal()));
    }

    private Incident complain(Complaint complaint, Placement.Spot spot, String eventKey) {
        if (!spot.becomesRoot()) {
            Incident home = spot.home().orElseThrow();
            Incident joined = changes.join(home, Signals.join(home, complaint, false));
            if (joined.stage() == home.stage()) {
                homes.put(complaint.place(), joined.id());
            } else {
                homes.clear();
            }
            return joined;
        }
        boolean isNew = spot.home().isEmpty() && spot.absorbed().isEmpty();
        return isNew && isAtItsCap(complaint.place().project())
                ? changes.keepBack(complaint.place())
                : takeAsRoot(complaint, spot, eventKey);
    }

    private boolean isAtItsCap(String project) {
        int cap = projects.onCall(project).incidentsPerHour();
        if (cap < Integer.MAX_VALUE
                && !capped.contains(project)
                && tables.incidents().openedInTheLastHour(project) >= cap) {
            capped.add(project);
        }
        return capped.contains(project);
    }

    private Incident takeAsRoot(Complaint complaint, Placement.Spot spot, String eventKey) {
        newRoots++;
        homes.clear();
        Incident incident = changes.apply(spot.home()
                .map(home -> Signals.join(home, complaint, true))
                .orElseGet(() -> Signals.open(
                        tables.incidents().newId(eventKey + complaint.place().node()), complaint)));
        String opened = Placement.isUnnamed(complaint.place()) ? "Opened: " : "Opened for ";
        tables.audit()
                .record(
                        incident.id(),
                        "orchestrator",
                        (spot.home().isEmpty() ? opened : "Traced further upstream, to ")
                                + complaint.claim().summary());
        tables.incidents().linkToPrevious(incident, complaint.place());
        changes.release(complaint.place());
        for (Incident consequence : spot.absorbed()) {
            incident = changes.absorb(consequence, incident);
            // An absorbed incident counts no more.
            capped.remove(consequence.project());
        }
        return incident;
    }

    /** Gives an incident that the success touched. */
    private Optional<String> succeed(Place place, boolean resolves) {
        Optional<String> touched = Optional.empty();
        changes.catchUpOn(place);
        for (Incident incident : open.near(List.of(place)).stream()
                .filter(found ->
                        resolves && (found.heard().knows(place) || found.root().equals(place)))
                .toList()) {
            Transition transition = Signals.succeed(incident, place, atlas.withDownstream(List.of(place)));
            if (!transition.incident().equals(incident)) {
                homes.clear();
                Feedback.follow(tables, incident, changes.apply(transition), null);
                touched = Optional.of(incident.id());
                tables.audit()
                        .record(incident.id(), "orchestrator", place.seenFrom(incident.project()) + " has succeeded.");
            }
        }
        if (atlas.nodeAt(place).isPresent() || projects.all().size() == 1) {
            chores.add(new Job.RecordGoodRun(place.project()));
        }
        return touched;
    }
}
