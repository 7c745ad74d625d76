package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.pipewright.events.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** Speaks the OpenAI, Anthropic and Ollama wire formats, and answers from a script. It thinks before each call, and refuses a conversation that is ill-formed or has lost that thinking. */
public final class ScriptedModel implements AutoCloseable {
    static final String KEY = "scripted-key-1234";
    private static final String THOUGHT = "signed-thought";

    /** {@code turn} counts the model's own replies so far; {@code last} is the latest message's text. */
    public record Prompt(String provider, String body, String system, List<String> tools, int turn, String last) {
        boolean isFor(String role) {
            return system.contains("You are the " + role + " agent");
        }
    }

    /** A text, a tool call whose arguments are raw JSON, or with a status other than 200 a failure. */
    public record Step(int status, String text, String tool, String arguments) {}

    final List<Prompt> prompts = new CopyOnWriteArrayList<>();
    private final HttpServer server;
    private final Function<Prompt, Step> script;

    public ScriptedModel(Function<Prompt, Step> script) throws IOException {
        this.script = script;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/v1/chat/completions", exchange -> answer("openai", exchange));
        server.createContext("/v1/messages", exchange -> answer("anthropic", exchange));
        server.createContext("/api/chat", exchange -> answer("ollama", exchange));
        server.start();
    }

    public static Step say(String text) {
        return new Step(200, text, "", "");
    }

    /** A success with exactly this body. */
    static Step raw(String body) {
        return new Step(201, body, "", "");
    }

    static Step call(String tool, String... namesAndValues) {
        Map<String, String> arguments = new LinkedHashMap<>();
        for (int at = 0; at < namesAndValues.length; at += 2) {
            arguments.put(namesAndValues[at], namesAndValues[at + 1]);
        }
        return new Step(200, "", tool, Json.write(arguments));
    }

    public static Step refuse(int status, String body) {
        return new Step(status, body, "", "");
    }

    public Map<String, String> environment(String provider) {
        String url = "http://127.0.0.1:" + server.getAddress().getPort();
        return new HashMap<>(Map.of(
                "PIPEWRIGHT_MODEL",
                provider + ":scripted",
                "PIPEWRIGHT_MODEL_OPENAI_URL",
                url + "/v1",
                "PIPEWRIGHT_MODEL_OPENAI_KEY",
                KEY,
                "PIPEWRIGHT_MODEL_ANTHROPIC_URL",
                url + "/v1",
                "PIPEWRIGHT_MODEL_ANTHROPIC_KEY",
                KEY,
                "PIPEWRIGHT_MODEL_OLLAMA_URL",
                url));
    }

    private void answer(String provider, HttpExchange exchange) throws IOException {
        String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        JsonNode request = Json.read(body, JsonNode.class);
        Prompt prompt = read(provider, request);
        prompts.add(prompt);
        Step step = fault(provider, exchange, request)
                .map(fault -> refuse(400, fault))
                .orElseGet(() -> script.apply(prompt));
        byte[] reply = (step.status() == 200 ? Json.write(reply(prompt, step)) : step.text()).getBytes(UTF_8);
        exchange.getResponseHeaders().add("Content-Type", "application/json");
        exchange.getResponseHeaders().add("Retry-After", step.status() == 429 ? step.text() : "0");
        exchange.sendResponseHeaders(step.status(), reply.length);
        try (exchange) {
            exchange.getResponseBody().write(reply);
        }
    }

    private static Prompt read(String provider, JsonNode request) {
        List<JsonNode> messages = request.path("messages").valueStream().toList();
        return new Prompt(
                provider,
                request.toString(),
                (provider.equals("anthropic") ? request.path("system") : messages.get(0)).toString(),
                request.path("tools")
                        .valueStream()
                        .map(tool -> (tool.has("function") ? tool.get("function") : tool)
                                .path("name")
                                .asText())
                        .toList(),
                (int) messages.stream()
                        .filter(message -> message.path("role").asText().equals("assistant"))
                        .count(),
                messages.get(messages.size() - 1).toString());
    }

    private static Optional<String> fault(String provider, HttpExchange exchange, JsonNode request) {
        boolean anthropic = provider.equals("anthropic");
        if (provider.equals("ollama")) {
            return Optional.of("stream must be false")
                    .filter(fault -> request.path("stream").asBoolean(true));
        }
        if (!String.valueOf(exchange.getRequestHeaders().getFirst(anthropic ? "x-api-key" : "Authorization"))
                        .endsWith(KEY)
                || !request.has("max_tokens")) {
            return Optional.of("a key and max_tokens are required");
        }
        List<String> unanswered = new ArrayList<>();
        for (JsonNode message : request.path("messages")) {
            unanswered.removeAll(message.findValuesAsText(anthropic ? "tool_use_id" : "tool_call_id"));
            if (!unanswered.isEmpty()) {
                return Optional.of("a tool call has no answer");
            }
            unanswered.addAll(message.findValuesAsText("id"));
            if (message.findValuesAsText("arguments").stream().anyMatch(arguments -> !arguments.endsWith("}"))) {
                return Optional.of("arguments must be JSON");
            }
            if (!unanswered.isEmpty() && !hasItsThinking(message)) {
                return Optional.of("the thinking before a tool call must be sent back unchanged");
            }
        }
        return Optional.empty();
    }

    private static boolean hasItsThinking(JsonNode message) {
        return message.has("tool_calls")
                ? message.path("reasoning_content").asText().equals(THOUGHT)
                        && message.at("/tool_calls/0/extra_content/google/thought_signature")
                                .asText()
                                .equals(THOUGHT)
                : message.findValuesAsText("signature").equals(List.of(THOUGHT, THOUGHT))
                        && message.path("content").valueStream().noneMatch(block -> block.has("text"));
    }

    private static Object reply(Prompt prompt, Step step) {
        boolean calls = !step.tool().isEmpty();
        String id = "call" + prompt.turn();
        // Only OpenAI's format can carry arguments that are not JSON.
        JsonNode parsed = Json.read(step.arguments().endsWith("}") ? step.arguments() : "{}", JsonNode.class);
        Map<String, String> thinking = Map.of("type", "thinking", "thinking", "", "signature", THOUGHT);
        return switch (prompt.provider()) {
            case "openai" ->
                Map.of(
                        "id",
                        "reply",
                        "model",
                        "scripted",
                        "usage",
                        Map.of("prompt_tokens", 1200, "completion_tokens", 34),
                        "choices",
                        List.of(Map.of(
                                "index",
                                0,
                                "finish_reason",
                                calls ? "tool_calls" : "stop",
                                "message",
                                calls
                                        ? Map.of(
                                                "role",
                                                "assistant",
                                                "reasoning_content",
                                                THOUGHT,
                                                "tool_calls",
                                                List.of(Map.of(
                                                        "extra_content",
                                                        Map.of("google", Map.of("thought_signature", THOUGHT)),
                                                        "id",
                                                        id,
                                                        "type",
                                                        "function",
                                                        "function",
                                                        Map.of("name", step.tool(), "arguments", step.arguments()))))
                                        : Map.of("role", "assistant", "content", step.text()))));
            case "anthropic" ->
                Map.of(
                        "id",
                        "reply",
                        "type",
                        "message",
                        "role",
                        "assistant",
                        "model",
                        "scripted",
                        "stop_reason",
                        calls ? "tool_use" : "end_turn",
                        "usage",
                        Map.of("input_tokens", 1200, "output_tokens", 34),
                        "content",
                        calls
                                ? List.of(
                                        thinking,
                                        thinking,
                                        Map.of("type", "text", "text", ""),
                                        Map.of("type", "tool_use", "id", id, "name", step.tool(), "input", parsed))
                                : List.of(Map.of("type", "text", "text", step.text())));
            default ->
                Map.of(
                        "model",
                        "scripted",
                        "done",
                        true,
                        "done_reason",
                        "stop",
                        "prompt_eval_count",
                        1200,
                        "eval_count",
                        34,
                        "message",
                        Map.of(
                                "role",
                                "assistant",
                                "content",
                                step.text(),
                                "tool_calls",
                                calls
                                        ? List.of(Map.of("function", Map.of("name", step.tool(), "arguments", parsed)))
                                        : List.of()));
        };
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
