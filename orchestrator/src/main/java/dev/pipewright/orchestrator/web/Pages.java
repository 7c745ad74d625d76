package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.BuiltInRequests;
import dev.pipewright.orchestrator.forge.RefusedException;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.web.WebServer.Served;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.CookieParam;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.NewCookie;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The pages. All but signing in need a session, and every decision needs our own form's token. */
@Path("/")
@ChecksItsOwnCaller
public class Pages {
    private static final String COOKIE = "pipewright_session";

    /** Who is looking, and the token for their forms. */
    public record Visitor(String name, String formToken) {}

    @CheckedTemplate
    static class Templates {
        private Templates() {}

        static native TemplateInstance signIn(String incident, String problem);

        static native TemplateInstance incidents(Visitor visitor, List<IncidentDetail> incidents, String next);

        static native TemplateInstance incident(Visitor visitor, IncidentDetail detail, String problem);

        static native TemplateInstance missing(Visitor visitor);
    }

    private final Service service;
    private final Access access;

    Pages(Served served) {
        this.service = served.service();
        this.access = served.access();
    }

    @GET
    public Response incidents(
            @CookieParam(COOKIE) @DefaultValue("") String session, @QueryParam("before") @Nullable String before) {
        return signedIn(session, "", visitor -> {
            IncidentPage page = IncidentPage.read(service.database(), Paging.of(before, null));
            List<IncidentDetail> rows = page.incidents().stream()
                    .map(view -> new IncidentDetail(view, List.of(), true))
                    .toList();
            return page(200, Templates.incidents(visitor, rows, Objects.toString(page.next(), "")));
        });
    }

    @GET
    @Path("incidents/{id}")
    public Response incident(@CookieParam(COOKIE) @DefaultValue("") String session, @PathParam("id") String id) {
        return signedIn(session, id, visitor -> incidentPage(200, visitor, id, ""));
    }

    @POST
    @Path("incidents/{id}/{action:approve|decline|close}")
    public Response decide(
            @CookieParam(COOKIE) @DefaultValue("") String session,
            @PathParam("id") String id,
            @PathParam("action") String action,
            @FormParam("form") @DefaultValue("") String formToken,
            @FormParam("commit") @DefaultValue("") String commit,
            @FormParam("reason") @DefaultValue("") String reason) {
        return signedIn(session, id, visitor -> {
            if (!access.isOurForm(session, formToken)) {
                return incidentPage(
                        403, visitor, id, "That form was out of date, so nothing was done. Please try again.");
            }
            try {
                new PersonsDecision(action, visitor.name(), commit, reason).carryOut(service.reviews(), id);
                return goTo(id).build();
            } catch (RefusedException | BadInputException | OutsideFailureException e) {
                return incidentPage(409, visitor, id, String.valueOf(e.getMessage()));
            }
        });
    }

    @POST
    @Path("investigate")
    public Response investigate(
            @CookieParam(COOKIE) @DefaultValue("") String session,
            @FormParam("form") @DefaultValue("") String formToken,
            @FormParam("node") @DefaultValue("") String node) {
        return signedIn(session, "", visitor -> {
            if (!access.isOurForm(session, formToken) || node.isBlank()) {
                return Guards.error(400, "The form was out of date or named no node, so nothing was done");
            }
            Signal request =
                    new Signal.InvestigationRequested(Words.shorten(Words.oneLine(node), 200), "By " + visitor.name());
            service.intake()
                    .accept(List.of(
                            new Event("pipewright/pages", UUID.randomUUID().toString(), List.of(request))));
            return goTo("").build();
        });
    }

    @POST
    @Path("sign-in")
    public Response signIn(
            @FormParam("name") @DefaultValue("") String name,
            @FormParam("token") @DefaultValue("") String token,
            @FormParam("incident") @DefaultValue("") String incident) {
        if (!access.mayApprove(token.strip())) {
            return page(401, Templates.signIn(incident, "That is not the approver token."));
        }
        try {
            return goTo(incident)
                    .cookie(cookie(access.startSession(Access.personsName(name)), Access.SESSION))
                    .build();
        } catch (BadInputException e) {
            return page(400, Templates.signIn(incident, e.getMessage() + "."));
        }
    }

    @POST
    @Path("sign-out")
    public Response signOut() {
        return goTo("").cookie(cookie("", Duration.ZERO)).build();
    }

    private Response signedIn(String session, String incident, Function<Visitor, Response> answer) {
        return access.person(session)
                .map(person -> answer.apply(new Visitor(person, access.formToken(session))))
                .orElseGet(() -> page(401, Templates.signIn(incident, "")));
    }

    private Response incidentPage(int status, Visitor visitor, String id, String problem) {
        return service.database()
                .read(tables -> tables.incidents().stored(id))
                .map(stored -> new IncidentDetail(
                        IncidentView.of(stored, service.database()),
                        service.database().read(tables -> tables.audit().of(id)),
                        new BuiltInRequests(service.database())
                                .of(id)
                                .map(MergeRequest::proposal)
                                .map(service.reviews()::isCurrent)
                                .orElse(true)))
                .map(detail -> page(status, Templates.incident(visitor, detail, problem)))
                .orElseGet(() -> page(404, Templates.missing(visitor)));
    }

    private static Response page(int status, TemplateInstance template) {
        return Response.status(status)
                .type("text/html;charset=UTF-8")
                .entity(template.render())
                .build();
    }

    /** Only to our own pages: anything that is no incident id leads to the list. */
    private static Response.ResponseBuilder goTo(String incident) {
        return Response.status(303).header("Location", incident.matches("[0-9a-f]+") ? "/incidents/" + incident : "/");
    }

    private static NewCookie cookie(String value, Duration life) {
        return new NewCookie.Builder(COOKIE)
                .value(value)
                .path("/")
                .httpOnly(true)
                .sameSite(NewCookie.SameSite.LAX)
                .maxAge((int) life.toSeconds())
                .build();
    }
}
