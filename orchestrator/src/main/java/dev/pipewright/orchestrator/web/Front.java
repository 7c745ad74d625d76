package dev.pipewright.orchestrator.web;

import dev.pipewright.events.Json;
import dev.pipewright.events.decode.Events;
import dev.pipewright.orchestrator.service.NodeRole;
import dev.pipewright.orchestrator.web.WebServer.Served;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;

/** The first to see every request, assets and streams included: it takes off a proxy's path and sets the browser's policies. */
@Singleton
public class Front {
    private static final String POLICY =
            "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
    private static final String REROUTED = "pipewright.rerouted";
    private static final int BEFORE_ALL_OTHERS = 1_000;

    private final PublicAddress address;
    private final NodeRole role;

    Front(Served served) {
        this.address = served.address();
        this.role = served.service().role();
    }

    void install(@Observes Filters filters) {
        filters.register(this::receive, BEFORE_ALL_OTHERS);
    }

    private void receive(RoutingContext exchange) {
        Optional<String> ours = address.withoutPath(exchange.request().uri());
        if (ours.isPresent() && exchange.get(REROUTED) == null) {
            exchange.put(REROUTED, true).reroute(ours.get());
            return;
        }
        exchange.response()
                .putHeader("Content-Security-Policy", POLICY)
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Referrer-Policy", "same-origin");
        if (!exchange.request().path().startsWith("/assets/")) {
            exchange.response().putHeader("Cache-Control", "no-store, no-transform");
        }
        if (!role.orchestrates() && !exchange.normalizedPath().startsWith("/q/")) {
            refuse(exchange, 404, "This node is a worker; send requests to an orchestrator");
        } else if (BodyBounds.announcesMoreThan(Events.MAX_BYTES, exchange)) {
            // Quarkus would refuse it too, but without a word.
            BodyBounds.hangUpAfterAnswering(exchange);
            refuse(
                    exchange,
                    413,
                    "The body is larger than the limit of " + (Events.MAX_BYTES >> 20) + " MiB; send it in parts");
        } else {
            exchange.next();
        }
    }

    private static void refuse(RoutingContext exchange, int status, String cause) {
        exchange.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "application/json")
                .end(Json.write(Map.of("error", cause)));
    }
}
