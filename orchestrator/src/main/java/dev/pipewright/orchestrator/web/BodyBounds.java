package dev.pipewright.orchestrator.web;

import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Response;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Optional;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Bounds what a caller without a token can make us hold, since such a route reads the body before it knows who sent it. */
public class BodyBounds {
    /** GitLab's are the longest: an edit carries a description of up to 1 MiB three times. */
    private static final int WEBHOOK_BYTES = 4 << 20;

    private static final int SIGN_IN_BYTES = 64 << 10;
    private static final long LINGER_MILLIS = 2_000;

    /** Runs before a form is parsed, and counts what arrives, since a chunked body announces no length. */
    @ServerRequestFilter(priority = Priorities.AUTHENTICATION)
    public Optional<Response> readAtMostTheBound(
            ContainerRequestContext request, ResourceInfo resource, RoutingContext exchange) {
        Method route = resource.getResourceMethod();
        if (Guards.neededFor(route).isPresent()) {
            return Optional.empty();
        }
        boolean isWebhook = route.getDeclaringClass().isAnnotationPresent(ChecksItsOwnCaller.class);
        int bound = isWebhook ? WEBHOOK_BYTES : SIGN_IN_BYTES;
        try {
            if (!announcesMoreThan(bound, exchange)) {
                byte[] body = request.getEntityStream().readNBytes(bound + 1);
                if (body.length <= bound) {
                    request.setEntityStream(new ByteArrayInputStream(body));
                    return Optional.empty();
                }
            }
        } catch (IOException e) {
            hangUpAfterAnswering(exchange);
            return Optional.of(ApiJson.error(400, "The body did not arrive whole"));
        }
        hangUpAfterAnswering(exchange);
        return Optional.of(ApiJson.error(
                413,
                "The body is larger than the limit of "
                        + (isWebhook
                                ? (bound >> 20) + " MiB for a webhook"
                                : (bound >> 10) + " KiB for a request without a token")));
    }

    static boolean announcesMoreThan(int bytes, RoutingContext exchange) {
        String length = String.valueOf(exchange.request().getHeader("Content-Length"));
        return length.matches("\\d{1,18}") && Long.parseLong(length) > bytes;
    }

    /** What still arrives is dropped for a moment, since closing on unread bytes can cost the sender our answer. */
    static void hangUpAfterAnswering(RoutingContext exchange) {
        HttpServerRequest request = exchange.request();
        // HTTP/2 forbids the header, and its connection carries other requests too.
        boolean closes = request.version() != HttpVersion.HTTP_2;
        if (closes) {
            exchange.response().putHeader("Connection", "close");
        }
        exchange.addEndHandler(answered -> {
            if (closes) {
                exchange.vertx()
                        .setTimer(LINGER_MILLIS, timer -> request.connection().close());
            }
            if (!request.isEnded()) {
                request.handler(dropped -> {}).resume();
            }
        });
    }
}
