package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.MigrationJson;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Asking for a migration's plan, and following it. Its requests are decided on as an incident's are. */
@Path("/api/migrations")
@Needs(Role.VIEWER)
public class MigrationsApi {
    private record Asking(
            @Nullable String project, @Nullable String by) {}

    private final Service service;
    private final Access access;

    MigrationsApi(Served served) {
        this.service = served.service();
        this.access = served.access();
    }

    @GET
    public Response migrations() {
        return ApiJson.answer(
                200,
                Map.of(
                        "migrations",
                        service.migrations().list().stream()
                                .map(MigrationJson::of)
                                .toList()));
    }

    @GET
    @Path("/{id}")
    public Response migration(@PathParam("id") String id) {
        return answer(200, id);
    }

    @POST
    @Needs(Role.SENDER)
    public Response askForPlan(@HeaderParam("Authorization") String authorization, byte @Nullable [] body) {
        Asking asking = ApiJson.read(body, Asking.class);
        List<String> projects =
                service.projects().all().stream().map(Watched::name).toList();
        String project = asking.project() == null && projects.size() == 1 ? projects.get(0) : asking.project();
        if (project == null || !projects.contains(project)) {
            throw new BadInputException("'project' must name a watched repository: " + String.join(", ", projects));
        }

        return answer(202, service.migrations().askForPlan(project, access.nameIn(authorization, asking.by())));
    }

    private Response answer(int status, String id) {
        return service.migrations()
                .find(id)
                .map(migration -> ApiJson.answer(status, MigrationJson.of(migration)))
                .orElseGet(() -> ApiJson.error(404, "There is no such migration"));
    }
}
