package dev.pipewright.integrations.github;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.kohsuke.github.GHRepository;

/** A repository on github.com or GitHub Enterprise. */
public final class GitHubHost implements Host {
    private static final List<String> PERMISSIONS = List.of("contents", "issues", "pull_requests", "statuses");

    private final Address address;
    private final Login login;
    private final GitHubApi api;
    private final GitHubWebhooks webhooks;
    private volatile String self = "";

    private GitHubHost(Address address, Login login, String webhookSecret) {
        this.address = address;
        this.login = login;
        this.api = new GitHubApi(address, login);
        this.webhooks = new GitHubWebhooks(webhookSecret);
    }

    /** Empty without credentials. An App is preferred to a token. Calls nothing yet. */
    public static Optional<Host> at(Address address, Map<String, String> environment) {
        Optional<String> id = ForgeSetting.PIPEWRIGHT_GITHUB_APP_ID.in(environment);
        Optional<String> key = ForgeSetting.PIPEWRIGHT_GITHUB_APP_KEY.in(environment);
        if (id.isPresent() != key.isPresent()) {
            throw new BadInputException(
                    "A GitHub App needs both PIPEWRIGHT_GITHUB_APP_ID and PIPEWRIGHT_GITHUB_APP_KEY");
        }
        if (address.path().split("/", -1).length != 2) {
            throw new BadInputException("A repository on GitHub is named as " + address.server() + "/OWNER/NAME.git");
        }
        ForgeSetting token = ForgeSetting.PIPEWRIGHT_GITHUB_TOKEN;
        return id.<Login>map(app -> new GitHubApp(app, AppKey.read(key.orElseThrow()), address))
                .or(() -> token.in(environment).map(value -> Login.of(token.name(), value)))
                .map(login -> new GitHubHost(
                        address,
                        login,
                        ForgeSetting.PIPEWRIGHT_GITHUB_WEBHOOK_SECRET
                                .in(environment)
                                .orElse("")));
    }

    @Override
    public String name() {
        return GitHubApi.NAME;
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
        if (self.isEmpty()) {
            self = login instanceof GitHubApp app
                    ? app.account()
                    : api.http().get("/user").path("login").asText();
        }
        return self;
    }

    /** GitHub reports the role "maintain" as write, and "triage" as read. */
    @Override
    public boolean canWrite(String account) {
        return !account.isEmpty()
                && HostRefusal.unlessMissing(() ->
                                api.http().get(api.path("/collaborators/" + HostHttp.encode(account) + "/permission")))
                        .filter(answer -> List.of("admin", "write")
                                .contains(answer.path("permission").asText()))
                        .isPresent();
    }

    @Override
    public HostIssues issues() {
        return new GitHubIssues(api, this::self);
    }

    @Override
    public HostRequests requests() {
        return new GitHubRequests(api, this::self);
    }

    @Override
    public Webhooks webhooks() {
        return webhooks;
    }

    @Override
    public List<Checkup> checkUp() {
        String subject = "GitHub " + address.path();
        GHRepository repository = api.query(known -> api.readRepository());
        boolean isProtected = api.query(
                known -> known.getBranch(repository.getDefaultBranch()).isProtected());
        return List.of(
                Checkup.ok(subject, "Signed in as " + self() + "."),
                permissions(subject + ": permissions", repository),
                repository.hasIssues()
                        ? Checkup.ok(subject + ": issues", "Turned on.")
                        : Checkup.failed(
                                subject + ": issues",
                                "Issues are turned off.",
                                "Turn them on under Settings, General, Features."),
                isProtected
                        ? Checkup.ok(subject + ": protection", repository.getDefaultBranch() + " is protected.")
                        : Checkup.warning(
                                subject + ": protection",
                                repository.getDefaultBranch()
                                        + " is not protected, so one approval by anyone with write access merges a fix.",
                                "Add a branch protection rule if you want more."),
                ForgeSetting.PIPEWRIGHT_GITHUB_WEBHOOK_SECRET.checkUpAsSecret(
                        subject + ": webhook", webhooks.hasSecret()));
    }

    private Checkup permissions(String subject, GHRepository repository) {
        if (repository.isArchived()) {
            return Checkup.failed(subject, "The repository is archived.", "Unarchive it.");
        }
        if (login instanceof GitHubApp app) {
            JsonNode granted = app.installation().path("permissions");
            List<String> missing = PERMISSIONS.stream()
                    .filter(name -> !granted.path(name).asText().equals("write"))
                    .toList();
            return missing.isEmpty()
                    ? Checkup.ok(subject, "The App may write " + Words.list(PERMISSIONS) + ".")
                    : Checkup.failed(
                            subject,
                            "The App may not write " + Words.list(missing) + ".",
                            "Grant that in the App's settings, and accept the change on its installation.");
        }
        if (!repository.hasPushAccess()) {
            return Checkup.failed(subject, self() + " has no write access.", "Give that account the role Write.");
        }
        // Only a classic token says what it may do.
        Optional<List<String>> scopes = api.http()
                .send("GET", java.net.URI.create(api.http().api() + "/user"), "")
                .headers()
                .firstValue("X-OAuth-Scopes")
                .map(list -> List.of(list.split(",\\s*", -1)));
        if (scopes.isEmpty()) {
            return Checkup.ok(
                    subject,
                    self() + " has write access. GitHub does not say whether a fine-grained token may write "
                            + Words.list(PERMISSIONS) + ".");
        }
        return scopes.get().contains("repo")
                        || (!repository.isPrivate() && scopes.get().contains("public_repo"))
                ? Checkup.ok(subject, self() + " has write access.")
                : Checkup.failed(
                        subject, "The token lacks the scope repo.", "Add it to the token in PIPEWRIGHT_GITHUB_TOKEN.");
    }
}
