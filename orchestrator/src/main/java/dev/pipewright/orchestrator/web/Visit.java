package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.storage.PauseSwitch;
import dev.pipewright.orchestrator.web.WebServer.Served;
import dev.pipewright.orchestrator.web.view.Frame;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.core.Response;
import java.util.Optional;

/** One request from a browser: who made it, and the ways to answer. */
@RequestScoped
public class Visit {
    static final String COOKIE = "pipewright_session";

    @CheckedTemplate
    static class Templates {
        private Templates() {}

        static native TemplateInstance signIn(Frame frame, String next, String name);

        static native TemplateInstance error(Frame frame, int status, String title, String advice, String back);
    }

    private final Served served;
    private final RoutingContext exchange;

    Visit(Served served, RoutingContext exchange) {
        this.served = served;
        this.exchange = exchange;
    }

    Optional<Visitor> signedIn() {
        return Optional.ofNullable(exchange.request().getCookie(COOKIE))
                .flatMap(cookie -> served.access().visitor(cookie.getValue()));
    }

    /** For routes that need a role, which {@link Guards} has checked. */
    Visitor visitor() {
        return signedIn().orElseThrow(() -> new BadInputException("Your session has just ended. Sign in again."));
    }

    Frame frame(String problem) {
        PauseSwitch.State pause =
                served.service().database().read(tables -> tables.pauseSwitch().state());
        return frame(problem, pause.paused() ? pause.describe() : "");
    }

    /** Reads nothing, so it can be shown to strangers and while the database is away. */
    private Frame frame(String problem, String pause) {
        return new Frame(
                served.address().path(),
                signedIn().orElse(null),
                problem,
                Frame.noteFor(exchange.request().getParam("done", "")),
                pause);
    }

    /** The page that was asked for or, for a form, the one that it was sent from. */
    String page() {
        String path = exchange.request().path();
        if (exchange.request().method().name().equals("GET")) {
            return exchange.request().uri().replaceFirst("^/+", "/");
        }
        return path.startsWith("/dead-letters/")
                ? "/dead-letters"
                : path.substring(0, Math.max(1, path.lastIndexOf('/')));
    }

    Response signIn(int status, String next, String name, String problem) {
        return show(status, Templates.signIn(frame(problem, ""), next, name));
    }

    Response error(int status, String title, String advice) {
        boolean wasForm = exchange.request().method().name().equals("POST");
        return show(status, Templates.error(frame("", ""), status, title, advice, wasForm ? ours(page()) : "/"));
    }

    static Response show(int status, TemplateInstance template) {
        return Response.status(status)
                .type("text/html;charset=UTF-8")
                .entity(template.render())
                .build();
    }

    Response.ResponseBuilder goTo(String page) {
        return Response.status(303).header("Location", served.address().path() + ours(page));
    }

    /** Anything that could lead to another site leads to the list instead. */
    static String ours(String page) {
        return page.matches("/(?!/)[\\w/-]*(\\?[\\w%&=+.*~-]*)?") ? page : "/";
    }
}
