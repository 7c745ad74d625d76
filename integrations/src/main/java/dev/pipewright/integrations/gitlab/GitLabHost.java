package dev.pipewright.integrations.gitlab;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.forge.Address;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostIssues;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.Webhooks;
import dev.pipewright.integrations.git.Login;
import dev.pipewright.integrations.text.Words;
import java.net.URI;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A project on gitlab.com or a self-managed GitLab. */
public final class GitLabHost implements Host {
    private static final int EXPIRY_WARNING_DAYS = 14;

    private final Address address;
    private final Login login;
    private final HostHttp http;
    private final String project;
    private final GitLabPeople people;
    private final GitLabWebhooks webhooks;

    private GitLabHost(Address address, Login login, String webhookSecret) {
        this.address = address;
        this.login = login;
        this.http = new HostHttp("GitLab", URI.create(address.server() + "/api/v4"), login, Map.of(), Duration.ZERO);
        this.project = "/projects/" + HostHttp.encode(address.path());
        this.people = new GitLabPeople(http, project);
        this.webhooks = new GitLabWebhooks(webhookSecret);
    }

    /** Empty without a token. Calls nothing yet. */
    public static Optional<Host> at(Address address, Map<String, String> environment) {
        ForgeSetting token = ForgeSetting.PIPEWRIGHT_GITLAB_TOKEN;
        return token.in(environment)
                .map(value -> new GitLabHost(
                        address,
                        Login.of(token.name(), value),
                        ForgeSetting.PIPEWRIGHT_GITLAB_WEBHOOK_SECRET
                                .in(environment)
                                .orElse("")));
    }

    @Override
    public String name() {
        return "GitLab";
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    public Login login() {
        return login;
    }

    @Override
    public String self() {
        return people.self();
    }

    @Override
    public boolean canWrite(String account) {
        return people.canWrite(account);
    }

    @Override
    public HostIssues issues() {
        return new GitLabIssues(http, project, people::self);
    }

    @Override
    public HostRequests requests() {
        return new GitLabRequests(http, project, people);
    }

    @Override
    public Webhooks webhooks() {
        return webhooks;
    }

    @Override
    public List<Checkup> checkUp() {
        String subject = "GitLab " + address.path();
        JsonNode settings = http.get(project);
        List<String> turnedOff = Stream.of("issues", "merge_requests")
                .filter(feature ->
                        settings.path(feature + "_access_level").asText().equals("disabled"))
                .map(feature -> feature.replace('_', ' '))
                .toList();
        return List.of(
                Checkup.ok(subject, "Signed in as " + self() + "."),
                permissions(subject + ": permissions"),
                turnedOff.isEmpty()
                        ? Checkup.ok(subject + ": issues", "Turned on.")
                        : Checkup.failed(
                                subject + ": issues",
                                "The project has no " + Words.list(turnedOff) + ".",
                                "Turn them on under Settings, General, Visibility."),
                protection(
                        subject + ": protection",
                        settings.path("default_branch").asText()),
                ForgeSetting.PIPEWRIGHT_GITLAB_WEBHOOK_SECRET.checkUpAsSecret(
                        subject + ": webhook", webhooks.hasSecret()));
    }

    private Checkup permissions(String subject) {
        if (!canWrite(self())) {
            return Checkup.failed(
                    subject,
                    self() + " has no write access.",
                    "Give that account the role Developer, or Maintainer if it is to merge.");
        }
        Optional<JsonNode> token = HostRefusal.unlessMissing(() -> http.get("/personal_access_tokens/self"));
        if (token.filter(found -> found.path("scopes")
                        .valueStream()
                        .noneMatch(scope -> scope.asText().equals("api")))
                .isPresent()) {
            return Checkup.failed(
                    subject,
                    "The token lacks the scope api.",
                    "Put a token with that scope in PIPEWRIGHT_GITLAB_TOKEN.");
        }
        return token.map(found -> found.path("expires_at"))
                .filter(day -> day.isTextual()
                        && LocalDate.parse(day.asText())
                                .isBefore(LocalDate.now(ZoneOffset.UTC).plusDays(EXPIRY_WARNING_DAYS)))
                .map(day -> Checkup.warning(
                        subject,
                        "The token expires on " + day.asText() + ".",
                        "Rotate it, and restart with the new one in PIPEWRIGHT_GITLAB_TOKEN."))
                .orElseGet(() -> Checkup.ok(subject, self() + " has write access."));
    }

    private Checkup protection(String subject, String branch) {
        return http.get(project + "/repository/branches/" + HostHttp.encode(branch))
                        .path("protected")
                        .asBoolean()
                ? Checkup.ok(
                        subject,
                        branch + " is protected. Approvals merge only if " + self() + " is allowed to merge into it.")
                : Checkup.warning(
                        subject,
                        branch + " is not protected, so one approval by any Developer merges a fix.",
                        "Protect it under Settings, Repository if you want more.");
    }
}
