package dev.pipewright.orchestrator.web;

import dev.pipewright.orchestrator.monitoring.Monitor;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** For Prometheus. It names projects and models, so it takes a token like any other reading. */
@Path("/q/metrics")
@Needs(Role.VIEWER)
public class MetricsApi {
    private final Monitor monitor;

    MetricsApi(Served served) {
        this.monitor = served.service().monitor();
    }

    @GET
    public Response metrics() {
        return Response.ok(monitor.scrape(), "text/plain;version=0.0.4;charset=UTF-8")
                .build();
    }
}
