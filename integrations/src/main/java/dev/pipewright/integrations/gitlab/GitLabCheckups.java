package dev.pipewright.integrations.gitlab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.HostCheckups;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostRefusal;
import java.util.List;
import java.util.stream.Stream;

/** Reads what {@code doctor} wants to know of a GitLab project. */
record GitLabCheckups(Host host, HostHttp http, String project) {
    List<Checkup> all(boolean hasWebhookSecret) {
        HostCheckups say = new HostCheckups(host, ForgeSetting.PIPEWRIGHT_GITLAB_TOKEN);
        JsonNode settings = http.get(project);
        List<String> turnedOff = Stream.of("issues", "merge_requests")
                .filter(feature ->
                        settings.path(feature + "_access_level").asText().equals("disabled"))
                .map(feature -> feature.replace('_', ' '))
                .toList();
        String branch = settings.path("default_branch").asText();
        boolean isProtected = http.get(project + "/repository/branches/" + HostHttp.encode(branch))
                .path("protected")
                .asBoolean();
        return List.of(
                say.signedIn(),
                settings.path("archived").asBoolean()
                        ? say.forbidden("The repository is archived.", "Unarchive it.")
                        : permissions(say),
                say.features(turnedOff, "Settings, General, Visibility"),
                say.protection(branch, isProtected, "Settings, Repository"),
                say.webhook(ForgeSetting.PIPEWRIGHT_GITLAB_WEBHOOK_SECRET, hasWebhookSecret));
    }

    private Checkup permissions(HostCheckups say) {
        if (!host.canWrite(host.self())) {
            return say.lacksRole("Developer, or Maintainer if it is to merge");
        }
        JsonNode token = HostRefusal.unlessMissing(() -> http.get("/personal_access_tokens/self"))
                .orElse(MissingNode.getInstance());
        return token.has("scopes")
                        && token.get("scopes")
                                .valueStream()
                                .noneMatch(scope -> scope.asText().equals("api"))
                ? say.lacksScope("api")
                : say.permitted(
                        host.self() + " has write access.",
                        token.path("expires_at").asText(""));
    }
}
