package dev.pipewright.orchestrator.slack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.standins.Loopback;
import java.io.IOException;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Slack workspace over HTTP that keeps its messages, enforces the limits, and fails on request. */
public final class SlackStandIn implements AutoCloseable {
    public static final String APPROVER = "U000A";
    public static final String BYSTANDER = "U000B";
    public static final String SIGNING_SECRET = "stand-in-signing-secret";
    public static final String BOT_TOKEN = "xoxb-stand-in";

    private static final String APP_TOKEN = "xapp-stand-in";
    private static final Map<String, String> CHANNELS = Map.of("data-alerts", "C001", "finance", "C002");
    private static final Map<String, String> SCOPE_OF = Map.of(
            "chat.postMessage",
            "chat:write",
            "conversations.history",
            "channels:history",
            "conversations.replies",
            "channels:history",
            "users.conversations",
            "channels:read",
            "users.info",
            "users:read");

    public enum Mishap {
        NONE,
        ANSWER_LOST,
        DOWN,
        RATE_LIMITED
    }

    /** While true, every call meets {@link Mishap#DOWN}. */
    public volatile boolean isDown;
    /** Hears of each method that was carried out, before it is answered. */
    public volatile Consumer<String> beforeAnswering = method -> {};

    private final Loopback http;
    private final SlackSocketServer socket = new SlackSocketServer();
    private final Map<String, SlackMessage> messages = new LinkedHashMap<>();
    private final Map<String, Queue<Mishap>> mishaps = new HashMap<>();
    private final Set<String> scopes = new HashSet<>(
            Set.of("chat:write", "channels:history", "channels:read", "groups:history", "groups:read", "users:read"));
    private final List<String> calls = new ArrayList<>();
    private final List<String> whispers = new ArrayList<>();
    private final List<JsonNode> dialogs = new ArrayList<>();

    public SlackStandIn() throws IOException {
        http = new Loopback(this::serve);
    }

    public String url() {
        return http.url() + "/";
    }

    public Map<String, String> settings() {
        return new HashMap<>(Map.of(
                "PIPEWRIGHT_SLACK_API_URL", url(),
                "PIPEWRIGHT_SLACK_BOT_TOKEN", BOT_TOKEN,
                "PIPEWRIGHT_SLACK_APP_TOKEN", APP_TOKEN,
                "PIPEWRIGHT_SLACK_SIGNING_SECRET", SIGNING_SECRET,
                "PIPEWRIGHT_SLACK_CHANNEL", "#data-alerts",
                "PIPEWRIGHT_SLACK_APPROVERS", APPROVER));
    }

    public SlackSocketServer socket() {
        return socket;
    }

    /** What happens to the next calls of a method. */
    public synchronized void plan(String method, Mishap... next) {
        mishaps.put(method, new ArrayDeque<>(List.of(next)));
    }

    public synchronized void revoke(String scope) {
        scopes.remove(scope);
    }

    synchronized void delete(SlackMessage message) {
        messages.remove(message.ts());
    }

    public synchronized List<SlackMessage> all() {
        return List.copyOf(messages.values());
    }

    public synchronized List<SlackMessage> inChannels() {
        return inThread("");
    }

    public synchronized List<SlackMessage> inThread(String ts) {
        return messages.values().stream()
                .filter(message -> message.thread().equals(ts))
                .toList();
    }

    public synchronized List<String> calls() {
        return List.copyOf(calls);
    }

    /** Each as "user: text". */
    public synchronized List<String> whispers() {
        return List.copyOf(whispers);
    }

    public synchronized List<JsonNode> dialogs() {
        return List.copyOf(dialogs);
    }

    private synchronized void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            String method = exchange.getRequestURI().getPath().substring(1);
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            calls.add(method);
            Mishap mishap = requireNonNullElse(
                    mishaps.getOrDefault(method, new ArrayDeque<>()).poll(), Mishap.NONE);
            if (isDown || mishap == Mishap.DOWN) {
                reply(exchange, 503, "<html>Service Unavailable</html>");
            } else if (mishap == Mishap.RATE_LIMITED) {
                exchange.getResponseHeaders().add("Retry-After", "90");
                reply(exchange, 429, Json.write(error("ratelimited")));
            } else if (method.equals("webhook")) {
                JsonNode sent = Json.read(body, JsonNode.class);
                Map<String, Object> answer = post(Map.of(
                        "channel",
                        "C001",
                        "text",
                        sent.path("text").asText(),
                        "blocks",
                        sent.has("blocks") ? sent.get("blocks").toString() : "[]"));
                reply(
                        exchange,
                        answer.containsKey("error") ? 400 : 200,
                        answer.getOrDefault("error", "ok").toString());
            } else {
                Map<String, Object> answer =
                        answer(method, exchange.getRequestHeaders().getFirst("Authorization"), form(body));
                exchange.getResponseHeaders().add("X-OAuth-Scopes", String.join(",", scopes));
                beforeAnswering.accept(method);
                if (mishap == Mishap.NONE) {
                    reply(exchange, 200, Json.write(answer));
                }
            }
        }
    }

    private Map<String, Object> answer(String method, String authorization, Map<String, String> form) {
        if (!("Bearer " + (method.startsWith("apps.") ? APP_TOKEN : BOT_TOKEN)).equals(authorization)) {
            return error("invalid_auth");
        }
        if (SCOPE_OF.containsKey(method) && !scopes.contains(SCOPE_OF.get(method))) {
            return Map.of("ok", false, "error", "missing_scope", "needed", SCOPE_OF.get(method));
        }
        return switch (method) {
            case "auth.test" -> Map.of("ok", true, "bot_id", "B001", "user", "pipewright", "team", "Example");
            case "apps.connections.open" -> Map.of("ok", true, "url", "ws://127.0.0.1:" + socket.getPort() + "/link");
            case "users.info" ->
                Set.of(APPROVER, BYSTANDER).contains(form.get("user"))
                        ? Map.of("ok", true, "user", Map.of("id", form.get("user"), "name", "reviewer"))
                        : error("user_not_found");
            case "users.conversations" ->
                page(
                        "channels",
                        CHANNELS.entrySet().stream()
                                .map(one -> Map.of("name", one.getKey(), "id", one.getValue()))
                                .toList(),
                        form);
            case "conversations.history" -> history(form, "");
            case "conversations.replies" -> history(form, form.get("ts"));
            case "chat.postMessage" -> post(form);
            case "chat.update" ->
                !CHANNELS.containsValue(form.get("channel"))
                        ? error("channel_not_found")
                        : messages.containsKey(form.get("ts"))
                                ? store(
                                        form.get("channel"),
                                        form.get("ts"),
                                        messages.get(form.get("ts")).thread(),
                                        form)
                                : error("message_not_found");
            case "chat.postEphemeral" ->
                SlackLimits.errorIn(form.get("text"), form.get("blocks"))
                        .map(SlackStandIn::error)
                        .orElseGet(() -> Map.of("ok", whispers.add(form.get("user") + ": " + form.get("text"))));
            case "views.open" -> {
                JsonNode view = Json.read(form.get("view"), JsonNode.class);
                yield SlackLimits.isValidView(view) && form.containsKey("trigger_id")
                        ? Map.of("ok", dialogs.add(view))
                        : error("invalid_arguments");
            }
            default -> error("unknown_method");
        };
    }

    private Map<String, Object> post(Map<String, String> form) {
        String channel = CHANNELS.getOrDefault(form.get("channel").replaceFirst("^#", ""), form.get("channel"));
        String ts = "%d.%06d".formatted(Instant.now().getEpochSecond(), calls.size());
        return CHANNELS.containsValue(channel)
                ? store(channel, ts, form.getOrDefault("thread_ts", ""), form)
                : error("channel_not_found");
    }

    private Map<String, Object> store(String channel, String ts, String thread, Map<String, String> form) {
        return SlackLimits.errorIn(form.get("text"), form.get("blocks"))
                .map(SlackStandIn::error)
                .orElseGet(() -> {
                    messages.put(
                            ts,
                            new SlackMessage(
                                    channel,
                                    ts,
                                    thread,
                                    form.get("text"),
                                    Json.read(form.get("blocks"), JsonNode.class),
                                    Json.read(form.getOrDefault("metadata", "{}"), JsonNode.class)));
                    return Map.of("ok", true, "channel", channel, "ts", ts);
                });
    }

    private Map<String, Object> history(Map<String, String> form, String thread) {
        if (!CHANNELS.containsValue(form.get("channel"))) {
            return error("channel_not_found");
        }
        return page(
                "messages",
                messages.values().stream()
                        .filter(message -> message.channel().equals(form.get("channel"))
                                && (message.thread().equals(thread)
                                        || message.ts().equals(thread)))
                        .filter(message ->
                                Double.parseDouble(message.ts()) > Double.parseDouble(form.getOrDefault("oldest", "0")))
                        .map(message -> Map.of(
                                "ts",
                                message.ts(),
                                "bot_id",
                                "B001",
                                "blocks",
                                message.blocks(),
                                "metadata",
                                "1".equals(form.get("include_all_metadata")) ? message.metadata() : Map.of()))
                        .toList(),
                form);
    }

    /** One item a page, since Slack may give fewer than were asked for. */
    private static Map<String, Object> page(String name, List<?> all, Map<String, String> form) {
        int at = Integer.parseInt("0" + form.getOrDefault("cursor", ""));
        return Map.of(
                "ok",
                true,
                name,
                all.stream().skip(at).limit(1).toList(),
                "response_metadata",
                Map.of("next_cursor", at + 1 < all.size() ? Integer.toString(at + 1) : ""));
    }

    private static Map<String, Object> error(String code) {
        return Map.of("ok", false, "error", code);
    }

    private static Map<String, String> form(String body) {
        return Stream.of(body.split("&", -1))
                .filter(field -> field.contains("="))
                .map(field -> field.split("=", 2))
                .collect(Collectors.toMap(
                        field -> field[0], field -> URLDecoder.decode(field[1], UTF_8), (first, second) -> first));
    }

    private static void reply(HttpExchange exchange, int status, String body) throws IOException {
        exchange.sendResponseHeaders(status, 0);
        exchange.getResponseBody().write(body.getBytes(UTF_8));
    }

    @Override
    public void close() {
        http.close();
        try {
            socket.stop();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
