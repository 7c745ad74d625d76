package dev.pipewright.integrations.gitlab;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.forge.Address;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostIssues;
import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.Webhooks;
import dev.pipewright.integrations.git.Login;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A project on gitlab.com or a self-managed GitLab. */
public final class GitLabHost implements Host {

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
        return new GitLabCheckups(this, http, project).all(webhooks.hasSecret());
    }
}
