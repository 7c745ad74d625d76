package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.RefusedException;
import dev.pipewright.orchestrator.intake.OverloadException;
import dev.pipewright.orchestrator.storage.Database;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Errors that name their cause: a page for a browser, JSON for everyone else. */
public class Failures {
    private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

    private final Visit visit;

    Failures(Visit visit) {
        this.visit = visit;
    }

    @ServerExceptionMapper
    public Response badInput(BadInputException failure, HttpServerRequest request) {
        return answer(request, 400, "That could not be read", failure.getMessage());
    }

    @ServerExceptionMapper
    public Response refused(RefusedException failure, HttpServerRequest request) {
        return answer(request, 409, "That cannot be done now", failure.getMessage());
    }

    @ServerExceptionMapper
    public Response overloaded(OverloadException failure) {
        return Response.fromResponse(ApiJson.error(429, failure.getMessage()))
                .header("Retry-After", OverloadException.RETRY_AFTER.toSeconds())
                .build();
    }

    @ServerExceptionMapper({OutsideFailureException.class, org.jdbi.v3.core.ConnectionException.class})
    public Response unavailable(RuntimeException failure, HttpServerRequest request) {
        return answer(request, 503, "Something that Pipewright needs is not answering", failure.getMessage());
    }

    @ServerExceptionMapper
    public Response unserved(WebApplicationException failure, HttpServerRequest request) {
        Response.StatusType status = failure.getResponse().getStatusInfo();
        return switch (status.getStatusCode()) {
            case 404 -> answer(request, 404, "No such page", "There is nothing at this address");
            case 405 ->
                answer(request, 405, "That request cannot be served", "This address does not take " + request.method());
            default ->
                answer(request, status.getStatusCode(), "That request cannot be served", status.getReasonPhrase());
        };
    }

    @ServerExceptionMapper
    public Response bug(RuntimeException failure, HttpServerRequest request) {
        if (Database.isAway(failure)) {
            return unavailable(new OutsideFailureException("The database is away or has no room; try again"), request);
        }
        // Quarkus has no exception of its own for this.
        if (failure instanceof IllegalArgumentException
                && String.valueOf(failure.getMessage()).startsWith("Failed to decode URL")) {
            return badInput(new BadInputException("The form has a % that begins no escape"), request);
        }
        LOG.error("Cannot answer {} {}", request.method(), Words.oneLine(request.path()), failure);
        return answer(request, 500, "Something went wrong", "The fault is Pipewright's own, and its log has the cause");
    }

    private Response answer(HttpServerRequest request, int status, String title, @Nullable String cause) {
        boolean wantsAPage = !request.path().startsWith("/api/")
                && String.valueOf(request.getHeader("Accept")).contains("text/html");
        return wantsAPage
                ? visit.error(status, title, String.valueOf(cause).replaceFirst("\\.?$", "."))
                : ApiJson.error(status, cause);
    }
}
