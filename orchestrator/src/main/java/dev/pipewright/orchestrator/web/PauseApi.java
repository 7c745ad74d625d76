package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;

/** The pause switch. */
@Path("/api")
@Needs(Role.APPROVER)
public class PauseApi {
    private final Database database;
    private final Access access;

    record Wish(@Nullable String by, @Nullable String reason) {}

    PauseApi(Served served) {
        this.database = served.service().database();
        this.access = served.access();
    }

    @GET
    @Path("/pause")
    @Needs(Role.VIEWER)
    public Response state() {
        return ApiJson.answer(200, database.read(tables -> tables.pauseSwitch().state()));
    }

    @POST
    @Path("/pause")
    public Response pause(@HeaderParam("Authorization") String authorization, byte @Nullable [] body) {
        Wish wish = ApiJson.read(body, Wish.class);
        String person = access.nameIn(authorization, wish.by());
        return ApiJson.answer(
                200,
                database.write(tables -> tables.pauseSwitch().pause(person, requireNonNullElse(wish.reason(), ""))));
    }

    @POST
    @Path("/resume")
    public Response resume(@HeaderParam("Authorization") String authorization, byte @Nullable [] body) {
        String person =
                access.nameIn(authorization, ApiJson.read(body, Wish.class).by());
        return ApiJson.answer(200, database.write(tables -> tables.pauseSwitch().resume(person)));
    }
}
