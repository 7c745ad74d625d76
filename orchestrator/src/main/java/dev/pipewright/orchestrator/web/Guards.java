package dev.pipewright.orchestrator.web;

import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Response;
import java.lang.reflect.Method;
import java.util.Optional;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Holds every route to the role that it declares. */
public class Guards {
    private final Access access;
    private final Visit visit;

    Guards(Served served, Visit visit) {
        this.access = served.access();
        this.visit = visit;
    }

    /** Goes by the method that will answer, not by how the path was spelled, and runs before the body is read. */
    @ServerRequestFilter(priority = Priorities.AUTHENTICATION)
    public Optional<Response> requireRole(ContainerRequestContext request, ResourceInfo resource) {
        Method route = resource.getResourceMethod();
        Optional<Role> needed = neededFor(route);
        if (needed.isEmpty()) {
            return needsNoRole(route)
                    ? Optional.empty()
                    : Optional.of(ApiJson.error(403, "This route declares no role, so nobody may use it"));
        }
        return route.getDeclaringClass().isAnnotationPresent(ForBrowsers.class)
                ? requireSession(needed.get())
                : requireToken(needed.get(), Access.tokenIn(request.getHeaderString("Authorization")));
    }

    static Optional<Role> neededFor(Method route) {
        return Optional.ofNullable(route.getAnnotation(Needs.class))
                .or(() -> Optional.ofNullable(route.getDeclaringClass().getAnnotation(Needs.class)))
                .map(Needs::value);
    }

    static boolean needsNoRole(Method route) {
        return route.getDeclaringClass().isAnnotationPresent(ChecksItsOwnCaller.class)
                || route.getDeclaringClass().isAnnotationPresent(OpenToAll.class);
    }

    private Optional<Response> requireSession(Role needed) {
        Optional<Visitor> visitor = visit.signedIn();
        if (visitor.isEmpty()) {
            return Optional.of(visit.signIn(401, visit.page(), "", ""));
        }
        return visitor.filter(who -> !who.role().includes(needed))
                .map(who -> visit.error(
                        403,
                        "Your role does not allow that",
                        "It takes the %s role, and you are signed in as a %s. Nothing was done."
                                .formatted(needed.label(), who.role().label())));
    }

    private Optional<Response> requireToken(Role needed, String token) {
        Optional<Role> role = access.roleOf(token);
        if (role.isEmpty()) {
            Response refusal = ApiJson.error(
                    401,
                    (token.isEmpty() ? "" : "That is not a token of this service. ")
                            + "Send 'Authorization: Bearer' with the value of PIPEWRIGHT_TOKEN, or of the file 'token' in the data folder");
            return Optional.of(Response.fromResponse(refusal)
                    .header("WWW-Authenticate", "Bearer")
                    .build());
        }
        return role.filter(held -> !held.includes(needed))
                .map(held -> ApiJson.error(
                        403,
                        needed == Role.APPROVER
                                ? "Decisions need an approver's own token, PIPEWRIGHT_APPROVER_TOKEN, or the value of the file 'approver-token' in the data folder"
                                : "A viewer's token can only read; send with PIPEWRIGHT_TOKEN"));
    }
}
