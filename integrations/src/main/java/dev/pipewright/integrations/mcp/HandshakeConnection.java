package dev.pipewright.integrations.mcp;

import static java.util.Objects.requireNonNullElse;

import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.schema.jackson2.DefaultJsonSchemaValidator;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connection in one of the revisions up to 2025-11-25, which begin with {@code initialize}. */
final class HandshakeConnection implements Connection {
    private static final Logger LOG = LoggerFactory.getLogger(HandshakeConnection.class);

    private final McpSyncClient client;
    private final String revision;
    private final boolean hasSession;

    HandshakeConnection(Endpoint endpoint, Duration timeout) {
        hasSession = endpoint instanceof Endpoint.Http;
        client = McpClient.sync(
                        endpoint instanceof Endpoint.Http http
                                ? connect(http, timeout)
                                : start((Endpoint.Program) endpoint))
                .clientInfo(McpSchema.Implementation.builder(NAME, VERSION).build())
                .jsonSchemaValidator(new DefaultJsonSchemaValidator())
                .initializationTimeout(timeout)
                .requestTimeout(timeout)
                .build();
        try {
            revision = client.initialize().protocolVersion();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private static McpClientTransport connect(Endpoint.Http http, Duration timeout) {
        String url = http.url().toString();
        return HttpClientStreamableHttpTransport.builder(url)
                .endpoint(url)
                .jsonMapper(JSON)
                .customizeClient(builder -> builder.version(HttpClient.Version.HTTP_1_1))
                .connectTimeout(timeout)
                .maxResponseSize(MAX_MESSAGE_BYTES)
                .httpRequestCustomizer(
                        (request, method, uri, body, context) -> http.headers().forEach(request::setHeader))
                .build();
    }

    private static McpClientTransport start(Endpoint.Program program) {
        List<String> command = program.command();
        ServerParameters parameters = ServerParameters.builder(command.get(0))
                .args(command.subList(1, command.size()))
                .build();
        // The SDK has copied HOME, PATH and others into it.
        parameters.getEnv().clear();
        StdioClientTransport transport = new StdioClientTransport(parameters, JSON, MAX_MESSAGE_BYTES) {
            @Override
            protected ProcessBuilder getProcessBuilder() {
                return program.builder();
            }
        };
        transport.setStdErrorHandler(line -> {});
        return transport;
    }

    @Override
    public String revision() {
        return revision;
    }

    @Override
    public List<Offer> tools() {
        return client.listTools().tools().stream()
                .map(tool -> new Offer(tool.name(), requireNonNullElse(tool.description(), ""), tool.inputSchema()))
                .toList();
    }

    @Override
    public Answer call(String tool, Map<String, Object> arguments) {
        if (hasSession) {
            renewSession();
        }
        try {
            return Answer.of(client.callTool(
                    McpSchema.CallToolRequest.builder(tool).arguments(arguments).build()));
        } catch (McpError refusal) {
            return new Answer(String.valueOf(refusal.getMessage()), true);
        }
    }

    /**
     * Servers forget idle sessions. The SDK then starts a new one, but fails the request that found out, and does not say
     * whether it was carried out. So a ping goes first.
     */
    private void renewSession() {
        try {
            client.ping();
        } catch (RuntimeException e) {
            LOG.debug("No answer to a ping; the call will show whether the server is there", e);
        }
    }

    @Override
    public void close() {
        client.closeGracefully();
    }
}
