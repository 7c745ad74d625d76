package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.Json;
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
        return Guards.json(200, database.read(tables -> tables.pauseSwitch().state()));
    }

    @POST
    @Path("/pause")
    public Response pause(@HeaderParam("Authorization") String authorization, byte @Nullable [] body) {
        Wish wish = read(body);
        String person = person(authorization, wish);
        return Guards.json(
                200,
                database.write(tables -> tables.pauseSwitch().pause(person, requireNonNullElse(wish.reason(), ""))));
    }

    @POST
    @Path("/resume")
    public Response resume(@HeaderParam("Authorization") String authorization, byte @Nullable [] body) {
        String person = person(authorization, read(body));
        return Guards.json(200, database.write(tables -> tables.pauseSwitch().resume(person)));
    }

    private static Wish read(byte @Nullable [] body) {
        return Json.read(body == null || body.length == 0 ? "{}" : new String(body, UTF_8), Wish.class);
    }

    private String person(String authorization, Wish wish) {
        return access.nameOf(
                access.callerOf(Guards.tokenIn(authorization)).orElseThrow(), requireNonNullElse(wish.by(), ""));
    }
}
