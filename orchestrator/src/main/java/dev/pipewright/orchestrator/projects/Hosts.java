package dev.pipewright.orchestrator.projects;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.forge.Address;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.github.GitHubHost;
import dev.pipewright.integrations.gitlab.GitLabHost;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Chooses each repository's forge by its URL. */
public final class Hosts {
    private Hosts() {}

    /** Empty for the built-in forge: a folder, another server, or a known one without credentials. */
    public static Optional<Host> of(String repo, Map<String, String> environment) {
        return on(ForgeSetting.PIPEWRIGHT_GITHUB_URL, repo, environment)
                .flatMap(address -> GitHubHost.at(address, environment))
                .or(() -> on(ForgeSetting.PIPEWRIGHT_GITLAB_URL, repo, environment)
                        .flatMap(address -> GitLabHost.at(address, environment)));
    }

    /** Needs no clone, and reports a failure instead of throwing it. */
    public static List<Checkup> checkUp(String repo, Map<String, String> environment) {
        try {
            return of(repo, environment).map(Hosts::checkUp).orElseGet(() -> List.of(builtIn(repo, environment)));
        } catch (BadInputException e) {
            return List.of(
                    Checkup.failed("Forge", e.getMessage() + ".", "Correct it; docs/forges.md lists the settings."));
        }
    }

    private static List<Checkup> checkUp(Host host) {
        String subject = host.name() + " " + host.address().path();
        try {
            return host.checkUp();
        } catch (HostRefusal refusal) {
            return List.of(Checkup.failed(
                    subject,
                    String.valueOf(refusal.getMessage()),
                    refusal.status() == 401
                            ? "The token or the App's key is wrong or has expired. Set a new one."
                            : "Check the repository's URL, and give the token or the App access to it."));
        } catch (OutsideFailureException e) {
            return List.of(Checkup.unreachable(
                    subject,
                    String.valueOf(e.getMessage()),
                    "Check that " + host.address().server() + " is right and can be reached from here."));
        }
    }

    private static Checkup builtIn(String repo, Map<String, String> environment) {
        String detail = "Issues and merge requests are kept by the built-in forge.";
        return on(ForgeSetting.PIPEWRIGHT_GITHUB_URL, repo, environment)
                .map(address -> "To have them on GitHub, set PIPEWRIGHT_GITHUB_TOKEN or an App.")
                .or(() -> on(ForgeSetting.PIPEWRIGHT_GITLAB_URL, repo, environment)
                        .map(address -> "To have them on GitLab, set PIPEWRIGHT_GITLAB_TOKEN."))
                .or(() -> idleCredentials(repo, environment))
                .map(remedy -> Checkup.warning("Forge", detail, remedy))
                .orElseGet(() -> Checkup.ok("Forge", detail));
    }

    /** Whoever has set a token expects requests on that forge. */
    private static Optional<String> idleCredentials(String repo, Map<String, String> environment) {
        String remedy = GitRepository.isUrl(repo)
                ? "the repository is not on the server in PIPEWRIGHT_GITHUB_URL or PIPEWRIGHT_GITLAB_URL. Set that to its server."
                : "the repository is a folder. To have them on the forge, give --repo its clone URL.";
        return Stream.of(
                        ForgeSetting.PIPEWRIGHT_GITHUB_TOKEN,
                        ForgeSetting.PIPEWRIGHT_GITHUB_APP_ID,
                        ForgeSetting.PIPEWRIGHT_GITLAB_TOKEN)
                .filter(setting -> setting.in(environment).isPresent())
                .findFirst()
                .map(setting -> setting + " is not used, since " + remedy);
    }

    private static Optional<Address> on(ForgeSetting server, String repo, Map<String, String> environment) {
        return Address.of(repo, Address.serverIn(server, environment));
    }
}
