package dev.pipewright.orchestrator.slack;

import static dev.pipewright.orchestrator.Patience.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.Patience;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.java_websocket.WebSocket;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.server.WebSocketServer;

/** Slack's end of Socket Mode. */
public final class SlackSocketServer extends WebSocketServer {
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();
    private final Map<String, CompletableFuture<JsonNode>> awaited = new ConcurrentHashMap<>();
    private volatile WebSocket newest;

    SlackSocketServer() {
        super(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1);
        start();
        started.join();
    }

    /** Gives the acknowledgement's payload. */
    public JsonNode deliver(String payload) {
        awaitConnection();
        String id = UUID.randomUUID().toString();
        CompletableFuture<JsonNode> acknowledgement = awaited.computeIfAbsent(id, key -> new CompletableFuture<>());
        newest.send(Json.write(Map.of(
                "type",
                "interactive",
                "envelope_id",
                id,
                "accepts_response_payload",
                true,
                "payload",
                Json.read(payload, JsonNode.class))));
        return acknowledgement
                .orTimeout(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS)
                .join()
                .path("payload");
    }

    /** As Slack does every few hours. */
    public void askToReconnect() {
        awaitConnection();
        WebSocket old = newest;
        old.send("{\"type\":\"disconnect\",\"reason\":\"refresh_requested\"}");
        await().until(() -> !old.equals(newest));
    }

    void hangUp() {
        awaitConnection();
        newest.close();
    }

    private void awaitConnection() {
        await().until(() -> newest != null && newest.isOpen());
    }

    @Override
    public void onOpen(WebSocket connection, ClientHandshake handshake) {
        connection.send("{\"type\":\"hello\",\"num_connections\":1}");
        newest = connection;
    }

    @Override
    public void onMessage(WebSocket connection, String message) {
        JsonNode acknowledgement = Json.read(message, JsonNode.class);
        awaited.get(acknowledgement.get("envelope_id").asText()).complete(acknowledgement);
    }

    @Override
    public void onClose(WebSocket connection, int code, String reason, boolean remote) {}

    @Override
    public void onError(WebSocket connection, Exception failure) {
        started.completeExceptionally(failure);
    }

    @Override
    public void onStart() {
        started.complete(true);
    }
}
