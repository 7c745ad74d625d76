package dev.pipewright.orchestrator.mcp;

import dev.pipewright.integrations.mcp.Connection;
import dev.pipewright.integrations.mcp.CurrentConnection;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCNotification;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCRequest;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse;
import io.modelcontextprotocol.modern.server.McpRequestManager;
import io.modelcontextprotocol.modern.server.McpTransportResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Serves clients of the revisions that begin with {@code initialize}. The SDK has a separate server for those, which cannot
 * share a stream with the current one. We keep no session and ask clients nothing, so their other requests need only the
 * envelope of the current revision.
 */
record Handshake(McpRequestManager current, McpCaller caller) implements McpRequestManager {
    /** The newest first. */
    static final List<String> REVISIONS = List.of("2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05");

    static final String REVISION_KEY = "io.modelcontextprotocol/protocolVersion";

    private static final int INVALID_PARAMS = -32602;
    private static final int NO_SUCH_RESOURCE = -32002;

    static boolean isOlder(JSONRPCRequest request) {
        return !request.method().equals("server/discover")
                && !fields(parameter(request, "_meta")).containsKey(REVISION_KEY);
    }

    static @Nullable Object parameter(JSONRPCRequest request, String name) {
        return fields(request.params()).get(name);
    }

    static Map<String, Object> fields(@Nullable Object object) {
        Map<String, Object> fields = new LinkedHashMap<>();
        if (object instanceof Map<?, ?> given) {
            given.forEach((key, value) -> fields.put(String.valueOf(key), value));
        }
        return fields;
    }

    @Override
    public Mono<McpTransportResponse> handle(McpTransportContext transport, JSONRPCRequest request) {
        McpTransportContext context = transport.putAll(Map.of(McpCaller.class.getName(), caller));
        if (!isOlder(request)) {
            return current.handle(context, request);
        }
        return switch (request.method()) {
            case "initialize" -> result(request, greeting(String.valueOf(parameter(request, "protocolVersion"))));
            case "ping" -> result(request, Map.of());
            default -> current.handle(context, enveloped(request)).map(Handshake::withOlderCodes);
        };
    }

    private static Map<String, Object> greeting(String wanted) {
        return Map.of(
                "protocolVersion",
                REVISIONS.contains(wanted) ? wanted : REVISIONS.get(0),
                "capabilities",
                Map.of("tools", Map.of(), "resources", Map.of(), "prompts", Map.of()),
                "serverInfo",
                Map.of("name", Connection.NAME, "version", Connection.VERSION),
                "instructions",
                McpService.INSTRUCTIONS);
    }

    private static JSONRPCRequest enveloped(JSONRPCRequest request) {
        Map<String, Object> parameters = fields(request.params());
        Map<String, Object> meta = fields(parameters.get("_meta"));
        meta.put(REVISION_KEY, CurrentConnection.REVISION);
        meta.put("io.modelcontextprotocol/clientCapabilities", Map.of());
        parameters.put("_meta", meta);
        return new JSONRPCRequest(request.method(), request.id(), parameters);
    }

    private static McpTransportResponse withOlderCodes(McpTransportResponse response) {
        if (response instanceof McpTransportResponse.Error failed) {
            JSONRPCResponse.JSONRPCError error = failed.response().error();
            if (error.code() == INVALID_PARAMS && fields(error.data()).containsKey("uri")) {
                return McpTransportResponse.error(JSONRPCResponse.error(
                        failed.response().id(),
                        new JSONRPCResponse.JSONRPCError(NO_SUCH_RESOURCE, error.message(), error.data())));
            }
        }
        return response;
    }

    private static Mono<McpTransportResponse> result(JSONRPCRequest request, Map<String, Object> result) {
        return Mono.just(McpTransportResponse.result(JSONRPCResponse.result(request.id(), result)));
    }

    @Override
    public Mono<McpTransportResponse> handleBlocking(McpTransportContext transport, JSONRPCRequest request) {
        return handle(transport, request);
    }

    @Override
    public Mono<Void> handleNotification(McpTransportContext transport, JSONRPCNotification notification) {
        return current.handleNotification(transport, notification);
    }
}
