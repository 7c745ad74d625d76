package dev.pipewright.orchestrator.slack;

import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.forge.HostItems.Link;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.orchestrator.forge.BuiltInIssues;
import dev.pipewright.orchestrator.forge.Forges;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Gathers an incident's story from the database.
 *
 * @param pages where people reach our pages; empty if that is not known
 */
record Stories(Database database, Projects projects, String pages, boolean hasButtons) {
    /** Empty while an escalation is looked at again, as it is after every alert: its message stays until there is a result. */
    Optional<Story> of(String id) {
        Optional<Incidents.Stored> stored =
                database.read(tables -> tables.incidents().stored(id));
        Optional<IncidentView> view = stored.map(one -> IncidentView.of(one, database));
        return stored.map(Incidents.Stored::incident)
                .or(() -> database.read(tables -> tables.incidents().find(id)))
                .filter(incident -> !incident.stage().isActive()
                        || incident.result() == null
                        || incident.result().outcome() == Outcome.FIX_PROPOSED)
                .map(incident -> story(incident, view));
    }

    private Story story(Incident incident, Optional<IncidentView> view) {
        OnCall onCall = projects.onCall(incident.project());
        Optional<String> survivor = incident.stage() == Stage.ABSORBED
                ? database.read(tables -> new Ledger(tables.handle()).survivorOf(incident.id()))
                : Optional.empty();
        Optional<IncidentView.Request> request =
                view.map(IncidentView::request).filter(one -> showsItsRequest(Standing.of(incident)));
        List<Issue> issues = currentIssues(incident);
        Map<Long, Link> links = Forges.links(database, incident.id()).issues();
        return new Story(
                incident,
                onCall.route(incident.cause().root(), incident.cause().affected()),
                onCall.rowValues(),
                view.map(IncidentView::affected).orElse(incident.cause().affected()),
                request.orElse(null),
                issues.stream().map(Issue::body).toList(),
                survivor.orElse(""),
                view.map(IncidentView::previous)
                        .filter(previous -> Lessons.isLesson(incident.id()))
                        .orElse(""),
                request.map(IncidentView.Request::url)
                        .or(() -> issues.stream()
                                .flatMap(issue -> Stream.ofNullable(links.get(issue.number())))
                                .map(Link::url)
                                .findFirst())
                        .orElse(
                                pages.isEmpty()
                                        ? ""
                                        : pages.replaceFirst("/+$", "") + "/incidents/"
                                                + survivor.orElse(incident.id())),
                hasButtons);
    }

    /** By our own numbers, which are not a hosted forge's. An incident that could not be investigated tracks none. */
    private List<Issue> currentIssues(Incident incident) {
        return new BuiltInIssues(database)
                .of(incident.id()).stream()
                        .filter(issue -> issue.status() == Issue.Status.ESCALATED
                                || incident.round().issues().stream()
                                        .anyMatch(tracked -> tracked.number() == issue.number()))
                        .toList();
    }

    /** Otherwise its latest request is of an earlier round. */
    private static boolean showsItsRequest(Standing standing) {
        return standing.offersAFix()
                || standing == Standing.PROVING_AGAIN
                || standing == Standing.MERGED
                || standing == Standing.DECLINED;
    }
}
