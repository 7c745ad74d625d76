package dev.pipewright.orchestrator.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.mcp.Connection;
import dev.pipewright.orchestrator.service.Service;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.modern.JsonRpc;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCRequest;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.modern.server.McpTransportResponse;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.io.IOException;
import java.util.Iterator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/** Streamable HTTP. It keeps no session and gives out no address of its own, so any proxy, sub-path or replica will do. */
public final class McpOverHttp {
    private static final int PARSE_ERROR = -32700;
    private static final int INVALID_REQUEST = -32600;

    private final McpService mcp;
    private final HttpRules rules;

    /** {@code publicOrigin} is empty where no public address is set. */
    public McpOverHttp(Service service, String publicOrigin) {
        mcp = service.keep(new McpService(service.projects(), service::registry, (call, work) -> work.apply(service)));
        rules = new HttpRules(publicOrigin);
    }

    public Response answer(McpCaller caller, HttpHeaders headers, byte[] body) {
        if (!rules.allowsOrigin(headers.getHeaderString("Origin"))) {
            return refusal(
                    403,
                    null,
                    new JSONRPCError(
                            INVALID_REQUEST,
                            "Pages of this origin may not call; only that of PIPEWRIGHT_URL and this machine's may"));
        }
        if (!String.valueOf(headers.getHeaderString("Content-Type")).matches("(?i)application/json\\s*(;.*)?")) {
            return refusal(415, null, new JSONRPCError(INVALID_REQUEST, "Content-Type must be application/json"));
        }
        JsonRpc.JSONRPCMessage message;
        try {
            message = JsonRpc.deserializeMessage(Connection.JSON, new String(body, UTF_8));
        } catch (IOException e) {
            return refusal(400, null, new JSONRPCError(PARSE_ERROR, "The body is not JSON"));
        } catch (JsonRpc.InvalidMessageException e) {
            return refusal(400, e.id(), new JSONRPCError(INVALID_REQUEST, "The body must be one JSON-RPC message"));
        }
        if (!(message instanceof JSONRPCRequest request)) {
            return Response.accepted().build();
        }
        return HttpRules.objection(request, headers::getHeaderString)
                .map(error -> refusal(400, request.id(), error))
                .orElseGet(() -> respond(
                        request,
                        requireNonNull(mcp.serving(caller)
                                .handle(McpTransportContext.EMPTY, request)
                                .block()),
                        headers));
    }

    private static Response respond(JSONRPCRequest request, McpTransportResponse response, HttpHeaders headers) {
        if (response instanceof McpTransportResponse.Result result) {
            return json(200, result.response());
        }
        if (response instanceof McpTransportResponse.Error error) {
            return json(HttpRules.status(request, error.response().error()), error.response());
        }
        Flux<JsonRpc.JSONRPCMessage> messages = ((McpTransportResponse.Streaming) response).messages();
        return String.valueOf(headers.getHeaderString("Accept")).contains(MediaType.SERVER_SENT_EVENTS)
                ? events(messages)
                : json(
                        200,
                        requireNonNull(messages.ofType(JSONRPCResponse.class).blockLast()));
    }

    private static Response events(Flux<JsonRpc.JSONRPCMessage> messages) {
        StreamingOutput stream = out -> {
            try (Stream<String> frames = Heartbeat.among(
                            messages.map(message -> "event: message\ndata: " + Json.write(message) + "\n\n"), ":\n\n")
                    .toStream()) {
                for (Iterator<String> each = frames.iterator(); each.hasNext(); ) {
                    out.write(each.next().getBytes(UTF_8));
                    out.flush();
                }
            }
        };
        // Without the header nginx keeps progress back until the end.
        return Response.ok(stream, MediaType.SERVER_SENT_EVENTS)
                .header("X-Accel-Buffering", "no")
                .build();
    }

    private static Response refusal(int status, @Nullable Object id, JSONRPCError error) {
        return json(status, JSONRPCResponse.error(id, error));
    }

    private static Response json(int status, JSONRPCResponse response) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON)
                .entity(Json.write(response).getBytes(UTF_8))
                .build();
    }
}
