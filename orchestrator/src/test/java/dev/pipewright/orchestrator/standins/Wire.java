package dev.pipewright.orchestrator.standins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Json;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** A stand-in's HTTP: tokens, routes, pages and ETags, and the mishaps that a test can ask for. */
public final class Wire implements AutoCloseable {
    /** Far fewer than were asked for, so that every longer list has pages. */
    private static final int PAGE = 5;

    /** {@code finish} gets the call and one page of its answer. */
    record Route(
            String method,
            String template,
            int status,
            Function<Call, Object> handler,
            BiFunction<Call, JsonNode, JsonNode> finish) {}

    /** Each API call as "status method path". */
    public final List<String> log = new CopyOnWriteArrayList<>();
    /** Where paging links lead; empty for here. */
    public volatile String linksTo = "";
    /** Where every call is redirected; empty for nowhere. */
    public volatile String redirectsTo = "";

    /** The calls that match, as "method path", are refused for want of a permission. */
    public volatile String forbidden = "";
    /** While true, the API and git answer 503. */
    public volatile boolean isDown;
    /** Hears of each call, as "method path", once it is carried out and before it is answered. */
    public volatile Consumer<String> beforeAnswering = call -> {};

    final List<String> faults = new CopyOnWriteArrayList<>();
    final List<Route> routes = new CopyOnWriteArrayList<>();
    private final List<String> toLose = new CopyOnWriteArrayList<>();
    private final Map<String, Long> toLimit = new ConcurrentHashMap<>();
    private final StandIn forge;
    private final Loopback server;

    Wire(StandIn forge) {
        this.forge = forge;
        server = new Loopback(this::handle);
    }

    public String url() {
        return server.url();
    }

    /** The next call that each of these matches, as "method path", is carried out and its connection then dropped. */
    public void loseAnswersTo(String... calls) {
        toLose.addAll(List.of(calls));
    }

    /** The next call that matches is told to wait this long. */
    public void limit(String call, long seconds) {
        toLimit.put(call, seconds);
    }

    /** Whether every mishap that was asked for has happened. */
    public boolean hasNoMishapLeft() {
        return toLose.isEmpty() && toLimit.isEmpty();
    }

    private void handle(HttpExchange exchange) throws IOException {
        String call =
                exchange.getRequestMethod() + " " + exchange.getRequestURI().getRawPath();
        int status = 200;
        byte[] body;
        try (exchange) {
            try {
                synchronized (forge) {
                    String account = admit(exchange, call);
                    if (call.contains(".git/")) {
                        body = forge.git.serve(exchange);
                        forge.followBranches(account);
                    } else {
                        Map.Entry<Integer, String> answer = route(exchange, account);
                        status = answer.getKey();
                        body = answer.getValue().getBytes(UTF_8);
                    }
                }
            } catch (Call.Refusal refusal) {
                status = refusal.status;
                body = Json.write(Map.of("message", refusal.getMessage())).getBytes(UTF_8);
            } catch (RuntimeException | AssertionError e) {
                faults.add(call + ": " + e);
                throw e;
            }
            if (!call.contains(".git/")) {
                log.add(status + " " + call);
            }
            beforeAnswering.accept(call);
            if (toLose.stream()
                    .filter(call::matches)
                    .findFirst()
                    .filter(toLose::remove)
                    .isEmpty()) {
                exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    private String admit(HttpExchange exchange, String call) {
        if (isDown) {
            throw new Call.Refusal(503, "Service Unavailable");
        }
        Headers headers = exchange.getResponseHeaders();
        String[] given = requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "None given")
                .split(" ", 2);
        String token = given[0].equals("Basic")
                ? new String(Base64.getDecoder().decode(given[1]), UTF_8).replaceFirst("[^:]*:", "")
                : given[1];
        headers.set("WWW-Authenticate", "Basic realm=\"stand-in\"");
        String account = forge.accountOf(token).orElseThrow(() -> new Call.Refusal(401, "Bad credentials: " + token));
        if (!redirectsTo.isEmpty()) {
            headers.set("Location", redirectsTo + exchange.getRequestURI());
            throw new Call.Refusal(307, "Moved");
        }
        if (call.matches(forbidden)) {
            headers.set("X-Accepted-GitHub-Permissions", "statuses=write");
            throw new Call.Refusal(403, "Resource not accessible");
        }
        if (!forge.tokenExpiry.isEmpty()) {
            headers.set("GitHub-Authentication-Token-Expiration", forge.tokenExpiry + " 12:00:00 UTC");
        }
        toLimit.keySet().stream().filter(call::matches).findFirst().ifPresent(limited -> {
            throw new Call.Refusal(forge.limit(headers, toLimit.remove(limited)), "API rate limit exceeded");
        });
        return account;
    }

    private Map.Entry<Integer, String> route(HttpExchange exchange, String account) throws IOException {
        String path = exchange.getRequestURI().getRawPath();
        Map<String, String> query = new LinkedHashMap<>();
        for (String pair :
                requireNonNullElse(exchange.getRequestURI().getRawQuery(), "").split("&", -1)) {
            if (!pair.isEmpty()) {
                query.put(pair.split("=", 2)[0], URLDecoder.decode(pair.split("=", 2)[1], UTF_8));
            }
        }
        String text = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        for (Route route : routes) {
            Optional<Map<String, String>> values = match(route.template(), path);
            if (route.method().equals(exchange.getRequestMethod()) && values.isPresent()) {
                Call call = new Call(
                        values.get(),
                        query,
                        text.isEmpty() ? MissingNode.getInstance() : Json.read(text, JsonNode.class),
                        account);
                String answer = route.finish()
                        .apply(
                                call,
                                Call.tree(page(exchange, query, route.handler().apply(call))))
                        .toString();
                String tag = '"' + Digest.of(answer) + '"';
                exchange.getResponseHeaders().set("ETag", tag);
                return tag.equals(exchange.getRequestHeaders().getFirst("If-None-Match"))
                        ? Map.entry(304, "")
                        : Map.entry(route.status(), answer);
            }
        }
        if (path.contains("pipelines")) {
            faults.add("No such call: " + exchange.getRequestMethod() + " " + path);
        }
        throw new Call.Refusal(404, "Not Found");
    }

    private Object page(HttpExchange exchange, Map<String, String> query, Object answer) {
        if (!(answer instanceof Stream<?> elements)) {
            return answer;
        }
        List<?> all = elements.toList();
        int page = Integer.parseInt(query.getOrDefault("page", "1"));
        if (all.size() >= page * PAGE) {
            String here = exchange.getRequestURI().toString().replaceFirst("&page=\\d+", "");
            exchange.getResponseHeaders()
                    .set(
                            "Link",
                            "<%s%s&page=%d>; rel=\"next\""
                                    .formatted(linksTo.isEmpty() ? url() : linksTo, here, page + 1));
        }
        return all.stream().skip((page - 1L) * PAGE).limit(PAGE).toList();
    }

    private static Optional<Map<String, String>> match(String template, String path) {
        String[] wanted = template.split("/", -1);
        String[] given = path.split("/", -1);
        Map<String, String> values = new HashMap<>();
        if (wanted.length != given.length) {
            return Optional.empty();
        }
        for (int i = 0; i < wanted.length; i++) {
            if (wanted[i].startsWith("{")) {
                values.put(wanted[i].substring(1, wanted[i].length() - 1), URLDecoder.decode(given[i], UTF_8));
            } else if (!wanted[i].equals(given[i])) {
                return Optional.empty();
            }
        }
        return Optional.of(values);
    }

    @Override
    public void close() {
        server.close();
    }
}
