package dev.pipewright.orchestrator.grouping;

import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.Signal;
import dev.pipewright.orchestrator.feedback.Feedback;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.storage.Inbox.Waiting;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.telemetry.Step;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Signals;
import dev.pipewright.orchestrator.workflow.Signals.Complaint;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.LinkedHashMap;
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

    Batch(Tables tables, Projects projects, Atlas atlas) {
        this.tables = tables;
        this.projects = projects;
        this.atlas = atlas;
        this.placement = new Placement(atlas);
        tables.incidents().open().forEach(this::remember);
    }

    void place(List<Waiting> batch) {
        // A run can build a model and then warn about it; that is no reason to close the warning's incident.
        Set<List<Object>> troubled = batch.stream()
                .filter(waiting -> waiting.signal().reportsTrouble())
                .map(this::eventAndPlace)
                .collect(Collectors.toSet());
        for (Waiting waiting : batch) {
            Signal signal = waiting.signal();
            if (signal instanceof Signal.PipelineSucceeded) {
                succeed(atlas.locate(signal.subject()), !troubled.contains(eventAndPlace(waiting)))
                        .ifPresentOrElse(
                                touched -> tables.inbox().note(waiting.id(), touched),
                                () -> tables.inbox().dismiss(waiting.id()));
            } else if (signal instanceof Signal.DataArrived) {
                atlas.withDownstream(List.of(atlas.locate(signal.subject()))).stream()
                        .filter(place -> atlas.nodeAt(place).isPresent())
                        .map(Place::project)
                        .distinct()
                        .forEach(project -> tables.tasks().dispatchOnce(new Job.RunChecks(project)));
                tables.inbox().dismiss(waiting.id());
            } else {
                Complaint complaint = placement.complaint(signal);
                new Step("group signal", waiting.traceparent(), null).run(() -> {
                    String incident = complain(complaint, waiting.eventKey()).id();
                    Step.concerns(incident);
                    tables.inbox().assign(waiting.id(), incident, complaint);
                });
            }
        }
    }

    private List<Object> eventAndPlace(Waiting waiting) {
        return List.of(waiting.eventKey(), atlas.locate(waiting.signal().subject()));
    }

    private Incident complain(Complaint complaint, String eventKey) {
        Placement.Spot spot = placement.find(complaint.place(), open.values());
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
                .map(home -> Signals.join(home, complaint, spot.becomesRoot()))
                .orElseGet(() -> Signals.open(
                        tables.incidents().newId(eventKey + complaint.place().node()), complaint)));
        if (spot.becomesRoot()) {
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
        }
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
            tables.tasks().dispatchOnce(new Job.RecordGoodRun(place.project()));
        }
        return touched;
    }

    private Incident apply(Transition transition) {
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
