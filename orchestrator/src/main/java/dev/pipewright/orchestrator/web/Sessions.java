package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.NewCookie;
import jakarta.ws.rs.core.Response;
import java.time.Duration;

/** Signing in and out. */
@Path("/")
@ForBrowsers
@OpenToAll
public class Sessions {
    private final Served served;
    private final Visit visit;

    Sessions(Served served, Visit visit) {
        this.served = served;
        this.visit = visit;
    }

    @GET
    @Path("sign-in")
    public Response form() {
        return visit.signIn(200, "/", "", "");
    }

    /** Leads on to the page {@code next}, or to {@code incident}. */
    @POST
    @Path("sign-in")
    public Response signIn(
            @FormParam("name") @DefaultValue("") String name,
            @FormParam("token") @DefaultValue("") String token,
            @FormParam("next") @DefaultValue("") String next,
            @FormParam("incident") @DefaultValue("") String incident) {
        String page = incident.isEmpty() ? next : "/incidents/" + incident;
        try {
            return served.access()
                    .startSession(token.strip(), name)
                    .map(session -> visit.goTo(page)
                            .cookie(cookie(session, Access.SESSION))
                            .build())
                    .orElseGet(() -> visit.signIn(401, page, name, "That is not a token of this service."));
        } catch (BadInputException e) {
            return visit.signIn(400, page, name, e.getMessage() + ".");
        }
    }

    @POST
    @Path("sign-out")
    public Response signOut() {
        return visit.goTo("/").cookie(cookie("", Duration.ZERO)).build();
    }

    private NewCookie cookie(String value, Duration life) {
        return new NewCookie.Builder(Visit.COOKIE)
                .value(value)
                .path(served.address().path().isEmpty() ? "/" : served.address().path())
                .httpOnly(true)
                .secure(served.address().isSecure())
                .sameSite(NewCookie.SameSite.LAX)
                .maxAge((int) life.toSeconds())
                .build();
    }
}
