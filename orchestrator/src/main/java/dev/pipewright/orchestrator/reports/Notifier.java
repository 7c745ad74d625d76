package dev.pipewright.orchestrator.reports;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.events.Category;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.orchestrator.grouping.Atlases;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Notices;
import dev.pipewright.orchestrator.telemetry.Meters;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells an incident's owner, once for each thing that is new about it, through a CloudEvent on Kafka. */
public record Notifier(Database database, Projects projects, Atlases atlases) {
    private static final int MAX_LISTED = 500;

    public void tellNews() {
        for (String id : database.read(tables -> tables.notices().due())) {
            database.read(tables -> tables.incidents().find(id))
                    .ifPresent(incident -> incident.news().ifPresent(news -> tell(incident, news)));
        }
    }

    private void tell(Incident incident, String news) {
        List<String> beyond = atlases.beyond(incident);
        OnCall onCall = projects.onCall(incident.project());
        OnCall.Routing routing =
                onCall.route(incident.cause().root(), incident.cause().affected());
        Outcome outcome = requireNonNull(incident.result()).outcome();
        boolean counts = database.write(tables -> {
            boolean isNews = tables.notices().markTold(incident.id(), news, new Notices.Notice(routing, beyond));
            if (isNews) {
                tables.outbox()
                        .add(Message.ofText(
                                Topics.NOTIFICATIONS,
                                incident.id(),
                                event(incident, routing, beyond, onCall.rowValues())));
                if (routing.owner() != null && !Lessons.isLesson(incident.id())) {
                    tables.audit()
                            .record(
                                    incident.id(),
                                    "orchestrator",
                                    "Notified " + routing.owner()
                                            + (routing.channel() == null ? "" : " in " + routing.channel()) + ".");
                }
            }
            return isNews && tables.incidents().markCounted(incident.id(), outcome.label());
        });
        if (counts) {
            Meters.settled(incident.project(), outcome);
        }
    }

    private static String event(Incident incident, OnCall.Routing routing, List<String> beyond, Disclosure disclosure) {
        Incident.Result result = requireNonNull(incident.result());
        Data data = new Data(
                incident.id(),
                incident.project(),
                disclosure.apply(incident.cause().root()),
                incident.cause().category(),
                Stream.concat(incident.cause().affected().stream(), beyond.stream())
                        .limit(MAX_LISTED)
                        .map(disclosure::apply)
                        .toList(),
                incident.stage(),
                result.outcome(),
                result.proof(),
                RowValues.shorten(disclosure.apply(incident.cause().summary()), 4_000),
                routing.owner(),
                routing.severity(),
                routing.channel());
        return Json.write(Map.of(
                "specversion",
                "1.0",
                "type",
                "pipewright." + Incident.kindOf(incident.id()) + ".changed",
                "source",
                "pipewright",
                "id",
                UUID.randomUUID().toString(),
                "data",
                data));
    }

    private record Data(
            String id,
            String project,
            String root,
            Category category,
            List<String> affected,
            Stage stage,
            Outcome outcome,
            @Nullable String proof,
            String summary,
            @Nullable String owner,
            OnCall.Severity severity,
            @Nullable String channel) {}
}
