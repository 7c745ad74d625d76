package dev.pipewright.integrations.spark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The conversation with one process that the bridge forked. */
final class Job implements AutoCloseable {
    /** The process is gone, or said something that is no message. */
    static final class Ended extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    static final class TimeIsUp extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Spark refused an order, and the script has been given the exception. */
    static final class OrderFailed extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private final String name;
    private final Consumer<String> server;
    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    private long deadline;

    Job(String name, Consumer<String> server) {
        this.name = name;
        this.server = server;
    }

    String name() {
        return name;
    }

    void start(Map<String, ?> request, Duration timeLimit) {
        deadline = System.nanoTime() + timeLimit.toNanos();
        server.accept("+" + name + " " + Json.write(request));
    }

    /** An empty message says that the process has ended. */
    void deliver(String message) {
        received.add(message);
    }

    void send(Map<String, ?> message) {
        server.accept(name + " " + Json.write(message));
    }

    JsonNode receive() {
        try {
            long left = deadline - System.nanoTime();
            String message = left > 0 ? received.poll(left, TimeUnit.NANOSECONDS) : null;
            if (message == null) {
                throw new TimeIsUp();
            }
            if (!message.startsWith("{")) {
                throw new Ended();
            }
            return Json.read(message, JsonNode.class);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Stopped Spark because the work was interrupted", e);
        }
    }

    /** Has the script's session do something while the script waits for an answer. */
    JsonNode order(String order, Map<String, String> arguments) {
        Map<String, String> message = new HashMap<>(arguments);
        message.put("order", order);
        send(message);
        JsonNode reply = receive();
        if (!reply.has("done")) {
            throw new OrderFailed();
        }
        return reply.path("done");
    }

    static List<String> texts(JsonNode array) {
        List<String> texts = new ArrayList<>();
        array.forEach(item -> texts.add(item.asText()));
        return texts;
    }

    static Map<String, String> textsByName(JsonNode object) {
        Map<String, String> texts = new LinkedHashMap<>();
        object.properties()
                .forEach(entry -> texts.put(entry.getKey(), entry.getValue().asText()));
        return texts;
    }

    @Override
    public void close() {
        server.accept(name);
    }
}
