package dev.pipewright.orchestrator.scheduling;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.orchestrator.feedback.Feedback;
import dev.pipewright.orchestrator.grouping.Absorption;
import dev.pipewright.orchestrator.grouping.Overflow;
import dev.pipewright.orchestrator.migration.Conductor;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ForgeEvents;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.telemetry.Meters;
import dev.pipewright.orchestrator.telemetry.Step;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.IncidentKind;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import dev.pipewright.orchestrator.workflow.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies forge events to incidents. It alone decides which agent works next. {@code scriptsAtOnce} bounds a migration's tasks. */
public record Orchestrator(Database database, Projects projects, int scriptsAtOnce) {
    private static final Logger LOG = LoggerFactory.getLogger(Orchestrator.class);

    /** Validates one script of a migration at a time. */
    public Orchestrator(Database database, Projects projects) {
        this(database, projects, 1);
    }

    /** An event that cannot be applied holds up no other. It stays stored, and is announced again. */
    public void receive(List<Subscription.Delivery> deliveries) {
        for (long id : Ids.of(deliveries)) {
            try {
                take(id).ifPresent(offer -> Meters.offered(offer.getKey(), offer.getValue()));
            } catch (RuntimeException e) {
                if (Database.isAway(e)) {
                    throw e;
                }
                LOG.warn("Forge event {} could not be applied and will be tried again: {}", id, e.toString());
            }
        }
    }

    /** Applies an event unless that has been done. For an incident's first request, gives its project and how long it took. */
    private Optional<Map.Entry<String, Duration>> take(long id) {
        return database.write(tables -> {
            tables.lockTransitions();
            return tables.forgeEvents().take(id).flatMap(pending -> {
                new Step("advance workflow", pending.traceparent(), pending.incident())
                        .run(() -> apply(tables, pending));
                return pending.event() instanceof ForgeEvent.RequestOpened
                        ? tables.incidents().justOffered(pending.incident())
                        : Optional.empty();
            });
        });
    }

    /** What could not be investigated, say for want of dbt, gets another chance when the service starts. */
    public void retryUninvestigated() {
        database.change(tables -> {
            tables.lockTransitions();
            tables.incidents().at(Stage.WITH_OWNER).stream()
                    .filter(Incident::couldNotBeInvestigated)
                    .forEach(incident -> tables.apply(Workflow.investigate(incident)));
        });
    }

    /** Lets the longest-held incident of each project go on, where a request may be opened again. */
    public void releaseHeld() {
        for (String project : database.read(tables -> tables.incidents().projectsAt(Stage.HELD))) {
            database.change(tables -> {
                tables.lockTransitions();
                while (hasRoom(tables, project, stage -> stage.holdsARequest() || stage.isActive())) {
                    Optional<Incident> held = tables.incidents().oldestAt(Stage.HELD, project);
                    if (held.isEmpty()) {
                        return;
                    }
                    Overflow.apply(tables, held.get(), Workflow.investigate(held.get()));
                }
            });
        }
    }

    private void apply(Tables tables, ForgeEvents.Pending pending) {
        Incident incident = tables.incidents().find(pending.incident()).orElseThrow();
        if (pending.round() != null && pending.round() != incident.round().number()) {
            return;
        }
        switch (IncidentKind.of(incident.id())) {
            case INCIDENT, LESSON -> advance(tables, incident, pending);
            case MIGRATION, SCRIPT ->
                new Conductor(tables, scriptsAtOnce).apply(incident, pending.actor(), pending.event());
        }
    }

    private void advance(Tables tables, Incident incident, ForgeEvents.Pending pending) {
        tables.audit().record(incident.id(), pending.actor(), pending.event().describe());
        Optional<Incident> survivor = pending.event() instanceof ForgeEvent.IssuesOpened opened
                ? Absorption.mergeSameCauses(tables, incident, opened)
                : Optional.of(incident);
        survivor.map(current -> Workflow.next(current, pending.event()))
                .map(transition -> withinCap(tables, transition))
                .ifPresent(transition -> {
                    Overflow.apply(tables, incident, transition);
                    Feedback.follow(tables, incident, transition.incident(), pending.event());
                });
    }

    private Transition withinCap(Tables tables, Transition transition) {
        Incident incident = transition.incident();
        if (!transition.jobs().contains(new Job.Test()) || hasRoom(tables, incident.project(), Stage::holdsARequest)) {
            return transition;
        }
        tables.audit().record(incident.id(), "orchestrator", "Held until fewer merge requests are open.");
        Overflow.add(tables, incident.root());
        return Workflow.hold(incident);
    }

    private boolean hasRoom(Tables tables, String project, Predicate<Stage> takesRoom) {
        int cap = projects.onCall(project).openRequests();
        return cap == Integer.MAX_VALUE || tables.incidents().countOpen(project, takesRoom) < cap;
    }
}
