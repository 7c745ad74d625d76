package dev.pipewright.orchestrator.projects;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.Webhooks;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Choosing a forge, and checking a webhook, call no server. */
class HostsTest {
    private static final Map<String, String> TOKENS =
            Map.of("PIPEWRIGHT_GITHUB_TOKEN", "a", "PIPEWRIGHT_GITLAB_TOKEN", "b");

    private static String chosen(String repo, Map<String, String> environment) {
        return Hosts.of(repo, environment)
                .map(host -> host.name() + " " + host.address().cloneUrl())
                .orElse("built-in");
    }

    private static Map<String, String> with(String name, String value) {
        Map<String, String> environment = new HashMap<>(TOKENS);
        environment.put(name, value);
        return environment;
    }

    @ParameterizedTest
    @CsvSource({
        "https://github.com/data/pipelines, GitHub https://github.com/data/pipelines.git",
        "http://old:password@GitHub.com/data/pipelines.git/, GitHub https://github.com/data/pipelines.git",
        "git@github.com:data/pipelines.git, GitHub https://github.com/data/pipelines.git",
        "ssh://git@gitlab.com:22/data/team/etl.v2.git, GitLab https://gitlab.com/data/team/etl.v2.git",
        "https://github.com.example.org/data/pipelines, built-in",
        "https://github.com@example.org/data/pipelines, built-in",
        "https://github.com:8443/data/pipelines, built-in",
        "https://gitlab.com/data/../pipelines, built-in",
        "github.com/data/pipelines, built-in"
    })
    void theUrlChoosesGitHubOrGitLabIfThereAreCredentials(String repo, String expected) {
        assertThat(chosen(repo, TOKENS)).isEqualTo(expected);
        assertThat(chosen(repo, Map.of())).isEqualTo("built-in");
    }

    @Test
    void aTokenBelongsToTheOneServerThatIsConfigured() {
        Map<String, String> environment = with("PIPEWRIGHT_GITLAB_URL", "https://code.example.org/gitlab/api/v4/");

        assertThat(List.of("https://code.example.org/gitlab/data/etl", "git@code.example.org:data/etl.git"))
                .allMatch(repo ->
                        chosen(repo, environment).equals("GitLab https://code.example.org/gitlab/data/etl.git"));
        assertThat(chosen("https://gitlab.com/data/etl", environment)).isEqualTo("built-in");
    }

    @ParameterizedTest
    @CsvSource({
        "PIPEWRIGHT_GITHUB_URL, https://me:hunter2@example.org",
        "PIPEWRIGHT_GITHUB_TOKEN, hunter2 x",
        "PIPEWRIGHT_GITHUB_APP_KEY, hunter2"
    })
    void aMistakenSettingIsNamedAndNotQuoted(String name, String value) {
        assertThatThrownBy(() -> Hosts.of("https://github.com/data/pipelines", with(name, value)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(name)
                .hasMessageNotContaining("hunter2");
    }

    /** The vector is from GitHub's documentation. */
    @Test
    void gitHubsSignatureIsCheckedAndItsFormIsRead() {
        String repo = "https://github.com/data/pipelines";
        Webhooks webhooks = Hosts.of(repo, with("PIPEWRIGHT_GITHUB_WEBHOOK_SECRET", "It's a Secret to Everybody"))
                .orElseThrow()
                .webhooks();
        String signature = "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";
        byte[] body = "Hello, World!".getBytes(UTF_8);

        assertThat(webhooks.isAuthentic(header -> signature, body)).isTrue();
        assertThat(Hosts.of(repo, TOKENS).map(Host::webhooks).orElseThrow().isAuthentic(header -> "", body))
                .isFalse();
        assertThat(webhooks.read(("payload="
                                + URLEncoder.encode(
                                        "{\"ref\":\"refs/heads/main\",\"repository\":{\"full_name\":\"a/b\"}}", UTF_8))
                        .getBytes(UTF_8)))
                .isEqualTo(new Webhooks.Hint("a/b", 0, "refs/heads/main"));
    }

    @ParameterizedTest
    @CsvSource({"0, key, true", "0, guess, false", "600, key, false"})
    void gitLabsSignatureMustBeRightAndFresh(long age, String key, boolean authentic) {
        String secret = "whsec_" + Base64.getEncoder().encodeToString("key".getBytes(UTF_8));
        Webhooks webhooks = Hosts.of("https://gitlab.com/data/etl", with("PIPEWRIGHT_GITLAB_WEBHOOK_SECRET", secret))
                .orElseThrow()
                .webhooks();
        long time = Instant.now().getEpochSecond() - age;
        String signature = Base64.getEncoder()
                .encodeToString(Webhooks.hmac(key.getBytes(UTF_8), ("7." + time + ".{}").getBytes(UTF_8)));
        Map<String, String> headers = Map.of(
                "webhook-id",
                "7",
                "webhook-timestamp",
                "" + time,
                "webhook-signature",
                "v1,other v1," + signature,
                "X-Gitlab-Token",
                secret);

        assertThat(webhooks.isAuthentic(name -> headers.getOrDefault(name, ""), "{}".getBytes(UTF_8)))
                .isEqualTo(authentic);
    }
}
