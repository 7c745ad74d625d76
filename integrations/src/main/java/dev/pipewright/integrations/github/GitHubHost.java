package dev.pipewright.integrations.github;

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
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A repository on github.com or GitHub Enterprise. */
public final class GitHubHost implements Host {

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
            self = login instanceof GitHubApp app ? app.account() : api.ownerOfToken();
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
        return new GitHubCheckups(this, api).all(webhooks.hasSecret());
    }
}
