package dev.pipewright.orchestrator.mcp;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knownissues.Reports;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.storage.Incidents;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tools that read incidents. */
record IncidentTools(Desk desk) {
    private static final String NONE = "There are no incidents.";
    private static final int USUAL_PAGE = 20;
    private static final int FAILURES_SHOWN = 3;

    List<ToolSpec> all() {
        return List.of(
                new ToolSpec(
                        "list_incidents",
                        ToolSpec.Effect.READS,
                        "Lists incidents, newest first, each with its root node, status and cause.",
                        List.of(
                                Parameter.number("limit", 1, 50, "Default: " + USUAL_PAGE + "."),
                                Parameter.number(
                                        "before",
                                        1,
                                        Integer.MAX_VALUE,
                                        "For the next page, the value that the last one gave.")),
                        call -> desk.mayHaveIncidents() ? desk.answer(call, service -> list(service, call)) : NONE),
                new ToolSpec(
                        "explain_incident",
                        ToolSpec.Effect.READS,
                        "Explains one incident: the cause, the evidence, and the fix with its proof or the reason that there is none.",
                        List.of(Parameter.text("incident", "Its id.").required()),
                        call -> desk.answer(
                                call, service -> explain(service, stored(service, call.text("incident"))))));
    }

    static Incidents.Stored stored(Service service, String id) {
        return service.database()
                .read(tables -> tables.incidents().stored(id))
                .orElseThrow(() -> new BadInputException(
                        "There is no incident " + Words.shorten(id, 100) + "; list_incidents gives the ids"));
    }

    private static String list(Service service, Call call) {
        IncidentPage page =
                IncidentPage.read(service.database(), new Paging(call.number("before", Long.MAX_VALUE), (int)
                        call.number("limit", USUAL_PAGE)));
        if (page.incidents().isEmpty()) {
            return NONE;
        }
        return new Markdown()
                .table(
                        List.of("Id", "Opened", "Project", "Root", "Status", "Cause"),
                        page.incidents().stream()
                                .map(incident -> List.of(
                                        incident.id(),
                                        incident.createdAt()
                                                .truncatedTo(ChronoUnit.SECONDS)
                                                .toString(),
                                        incident.project(),
                                        incident.root(),
                                        incident.status(),
                                        Words.shorten(
                                                disclosureOf(service, incident).apply(incident.summary()), 200)))
                                .toList())
                .paragraph(
                        page.next() == null
                                ? ""
                                : "There are older ones; call again with before = " + page.next() + ".")
                .toString();
    }

    static String explain(Service service, Incidents.Stored stored) {
        IncidentView incident = IncidentView.of(stored, service.database());
        Disclosure disclosure = disclosureOf(service, incident);
        List<String> parts = new ArrayList<>(List.of(new Markdown()
                .heading(1, "Incident " + incident.id() + ": " + incident.status())
                .paragraph(disclosure.apply(incident.summary()))
                .bullets(facts(service, incident))
                .section(
                        "Reported",
                        service.database().read(tables -> tables.inbox().signalsOf(stored.incident())).stream()
                                .filter(Signal::reportsTrouble)
                                .limit(FAILURES_SHOWN)
                                .map(signal -> disclosure.apply(signal.subject() + ": "
                                        + Reports.read(signal).line()))
                                .toList())
                .toString()));
        IncidentView.Request request = incident.request();
        if (request != null) {
            parts.add(new Markdown()
                    .heading(
                            1,
                            "Merge request " + request.number() + ", "
                                    + request.state().name().toLowerCase(Locale.ROOT))
                    .paragraph(request.reason())
                    .toString());
            parts.add(request.body());
        }
        // A request repeats what its issues found.
        for (IncidentView.IssueView issue : incident.issues()) {
            if (request == null || issue.status() == Issue.Status.ESCALATED) {
                parts.add(new Markdown().heading(1, "Issue " + issue.number()).toString());
                parts.add(issue.body());
                parts.addAll(issue.comments());
            }
        }
        return parts.stream().map(disclosure::apply).map(String::strip).collect(joining("\n\n"));
    }

    private static List<String> facts(Service service, IncidentView incident) {
        Map<String, @Nullable String> facts = new LinkedHashMap<>();
        facts.put("Root", incident.root() + " in " + incident.project());
        facts.put("Category", incident.category().label());
        facts.put("Affected", Words.list(incident.affected()));
        facts.put("Owner", incident.owner());
        facts.put("Branch", incident.branch());
        facts.put("Earlier incident", incident.previous());
        facts.put(
                "Page",
                Setting.PIPEWRIGHT_URL
                        .in(service.environment())
                        .map(url -> url.replaceFirst("/+$", "") + "/incidents/" + incident.id())
                        .orElse(null));
        return facts.entrySet().stream()
                .filter(fact -> fact.getValue() != null && !fact.getValue().isEmpty())
                .map(fact -> fact.getKey() + ": " + fact.getValue())
                .toList();
    }

    private static Disclosure disclosureOf(Service service, IncidentView incident) {
        return service.projects().onCall(incident.project()).rowValues();
    }
}
