package dev.pipewright.integrations.rerun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.pipewright.events.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** Airflow 2 or 3, as far as clearing a task goes. It gives one task instance a page. */
final class AirflowStandIn implements AutoCloseable {
    private static final Set<String> KNOWN_TO_AIRFLOW_2 = Set.of("state", "end_date_gte", "limit", "offset");

    private record Instance(String task, String run, String state, Instant ended) {}

    /** Each as its address, a space and its body. */
    final List<String> requests = new CopyOnWriteArrayList<>();

    private final List<Instance> instances = new CopyOnWriteArrayList<>();
    private final int version;
    private final HttpServer server;

    AirflowStandIn(int version) throws IOException {
        this.version = version;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::serve);
        server.start();
    }

    void add(String task, String run, String state, int hoursAgo) {
        instances.add(new Instance(task, run, state, Instant.now().minus(Duration.ofHours(hoursAgo))));
    }

    /** {@code credential} is PASSWORD or TOKEN. */
    Map<String, String> settings(String credential, String value) {
        return Map.of(
                "PIPEWRIGHT_AIRFLOW_URL",
                "http://127.0.0.1:" + server.getAddress().getPort() + "/",
                "PIPEWRIGHT_AIRFLOW_USER",
                "pipewright",
                "PIPEWRIGHT_AIRFLOW_" + credential,
                value);
    }

    private void serve(HttpExchange exchange) throws IOException {
        String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        String path = exchange.getRequestURI().getPath();
        requests.add(exchange.getRequestURI() + " " + body);
        List<String> query = List.of(requireNonNullElse(exchange.getRequestURI().getQuery(), "limit=1")
                .split("&"));
        if (version == 3 && path.equals("/auth/token")) {
            reply(exchange, body.contains("\"right\"") ? 201 : 401, Map.of("access_token", "jwt", "echo", body));
        } else if (!path.startsWith("/api/v" + (version - 1) + "/")) {
            reply(exchange, 404, Map.of());
        } else if (!isAuthorized(exchange.getRequestHeaders().getFirst("Authorization"))) {
            reply(exchange, 401, Map.of());
        } else if (version == 2
                && !query.stream().allMatch(pair -> KNOWN_TO_AIRFLOW_2.contains(pair.split("=", 2)[0]))) {
            reply(exchange, 400, Map.of("detail", "Extra query parameter(s) not in spec"));
        } else {
            reply(
                    exchange,
                    200,
                    path.endsWith("/taskInstances") ? page(query) : Map.of("task_instances", List.of(Map.of())));
        }
    }

    private boolean isAuthorized(String header) {
        return "Bearer jwt".equals(header)
                || (version == 2
                        && ("Basic " + Base64.getEncoder().encodeToString("pipewright:right".getBytes(UTF_8)))
                                .equals(header));
    }

    private Map<String, Object> page(List<String> query) {
        Instant since = valueOf("end_date_gte", query).map(Instant::parse).orElse(Instant.MIN);
        List<Map<String, String>> found = instances.stream()
                .filter(one ->
                        query.contains("state=" + one.state()) && one.ended().isAfter(since))
                .filter(one -> valueOf("task_id", query).orElse(one.task()).equals(one.task()))
                .map(one -> Map.of(
                        "task_id",
                        one.task(),
                        "dag_run_id",
                        one.run(),
                        "state",
                        one.state(),
                        "end_date",
                        one.ended().toString().replace("Z", "+00:00")))
                .toList();
        int offset = Integer.parseInt(valueOf("offset", query).orElse("0"));
        return Map.of(
                "total_entries",
                found.size(),
                "task_instances",
                found.stream().skip(offset).limit(1).toList());
    }

    private static Optional<String> valueOf(String name, List<String> query) {
        return query.stream()
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> pair.split("=", 2)[1])
                .findFirst();
    }

    private static void reply(HttpExchange exchange, int status, Object answer) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(Json.write(answer).getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
