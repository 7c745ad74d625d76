package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;

/** dbt Cloud cannot send a token of ours. It signs the body instead, and puts that in {@code Authorization}. */
@Path("/api/webhooks/dbt-cloud")
@ChecksItsOwnCaller
public class DbtCloudHook {
    private final Served served;

    DbtCloudHook(Served served) {
        this.served = served;
    }

    @POST
    public Response receive(byte @Nullable [] body, HttpHeaders request) {
        if (body == null
                || !served.access()
                        .isSignedByDbtCloud(body, requireNonNullElse(request.getHeaderString("Authorization"), ""))) {
            return ApiJson.error(401, "The signature does not match PIPEWRIGHT_DBT_CLOUD_SECRET");
        }
        return EventsApi.accept(served.service(), 200, body, request);
    }
}
