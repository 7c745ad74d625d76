package dev.pipewright.orchestrator.web;

import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import java.util.Set;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.WithFormRead;
import org.jboss.resteasy.reactive.server.core.ResteasyReactiveRequestContext;
import org.jboss.resteasy.reactive.server.spi.ResteasyReactiveContainerRequestContext;

/** Refuses forms that another site made a browser send. */
public class FormGuard {
    private final PublicAddress address;
    private final Visit visit;

    FormGuard(Served served, Visit visit) {
        this.address = served.address();
        this.visit = visit;
    }

    /** Within a session a form must carry that session's token. Signing in has none yet, and goes by the browser's word alone. */
    @ForBrowsers
    @WithFormRead
    @ServerRequestFilter
    public Optional<Response> requireOurOwnForm(ResteasyReactiveContainerRequestContext request) {
        if (Set.of("GET", "HEAD").contains(request.getMethod())) {
            return Optional.empty();
        }
        if (isFromAnotherSite(request)) {
            return Optional.of(visit.error(403, "That form came from another site", "So nothing was done."));
        }
        Object token = ((ResteasyReactiveRequestContext) request.getServerRequestContext())
                .getFormParameter("form", true, false);
        return visit.signedIn()
                .filter(visitor -> !request.getUriInfo().getPath().equals("/sign-in"))
                .filter(visitor -> !Access.same(String.valueOf(token), visitor.formToken()))
                .map(visitor -> visit.error(
                        403,
                        "That form was out of date",
                        "So nothing was done. Open the page again, and send it from there."));
    }

    /** Browsers send {@code Sec-Fetch-Site} only to secure addresses, and {@code Origin} with every form. */
    private boolean isFromAnotherSite(ContainerRequestContext request) {
        String site = request.getHeaderString("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin") && !site.equals("none");
        }
        String origin = request.getHeaderString("Origin");
        return origin != null
                && !origin.equalsIgnoreCase(address.origin())
                && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(request.getHeaderString("Host"));
    }
}
