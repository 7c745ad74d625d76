package dev.pipewright.orchestrator.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.mcp.CurrentConnection;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCRequest;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.modern.server.transport.McpHeaderDecoder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What streamable HTTP asks of a request's headers. The SDK checks this only in its servlet, and we have no servlets. */
record HttpRules(String publicOrigin) {
    private static final String VERSION = "MCP-Protocol-Version";
    private static final int HEADER_MISMATCH = -32020;
    private static final int UNSUPPORTED_VERSION = -32022;
    private static final Pattern THIS_MACHINE =
            Pattern.compile("(?i)https?://(localhost|127\\.0\\.0\\.1|\\[::1\\])(:\\d+)?");

    /** Never by comparison with Host, which a page that has rebound its own name to us sends to match. */
    boolean allowsOrigin(@Nullable String origin) {
        return origin == null
                || THIS_MACHINE.matcher(origin).matches()
                || (!origin.isEmpty() && withoutUsualPort(origin).equalsIgnoreCase(withoutUsualPort(publicOrigin)));
    }

    private static String withoutUsualPort(String origin) {
        return origin.replaceFirst(origin.startsWith("https:") ? ":443$" : ":80$", "");
    }

    /** A gateway may route or authorise by the headers, so they must say what the body says. */
    static Optional<JSONRPCError> objection(JSONRPCRequest request, Function<String, @Nullable String> headers) {
        String version = headers.apply(VERSION);
        if (Handshake.isOlder(request)) {
            if (version == null
                    || Handshake.REVISIONS.contains(version)
                    || request.method().equals("initialize")) {
                return Optional.empty();
            }
            return Optional.of(
                    version.equals(CurrentConnection.REVISION)
                            ? new JSONRPCError(-32602, "params._meta must hold " + Handshake.REVISION_KEY)
                            : new JSONRPCError(
                                    UNSUPPORTED_VERSION,
                                    "Unsupported protocol version",
                                    Map.of(
                                            "requested",
                                            version,
                                            "supported",
                                            Stream.concat(
                                                            Stream.of(CurrentConnection.REVISION),
                                                            Handshake.REVISIONS.stream())
                                                    .toList())));
        }
        Map<String, @Nullable Object> expected = new LinkedHashMap<>();
        expected.put(
                VERSION, Handshake.fields(Handshake.parameter(request, "_meta")).get(Handshake.REVISION_KEY));
        expected.put("Mcp-Method", request.method());
        expected.put(
                "Mcp-Name",
                switch (request.method()) {
                    case "tools/call", "prompts/get" -> Handshake.parameter(request, "name");
                    case "resources/read" -> Handshake.parameter(request, "uri");
                    default -> null;
                });
        return expected.entrySet().stream()
                .filter(header -> header.getValue() instanceof String value
                        && !value.equals(
                                McpHeaderDecoder.decodeValue(requireNonNullElse(headers.apply(header.getKey()), ""))))
                .findFirst()
                .map(header -> new JSONRPCError(
                        HEADER_MISMATCH, "The header " + header.getKey() + " is missing, or does not match the body"));
    }

    /** Earlier revisions give 200 with every JSON-RPC error, and take 404 for a lost session. */
    static int status(JSONRPCRequest request, JSONRPCError error) {
        if (Handshake.isOlder(request) || error.code() == -32603) {
            return 200;
        }
        return error.code() == -32601 ? 404 : 400;
    }
}
