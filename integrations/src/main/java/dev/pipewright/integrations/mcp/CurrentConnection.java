package dev.pipewright.integrations.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.OutsideFailureException;
import io.modelcontextprotocol.modern.McpException;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.client.McpClient;
import io.modelcontextprotocol.modern.client.McpSyncClient;
import io.modelcontextprotocol.modern.client.transport.HttpClientMcpTransport;
import io.modelcontextprotocol.modern.client.transport.McpClientTransport;
import io.modelcontextprotocol.modern.client.transport.McpHttpRequestCustomizer;
import io.modelcontextprotocol.modern.client.transport.StdioMcpClientTransport;
import java.io.IOException;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A connection in the revision that has no handshake and no session. */
public final class CurrentConnection implements Connection {
    public static final String REVISION = "2026-07-28";

    private static final Duration TIME_TO_EXIT = Duration.ofSeconds(2);

    private final McpSyncClient client;
    private @Nullable Process process;
    private @Nullable StdioMcpClientTransport pipes;

    public CurrentConnection(Endpoint endpoint, Duration timeout) {
        client = McpClient.sync(
                        endpoint instanceof Endpoint.Http http
                                ? connect(http, timeout)
                                : start((Endpoint.Program) endpoint))
                .jsonMapper(JSON)
                .clientInfo(McpSchema.Implementation.builder(NAME, VERSION).build())
                .roundTimeout(timeout)
                .callTimeout(timeout)
                .build();
        try {
            client.discover();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private static McpClientTransport connect(Endpoint.Http http, Duration timeout) {
        return HttpClientMcpTransport.builder(http.url())
                .jsonMapper(JSON)
                .customizeClient(builder -> builder.version(HttpClient.Version.HTTP_1_1))
                .connectTimeout(timeout)
                .maxResponseSize(MAX_MESSAGE_BYTES)
                .requestCustomizer(McpHttpRequestCustomizer.fromSync(
                        (request, headers, context) -> http.headers().forEach(headers::set)))
                .build();
    }

    /** The SDK would hand the program all of our environment, so we start it ourselves. */
    private McpClientTransport start(Endpoint.Program program) {
        try {
            process = program.builder()
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            throw new OutsideFailureException(String.valueOf(e.getMessage()), e);
        }
        pipes = StdioMcpClientTransport.builder(process.getInputStream(), process.getOutputStream())
                .jsonMapper(JSON)
                .inputMaxSize(MAX_MESSAGE_BYTES)
                .start();
        return pipes;
    }

    @Override
    public String revision() {
        return REVISION;
    }

    @Override
    public List<Offer> tools() {
        return client.listTools().list().tools().stream()
                .map(tool -> new Offer(tool.name(), requireNonNullElse(tool.description(), ""), tool.inputSchema()))
                .toList();
    }

    @Override
    public Answer call(String tool, Map<String, Object> arguments) {
        return call(tool, arguments, step -> {});
    }

    public Answer call(String tool, Map<String, Object> arguments, Consumer<String> progress) {
        try {
            return Answer.of(client.tool(tool)
                    .arguments(arguments)
                    .progress(step -> progress.accept(requireNonNullElse(step.message(), "")))
                    .call());
        } catch (McpException refusal) {
            return new Answer(refusal.error().message(), true);
        }
    }

    /** A launcher such as npx leaves the real server as its child. */
    @Override
    public void close() {
        if (process == null || pipes == null) {
            return;
        }
        List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        // Closing the pipe waits for a write that a stuck server never reads, so the deadline is set first.
        CompletableFuture<Void> stopped = process.onExit()
                .completeOnTimeout(process, TIME_TO_EXIT.toMillis(), TimeUnit.MILLISECONDS)
                .thenRun(() -> family.forEach(ProcessHandle::destroyForcibly));
        pipes.close();
        stopped.join();
        // A kill only sends the signal.
        process.onExit().join();
    }
}
