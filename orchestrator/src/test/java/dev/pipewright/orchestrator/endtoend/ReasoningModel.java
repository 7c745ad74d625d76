package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.pipewright.events.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** One of OpenAI's newest models, behind any address. It takes tools only through the Responses API, calls one, and then answers. */
final class ReasoningModel implements AutoCloseable {
    private static final String NO_MAX_TOKENS = """
            {"error": {"message": "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead."}}""";
    private static final String NO_TOOLS = """
            {"error": {"message": "Function tools with reasoning_effort are not supported in /v1/chat/completions. To use function tools, use /v1/responses."}}""";
    private static final String RESPONSE = """
            {"id": "resp_1", "status": "completed", "error": null, "incomplete_details": null,
             "usage": {"input_tokens": 1200, "output_tokens": 34}, "output": [%s]}""";
    private static final String CALL = """
            {"type": "reasoning", "id": "rs_1", "summary": [], "encrypted_content": "sealed"},
            {"type": "message", "role": "assistant", "content": [{"type": "output_text", "text": "Looking."}]},
            {"type": "function_call", "id": "fc_1", "call_id": "call_1", "name": "lookup", "arguments": "{}"}""";
    private static final String ANSWER = """
            {"type": "message", "role": "assistant", "content": [{"type": "output_text", "text": "There."}]}""";

    final List<JsonNode> requests = new CopyOnWriteArrayList<>();
    private final HttpServer server;

    ReasoningModel() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        route("/v1/chat/completions", 400, request -> request.has("max_tokens") ? NO_MAX_TOKENS : NO_TOOLS);
        route(
                "/v1/responses",
                200,
                request -> RESPONSE.formatted(request.findValues("call_id").isEmpty() ? CALL : ANSWER));
        server.start();
    }

    Map<String, String> environment() {
        return Map.of(
                "PIPEWRIGHT_MODEL",
                "openai:newest",
                "PIPEWRIGHT_MODEL_OPENAI_URL",
                "http://127.0.0.1:" + server.getAddress().getPort() + "/v1");
    }

    private void route(String path, int status, Function<JsonNode, String> answer) {
        server.createContext(path, exchange -> {
            try (exchange) {
                JsonNode request =
                        Json.read(new String(exchange.getRequestBody().readAllBytes(), UTF_8), JsonNode.class);
                requests.add(request);
                exchange.sendResponseHeaders(status, 0);
                exchange.getResponseBody().write(answer.apply(request).getBytes(UTF_8));
            }
        });
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
