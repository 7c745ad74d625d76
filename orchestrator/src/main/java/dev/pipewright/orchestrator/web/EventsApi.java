package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.decode.Events;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.DeadLetters;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where events come in. */
@Path("/api")
@Needs(Role.SENDER)
public class EventsApi {
    private final Service service;

    record Letters(
            @JsonProperty("dead_letters") List<DeadLetters.Letter> letters,
            @Nullable Long next) {}

    EventsApi(Served served) {
        this.service = served.service();
    }

    @POST
    @Path("/events")
    public Response events(byte @Nullable [] body, HttpHeaders request) {
        return accept(service, 202, body, request);
    }

    /** OpenLineage's clients add this path themselves, and expect 200. */
    @POST
    @Path("/v1/{way:lineage|lineage/batch}")
    public Response lineage(byte @Nullable [] body, HttpHeaders request) {
        return accept(service, 200, body, request);
    }

    @GET
    @Path("/dead-letters")
    @Needs(Role.VIEWER)
    public Response deadLetters(
            @QueryParam("before") @Nullable String before, @QueryParam("limit") @Nullable String limit) {
        Paging paging = Paging.of(before, limit);
        List<DeadLetters.Letter> letters =
                service.database().read(tables -> tables.deadLetters().page(paging.before(), paging.limit() + 1));
        return ApiJson.answer(200, new Letters(paging.page(letters), paging.next(letters, DeadLetters.Letter::id)));
    }

    /** With a body, that is read in place of the letter's own value. */
    @POST
    @Path("/dead-letters/{id:\\d{1,18}}/replay")
    public Response replay(@PathParam("id") long id, byte @Nullable [] corrected) {
        return service.intake()
                .replay(id, requireNonNullElse(corrected, new byte[0]))
                .map(accepted -> ApiJson.answer(202, Map.of("accepted", accepted)))
                .orElseGet(() -> ApiJson.error(404, "There is no such dead letter"));
    }

    /** All or nothing, so that a sender can correct a batch and send it again. */
    static Response accept(Service service, int status, byte @Nullable [] body, HttpHeaders request) {
        service.backlog().requireRoom();
        Map<String, String> headers = new HashMap<>();
        request.getRequestHeaders().forEach((name, values) -> headers.put(name, String.join(",", values)));
        List<Event> events = Events.decode(body, headers);
        if (events.isEmpty() && (body == null || new String(body, UTF_8).isBlank())) {
            throw new BadInputException("The request has no body");
        }
        long accepted = service.intake().accept(events);
        return ApiJson.answer(status, Map.of("accepted", accepted, "duplicates", events.size() - accepted));
    }
}
