package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.orchestrator.mcp.McpCaller;
import dev.pipewright.orchestrator.mcp.McpOverHttp;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;

/** The door to the MCP server. {@link Guards} has checked the token by the time that a method runs. */
@Path("/mcp")
@Needs(Role.VIEWER)
public class McpApi {
    private final Access access;
    private final McpOverHttp mcp;

    McpApi(Served served) {
        this.access = served.access();
        this.mcp = new McpOverHttp(
                served.service(),
                PublicAddress.in(served.service().environment()).origin());
    }

    @POST
    public Response message(byte @Nullable [] body, HttpHeaders request) {
        Caller caller = access.callerIn(request.getHeaderString("Authorization"));
        return mcp.answer(
                new McpCaller(
                        requireNonNullElse(caller.name(), McpCaller.UNNAMED),
                        caller.role().includes(Role.SENDER)),
                request,
                requireNonNullElse(body, new byte[0]));
    }
}
