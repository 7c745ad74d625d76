package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.DeadLetters;
import dev.pipewright.orchestrator.web.WebServer.Served;
import dev.pipewright.orchestrator.web.view.Formats;
import dev.pipewright.orchestrator.web.view.Frame;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The Kafka messages that could not be read, and their replay. */
@Path("/dead-letters")
@ForBrowsers
@Needs(Role.VIEWER)
public class DeadLetterPages {
    private static final int PAGE = 20;

    /** {@code corrected} is what a refused replay of it held, so that nobody has to write it again. */
    public record Row(DeadLetters.Letter letter, String corrected) {
        public String arrived() {
            return Formats.time(letter.at());
        }

        public String bytes() {
            return Words.count(letter.bytes(), "byte");
        }
    }

    @CheckedTemplate
    static class Templates {
        private Templates() {}

        static native TemplateInstance letters(Frame frame, List<Row> rows, boolean first, String next, String self);
    }

    private final Service service;
    private final Visit visit;

    DeadLetterPages(Served served, Visit visit) {
        this.service = served.service();
        this.visit = visit;
    }

    @GET
    public Response letters(@QueryParam("before") @Nullable String before) {
        return page(200, Paging.of(before, Integer.toString(PAGE)), "", Map.of());
    }

    @POST
    @Path("/{id:\\d{1,18}}/replay")
    @Needs(Role.SENDER)
    public Response replay(@PathParam("id") long id, @FormParam("corrected") @DefaultValue("") String corrected) {
        try {
            return service.intake()
                    .replay(id, corrected.strip().getBytes(UTF_8))
                    .map(accepted -> visit.goTo("/dead-letters?done=replay").build())
                    .orElseGet(() -> visit.error(404, "No such dead letter", "Someone may have replayed it already."));
        } catch (BadInputException e) {
            return page(
                    400,
                    new Paging(id + 1, PAGE),
                    "Dead letter " + id + " still cannot be read, so it stays. " + e.getMessage(),
                    Map.of(id, corrected));
        }
    }

    private Response page(int status, Paging paging, String problem, Map<Long, String> typed) {
        List<DeadLetters.Letter> letters =
                service.database().read(tables -> tables.deadLetters().page(paging.before(), paging.limit() + 1));
        boolean first = paging.before() == Long.MAX_VALUE;
        return Visit.show(
                status,
                Templates.letters(
                        visit.frame(problem),
                        paging.page(letters).stream()
                                .map(letter -> new Row(letter, typed.getOrDefault(letter.id(), "")))
                                .toList(),
                        first,
                        Objects.toString(paging.next(letters, DeadLetters.Letter::id), ""),
                        "/dead-letters" + (first ? "" : "?before=" + paging.before())));
    }
}
