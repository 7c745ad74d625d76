package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;

/** Where Slack sends clicks when Socket Mode is off. It signs them, and has no token of ours. */
@Path("/api/webhooks/slack")
@ChecksItsOwnCaller
public class SlackHook {
    private final Served served;

    SlackHook(Served served) {
        this.served = served;
    }

    @POST
    public Response receive(byte @Nullable [] body, HttpHeaders request) {
        return served.service()
                .slack()
                .flatMap(desk -> desk.receive(
                        requireNonNullElse(request.getHeaderString("X-Slack-Request-Timestamp"), ""),
                        requireNonNullElse(request.getHeaderString("X-Slack-Signature"), ""),
                        requireNonNullElse(body, new byte[0])))
                .map(answer -> answer.isEmpty() ? Response.ok().build() : ApiJson.answer(200, answer))
                .orElseGet(() -> ApiJson.error(
                        401,
                        "The signature does not match PIPEWRIGHT_SLACK_SIGNING_SECRET, or is over five minutes old"));
    }
}
