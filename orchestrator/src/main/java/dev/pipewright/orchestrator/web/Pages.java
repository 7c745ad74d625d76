package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.BuiltInRequests;
import dev.pipewright.orchestrator.forge.RefusedException;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.Dossiers;
import dev.pipewright.orchestrator.storage.IncidentFilter;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.web.WebServer.Served;
import dev.pipewright.orchestrator.web.view.Frame;
import dev.pipewright.orchestrator.web.view.IncidentList;
import dev.pipewright.orchestrator.web.view.IncidentSheet;
import dev.pipewright.orchestrator.workflow.Incident;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The list of incidents, each incident's page, and their forms. */
@Path("/")
@ForBrowsers
@Needs(Role.VIEWER)
public class Pages {
    private static final int LONGEST_NODE = 200;

    @CheckedTemplate
    static class Templates {
        private Templates() {}

        static native TemplateInstance incidents(Frame frame, IncidentList list, String self);

        /** {@code typed} is what a refused form held, so that nobody has to write it again. */
        static native TemplateInstance incident(Frame frame, IncidentSheet sheet, String self, String typed);
    }

    private final Service service;
    private final Visit visit;

    Pages(Served served, Visit visit) {
        this.service = served.service();
        this.visit = visit;
    }

    @GET
    public Response incidents(@QueryParam("before") @Nullable String before, UriInfo request) {
        IncidentFilter filter = IncidentFilter.from(request.getQueryParameters()::getFirst);
        return Visit.show(
                200,
                Templates.incidents(
                        visit.frame(""), IncidentList.read(service.database(), filter, before), visit.page()));
    }

    /** {@code graph=all} draws every node of a large lineage. */
    @GET
    @Path("incidents/{id}")
    public Response incident(@PathParam("id") String id, @QueryParam("graph") @DefaultValue("") String graph) {
        return incidentPage(200, id, graph.equals("all"), "", "");
    }

    @POST
    @Path("incidents/{id}/" + PersonsDecision.ACTIONS)
    @Needs(Role.APPROVER)
    public Response decide(
            @PathParam("id") String id,
            @PathParam("action") String action,
            @FormParam("commit") @DefaultValue("") String commit,
            @FormParam("reason") @DefaultValue("") String text,
            @FormParam("name") @DefaultValue("") String command,
            @FormParam("arguments") @DefaultValue("") String arguments) {
        try {
            new PersonsDecision(null, commit, text, text, command, arguments)
                    .carryOut(action, service.reviews(), id, visit.visitor().name());
            return visit.goTo("/incidents/" + id + (Frame.noteFor(action).isEmpty() ? "" : "?done=" + action))
                    .build();
        } catch (RefusedException | BadInputException | OutsideFailureException e) {
            return incidentPage(409, id, false, String.valueOf(e.getMessage()), text);
        }
    }

    @POST
    @Path("investigate")
    @Needs(Role.SENDER)
    public Response investigate(@FormParam("node") @DefaultValue("") String node) {
        String name = Words.shorten(Words.oneLine(node), LONGEST_NODE);
        if (name.isEmpty()) {
            throw new BadInputException("Name the model or source to investigate");
        }
        Signal request =
                new Signal.InvestigationRequested(name, "By " + visit.visitor().name());
        service.intake()
                .accept(List.of(new Event("pipewright/pages", UUID.randomUUID().toString(), List.of(request))));
        return visit.goTo("/?done=investigate").build();
    }

    @POST
    @Path("resume")
    @Needs(Role.APPROVER)
    public Response resume() {
        String person = visit.visitor().name();
        service.database().change(tables -> tables.pauseSwitch().resume(person));
        return visit.goTo("/?done=resume").build();
    }

    private Response incidentPage(int status, String id, boolean wholeGraph, String problem, String typed) {
        return service.database()
                .read(tables -> tables.incidents().stored(id))
                .map(stored -> sheetOf(stored, wholeGraph))
                .map(sheet -> Visit.show(status, Templates.incident(visit.frame(problem), sheet, visit.page(), typed)))
                .orElseGet(() -> visit.error(
                        404, "No such incident", "It may have been folded into another with the same cause."));
    }

    private IncidentSheet sheetOf(Incidents.Stored stored, boolean wholeGraph) {
        Incident incident = stored.incident();
        IncidentView view = IncidentView.of(stored, service.database());
        boolean isCurrent = new BuiltInRequests(service.database())
                .of(incident.id())
                .map(MergeRequest::proposal)
                .map(service.reviews()::isCurrent)
                .orElse(true);
        return service.database()
                .read(tables -> IncidentSheet.of(
                        new IncidentDetail(view, tables.audit().of(incident.id()), isCurrent),
                        incident,
                        new Dossiers(tables.handle()).of(incident.id()),
                        tables.inbox()
                                .latestFailure(incident)
                                .map(Signal.PipelineFailed::error)
                                .orElse(""),
                        wholeGraph));
    }
}
