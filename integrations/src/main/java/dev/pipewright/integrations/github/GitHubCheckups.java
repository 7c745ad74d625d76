package dev.pipewright.integrations.github;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.HostAnswer;
import dev.pipewright.integrations.forge.HostCheckups;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.text.Words;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Optional;

/** Reads what {@code doctor} wants to know of a GitHub repository. */
final class GitHubCheckups {
    private static final List<String> PERMISSIONS = List.of("contents", "issues", "pull_requests", "statuses");

    private final Host host;
    private final GitHubApi api;
    private final HostCheckups say;

    GitHubCheckups(Host host, GitHubApi api) {
        this.host = host;
        this.api = api;
        this.say = new HostCheckups(host, ForgeSetting.PIPEWRIGHT_GITHUB_TOKEN);
    }

    List<Checkup> all(boolean hasWebhookSecret) {
        HostAnswer answer = api.http().send("GET", URI.create(api.http().api() + api.path("")), "");
        JsonNode repository = answer.json();
        String branch = repository.path("default_branch").asText();
        boolean isProtected = api.http()
                .get(api.path("/branches/" + HostHttp.encode(branch)))
                .path("protected")
                .asBoolean();
        return List.of(
                say.signedIn(),
                permissions(repository, answer.headers()),
                say.features(
                        repository.path("has_issues").asBoolean() ? List.of() : List.of("issues"),
                        "Settings, General, Features"),
                say.protection(branch, isProtected, "Settings, Branches"),
                say.webhook(ForgeSetting.PIPEWRIGHT_GITHUB_WEBHOOK_SECRET, hasWebhookSecret));
    }

    private Checkup permissions(JsonNode repository, HttpHeaders headers) {
        if (repository.path("archived").asBoolean()) {
            return say.forbidden("The repository is archived.", "Unarchive it.");
        }
        if (host.login() instanceof GitHubApp app) {
            return permissionsOf(app);
        }
        String untold = "GitHub does not say whether this token may write " + Words.list(PERMISSIONS) + ".";
        // A bot has no role in the repository, whatever its token may do.
        if (host.self().endsWith("[bot]")) {
            return say.permitted(untold, "");
        }
        if (!repository.at("/permissions/push").asBoolean()) {
            return say.lacksRole("Write");
        }
        // Only a classic token says what it may do.
        Optional<List<String>> scopes =
                headers.firstValue("X-OAuth-Scopes").map(list -> List.of(list.split(",\\s*", -1)));
        boolean isPublic = !repository.path("private").asBoolean();
        if (scopes.isPresent()
                && !scopes.get().contains("repo")
                && !(isPublic && scopes.get().contains("public_repo"))) {
            return say.lacksScope("repo");
        }
        return say.permitted(
                host.self() + " has write access." + (scopes.isEmpty() ? " " + untold : ""),
                headers.firstValue("GitHub-Authentication-Token-Expiration").orElse(""));
    }

    private Checkup permissionsOf(GitHubApp app) {
        JsonNode granted = app.installation().path("permissions");
        List<String> missing = PERMISSIONS.stream()
                .filter(name -> !granted.path(name).asText().equals("write"))
                .toList();
        return missing.isEmpty()
                ? say.permitted("The App may write " + Words.list(PERMISSIONS) + ".", "")
                : say.forbidden(
                        "The App may not write " + Words.list(missing) + ".",
                        "Grant that in the App's settings, and accept the change on its installation.");
    }
}
