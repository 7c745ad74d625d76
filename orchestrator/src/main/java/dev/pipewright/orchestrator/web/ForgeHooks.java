package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Webhooks from GitHub and GitLab. A delivery only makes us read the forge sooner, so it is answered at once. */
@Path("/api/webhooks")
@ChecksItsOwnCaller
public class ForgeHooks {
    private final Served served;

    ForgeHooks(Served served) {
        this.served = served;
    }

    @POST
    @Path("github")
    public Response fromGitHub(byte @Nullable [] body, HttpHeaders request) {
        return receive("GitHub", body, request);
    }

    @POST
    @Path("gitlab")
    public Response fromGitLab(byte @Nullable [] body, HttpHeaders request) {
        return receive("GitLab", body, request);
    }

    private Response receive(String forge, byte @Nullable [] body, HttpHeaders request) {
        boolean authentic = false;
        for (Watched project : served.service().projects().all()) {
            authentic |= body != null
                    && project.hosting()
                            .filter(hosting -> hosting.host().name().equals(forge))
                            .map(hosting -> hosting.receive(
                                    name -> requireNonNullElse(request.getHeaderString(name), ""),
                                    body,
                                    project.git().defaultBranch()))
                            .orElse(false);
        }
        return authentic
                ? ApiJson.answer(202, Map.of("accepted", true))
                : ApiJson.error(
                        401,
                        "The delivery does not match PIPEWRIGHT_" + forge.toUpperCase(Locale.ROOT)
                                + "_WEBHOOK_SECRET, or no repository on " + forge + " is watched");
    }
}
