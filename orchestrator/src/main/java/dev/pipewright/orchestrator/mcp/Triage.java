package dev.pipewright.orchestrator.mcp;

import static dev.pipewright.orchestrator.mcp.Parameter.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Json;
import dev.pipewright.events.decode.Events;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.Incidents;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Sends the service an event, as a scheduler would, and follows what comes of it. */
record Triage(Desk desk) {
    static final String NAME = "start_triage";

    private static final int USUAL_WAIT_SECONDS = 45;
    private static final Duration POLL = Duration.ofMillis(200);

    ToolSpec tool() {
        return new ToolSpec(
                NAME,
                ToolSpec.Effect.STARTS_WORK,
                "Has Pipewright's agents investigate a node, and gives the incident. They may open issues and a merge request, and tell the node's owner.",
                List.of(
                        text("node", "The model, source or job in trouble.").required(),
                        text("error", "The error or log, if it failed."),
                        Parameter.number(
                                "wait_seconds",
                                0,
                                900,
                                "How long to wait for the result. Default: " + USUAL_WAIT_SECONDS + "."),
                        Parameter.PROJECT),
                call -> desk.answer(call, service -> run(service, call)));
    }

    private static String run(Service service, Call call) {
        List<Event> events = events(service.projects(), call);
        service.intake().accept(events);
        long lastSignal = service.database().read(tables -> tables.inbox().lastSignal());
        Instant deadline = Instant.now().plusSeconds(call.number("wait_seconds", USUAL_WAIT_SECONDS));
        String reported = "";
        while (true) {
            boolean grouped = service.database().read(tables -> tables.inbox().waiting(1)).stream()
                    .allMatch(oldest -> oldest.id() > lastSignal);
            Optional<Incidents.Stored> found =
                    service.database().read(tables -> tables.incidents().ofEvents(events, Long.MAX_VALUE)).stream()
                            .findFirst();
            if (grouped
                    && found.filter(stored -> stored.incident().stage().isActive())
                            .isEmpty()) {
                return found.map(stored -> IncidentTools.explain(service, stored))
                        .orElse("The event led to no incident.");
            }
            String state = found.map(stored -> "Incident " + stored.incident().id() + " is at the stage "
                            + stored.incident().stage().label())
                    .orElse("The event is accepted");
            if (Instant.now().isAfter(deadline)) {
                return state + ", and the work goes on. Ask "
                        + (found.isPresent() ? "explain_incident" : "list_incidents") + " in a while.";
            }
            if (!state.equals(reported)) {
                call.report(state);
                reported = state;
            }
            Pause.of(POLL);
        }
    }

    /** Through the decoder, which bounds the text and removes secrets from it. */
    private static List<Event> events(Projects projects, Call call) {
        if (call.text("node").isEmpty()) {
            throw new BadInputException("Give the node to investigate");
        }
        Watched project = call.projectAmong(projects);
        String node = (projects.all().size() > 1 ? project.name() + "/" : "") + call.text("node");
        boolean failed = !call.text("error").isEmpty();
        Graph graph = project.readLayout().graph();
        // A job that failed need not be a node, but a misspelt request would only trouble the owner.
        if (!failed && !graph.nodes().isEmpty()) {
            ReplayTools.nodeCalled(call.text("node"), graph);
        }
        String event = Json.write(Map.of(
                "specversion",
                "1.0",
                "source",
                "pipewright/mcp",
                "id",
                UUID.randomUUID().toString(),
                "type",
                failed ? "pipewright.pipeline.failed" : "pipewright.investigation.requested",
                "data",
                Map.of(
                        "node",
                        node,
                        "error",
                        call.text("error"),
                        "reason",
                        "By " + call.caller().name())));
        return Events.decode(event.getBytes(UTF_8), Map.of());
    }
}
