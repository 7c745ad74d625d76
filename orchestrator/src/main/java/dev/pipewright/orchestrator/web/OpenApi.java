package dev.pipewright.orchestrator.web;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The API's description. {@code RoutesTest} holds it to the routes and to the records that they answer with. */
@Path("/q/openapi")
@OpenToAll
public class OpenApi {
    static final String RESOURCE = "/dev/pipewright/orchestrator/web/openapi.yaml";

    @GET
    public Response description() {
        return Response.ok(OpenApi.class.getResourceAsStream(RESOURCE), "application/yaml;charset=UTF-8")
                .build();
    }
}
