package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.orchestrator.forge.RefusedException;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;
import org.jboss.resteasy.reactive.server.SimpleResourceInfo;
import org.jspecify.annotations.Nullable;

/** What holds for every route: the API's token, the browser's policies, and errors that name their cause. */
public class Guards {
    private static final String POLICY =
            "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private final Access access;

    Guards(Served served) {
        this.access = served.access();
    }

    /** Goes by the class that will answer, not by how the path was spelled, and runs before the body is read. */
    @ServerRequestFilter
    public Optional<Response> requireToken(ContainerRequestContext request, SimpleResourceInfo resource) {
        if (resource.getResourceClass().isAnnotationPresent(ChecksItsOwnCaller.class)
                || access.maySend(tokenIn(request.getHeaderString("Authorization")))) {
            return Optional.empty();
        }
        return Optional.of(Response.fromResponse(
                        error(
                                401,
                                "Send 'Authorization: Bearer' with the value of PIPEWRIGHT_TOKEN, or of the file 'token' in the data folder"))
                .header("WWW-Authenticate", "Bearer")
                .build());
    }

    @ServerResponseFilter
    public void restrictBrowsers(ContainerResponseContext response) {
        response.getHeaders().putSingle("Content-Security-Policy", POLICY);
        response.getHeaders().putSingle("X-Content-Type-Options", "nosniff");
        response.getHeaders().putSingle("Referrer-Policy", "same-origin");
        response.getHeaders().putSingle("Cache-Control", "no-store");
    }

    @ServerExceptionMapper
    public Response badInput(BadInputException failure) {
        return error(400, failure.getMessage());
    }

    @ServerExceptionMapper
    public Response refused(RefusedException failure) {
        return error(409, failure.getMessage());
    }

    @ServerExceptionMapper({OutsideFailureException.class, org.jdbi.v3.core.ConnectionException.class})
    public Response unavailable(RuntimeException failure) {
        return error(503, failure.getMessage());
    }

    /** A bearer token, or the password of basic authentication, which is all that some webhooks can send. */
    static String tokenIn(@Nullable String authorization) {
        String[] parts = requireNonNullElse(authorization, "").strip().split("\\s+", 2);
        if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
            try {
                return new String(Base64.getDecoder().decode(parts[1]), UTF_8).replaceFirst("^[^:]*:", "");
            } catch (IllegalArgumentException notBase64) {
                return "";
            }
        }
        return parts.length == 2 && parts[0].equalsIgnoreCase("Bearer") ? parts[1] : "";
    }

    static Response json(int status, Object body) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON)
                .entity(Json.write(body).getBytes(UTF_8))
                .build();
    }

    static Response error(int status, @Nullable String message) {
        return json(status, Map.of("error", String.valueOf(message)));
    }
}
