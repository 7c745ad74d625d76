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
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Some waiting signals being placed, within one transaction. */
final class Batch {
    private final Tables tables;
    private final Projects projects;
    private final Atlas atlas;
    private final Placement placement;
    private final Map<String, Incident> open = new LinkedHashMap<>();
    private final Map<String, Place> located = new HashMap<>();

    // Most signals only join an incident or are dismissed, and those are written together.
    private final List<Inbox.Assignment> assigned = new ArrayList<>();
    private final Map<String, Transition> joined = new LinkedHashMap<>();
    private final List<Long> dismissed = new ArrayList<>();
    private final Set<Job> chores = new LinkedHashSet<>();

    Batch(Tables tables, Projects projects, Atlas atlas) {
        this.tables = tables;
        this.projects = projects;
        this.atlas = atlas;
        this.placement = new Placement(atlas);
        tables.incidents().open().forEach(this::remember);
    }

    /** {@code readings} holds what each signal claims, by its id. */
    void place(List<Waiting> batch, Map<Long, Reading> readings) {
        // A run can build a model and then warn about it; that is no reason to close the warning's incident.
        Set<List<Object>> troubled = batch.stream()
                .filter(waiting -> waiting.signal().reportsTrouble())
                .map(this::eventAndPlace)
                .collect(Collectors.toSet());
        for (Waiting waiting : batch) {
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
                Placement.Spot spot = placement.find(place, open.values());
                Complaint complaint =
                        placement.complaint(signal, requireNonNull(readings.get(waiting.id())), place, spot);
                new Step("group signal", waiting.traceparent(), null).run(() -> {
                    String incident =
                            complain(complaint, spot, waiting.eventKey()).id();
                    Step.concerns(incident);
                    assigned.add(new Inbox.Assignment(waiting.id(), incident, complaint));
                });
            }
        }
        writeJoins();
        tables.inbox().dismissAll(dismissed);
        chores.forEach(tables.tasks()::dispatchOnce);
    }

    /** Comes before any other change of an incident, since that may read or overwrite what was put off. */
    private void writeJoins() {
        joined.values().forEach(tables::apply);
        joined.clear();
        tables.inbox().assignAll(assigned);
        assigned.clear();
    }

    private Place locate(Signal signal) {
        return located.computeIfAbsent(signal.subject(), atlas::locate);
    }

    private List<Object> eventAndPlace(Waiting waiting) {
        return List.of(waiting.eventKey(), locate(waiting.signal()));
    }

    private Incident complain(Complaint complaint, Placement.Spot spot, String eventKey) {
        return spot.becomesRoot()
                ? takeAsRoot(complaint, spot, eventKey)
                : join(spot.home().orElseThrow(), complaint);
    }

    private Incident join(Incident home, Complaint complaint) {
        Transition transition = Signals.join(home, complaint, false);
        Incident incident = transition.incident();
        if (incident.stage() != home.stage() || !transition.jobs().isEmpty()) {
            return apply(transition);
        }
        if (!incident.equals(home)) {
            remember(incident);
            joined.put(incident.id(), transition);
        }
        return incident;
    }

    private Incident takeAsRoot(Complaint complaint, Placement.Spot spot, String eventKey) {
        String project = complaint.place().project();
        int cap = projects.onCall(project).incidentsPerHour();
        if (spot.home().isEmpty()
                && spot.absorbed().isEmpty()
                && cap < Integer.MAX_VALUE
                && tables.incidents().openedInTheLastHour(project) >= cap) {
            Incident overflow = Overflow.add(tables, complaint.place());
            remember(overflow);
            return overflow;
        }
        Incident incident = apply(spot.home()
                .map(home -> Signals.join(home, complaint, true))
                .orElseGet(() -> Signals.open(
                        tables.incidents().newId(eventKey + complaint.place().node()), complaint)));
        tables.audit()
                .record(
                        incident.id(),
                        "orchestrator",
                        (spot.home().isEmpty() ? "Opened for " : "Traced further upstream, to ")
                                + complaint.claim().summary());
        tables.incidents().linkToPrevious(incident, complaint.place());
        Overflow.remove(tables, complaint.place());
        for (Incident consequence : spot.absorbed()) {
            incident = Absorption.absorb(tables, consequence, incident);
            open.remove(consequence.id());
        }
        remember(incident);
        reloadSummaries();
        return incident;
    }

    /** Gives an incident that the success touched. */
    private Optional<String> succeed(Place place, boolean resolves) {
        Optional<String> touched = Optional.empty();
        for (Incident incident : open.values().stream()
                .filter(found ->
                        resolves && (found.heard().knows(place) || found.root().equals(place)))
                .toList()) {
            Transition transition = Signals.succeed(incident, place, atlas.withDownstream(List.of(place)));
            if (!transition.incident().equals(incident)) {
                Feedback.follow(tables, incident, apply(transition), null);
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

    private Incident apply(Transition transition) {
        writeJoins();
        Incident incident = transition.incident();
        Incident before = open.get(incident.id());
        remember(incident);
        if (before == null) {
            tables.apply(transition);
        } else if (!incident.equals(before)) {
            Overflow.apply(tables, before, transition);
            if (before.stage() == Stage.HELD) {
                reloadSummaries();
            }
        }
        return incident;
    }

    private void remember(Incident incident) {
        open.compute(incident.id(), (id, before) -> incident.stage().isOpen() ? incident : null);
    }

    /** {@link Overflow} changes them in the database alone. */
    private void reloadSummaries() {
        open.values().removeIf(incident -> incident.stage() == Stage.OVERFLOW);
        tables.incidents().at(Stage.OVERFLOW).forEach(this::remember);
    }
}
