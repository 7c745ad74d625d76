package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.IncidentFilter;
import dev.pipewright.orchestrator.storage.Totals;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import org.jspecify.annotations.Nullable;

/** Reading incidents and deciding on them. */
@Path("/api")
@Needs(Role.VIEWER)
public class IncidentsApi {
    private final Service service;
    private final Access access;

    IncidentsApi(Served served) {
        this.service = served.service();
        this.access = served.access();
    }

    @GET
    @Path("/incidents")
    public Response incidents(
            @QueryParam("before") @Nullable String before,
            @QueryParam("limit") @Nullable String limit,
            @QueryParam("kind") @DefaultValue("incident") String kind,
            UriInfo request) {
        Paging paging = Paging.of(before, limit);
        IncidentFilter filter = IncidentFilter.from(request.getQueryParameters()::getFirst);
        if (kind.equals("incident")) {
            return ApiJson.answer(200, IncidentPage.read(service.database(), filter, paging));
        }
        if (!kind.equals("lesson") || !filter.equals(IncidentFilter.NONE)) {
            throw new BadInputException("kind must be incident or lesson, and lessons take no filter");
        }
        return ApiJson.answer(200, IncidentPage.ofLessons(service.database(), paging));
    }

    @GET
    @Path("/incidents/{id}")
    public Response incident(@PathParam("id") String id) {
        return service.database()
                .read(tables -> tables.incidents().stored(id))
                .map(stored -> ApiJson.answer(200, IncidentView.of(stored, service.database())))
                .orElseGet(() -> ApiJson.error(404, "There is no such incident"));
    }

    @GET
    @Path("/totals")
    public Response totals(
            @QueryParam("project") @DefaultValue("") String project,
            @QueryParam("days") @DefaultValue("" + Totals.USUAL_DAYS) String days) {
        if (!days.matches("[1-9]\\d{0,3}")) {
            throw new BadInputException("days must be a whole number from 1 to 9999");
        }
        return ApiJson.answer(
                200, service.database().read(tables -> Totals.read(tables, project, Integer.parseInt(days))));
    }

    @POST
    @Path("/incidents/{id}/" + PersonsDecision.ACTIONS)
    @Needs(Role.APPROVER)
    public Response decide(
            @PathParam("id") String id,
            @PathParam("action") String action,
            @HeaderParam("Authorization") String authorization,
            byte @Nullable [] body) {
        if (service.database().read(tables -> tables.incidents().stored(id)).isEmpty()) {
            return incident(id);
        }
        PersonsDecision decision = ApiJson.read(body, PersonsDecision.class);

        decision.carryOut(action, service.reviews(), id, access.nameIn(authorization, decision.by()));
        return incident(id);
    }
}
