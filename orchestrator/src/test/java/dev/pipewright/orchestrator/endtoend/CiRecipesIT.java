package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.standins.GitHubStandIn;
import dev.pipewright.orchestrator.standins.GitLabStandIn;
import dev.pipewright.orchestrator.standins.StandIn;
import dev.pipewright.orchestrator.storage.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** The recipes' own shell steps on a good night and a bad one, each on a new runner with nothing kept but the database. */
@Tag("long")
class CiRecipesIT {
    private static final String ORDERS = "data/current/raw_orders.csv";
    private static final Tree PROJECT =
            Tree.ofFolder(Shell.HOME.resolve("examples/orders-dbt")).withText("pipewright.yml", "kind: dbt\n");

    @TempDir
    Path folder;

    /** A fresh checkout and home folder. */
    private record Runner(Path checkout, Map<String, String> environment) {
        static Runner in(Path home, Tree files) {
            files.writeTo(home.resolve("checkout"));
            return new Runner(
                    home.resolve("checkout"),
                    new HashMap<>(Map.of("HOME", home.toString(), "XDG_STATE_HOME", home + "/state")));
        }

        void set(JsonNode variables, Pattern reference, Map<String, String> values) {
            variables
                    .properties()
                    .forEach(variable -> environment.put(
                            variable.getKey(),
                            reference
                                    .matcher(variable.getValue().asText())
                                    .replaceAll(found -> Matcher.quoteReplacement(values.get(found.group(1))))));
        }

        Shell.Result run(String script) {
            return Shell.run(checkout, environment, "bash", "-e", "-c", script);
        }
    }

    private record Scripts(String build, String afterSuccess, String afterFailure) {}

    @Test
    void gitHubActions() throws IOException {
        JsonNode job = recipe("github-actions.yml").at("/jobs/build");
        Map<String, JsonNode> steps = new HashMap<>();
        job.get("steps").forEach(step -> steps.put(step.path("name").asText(), step));
        String archive = Shell.run(folder, Shell.HOME + "/bin/package", "--fast", "--to", folder.toString())
                .succeeded()
                .out()
                .strip();
        try (GitHubStandIn forge = new GitHubStandIn(PROJECT, folder.resolve("origin"))) {
            Map<String, String> context = Map.of(
                    "github.server_url", forge.wire.url(),
                    "github.repository", StandIn.PATH,
                    "vars.RELEASE_URL", "file://" + archive,
                    "secrets.PIPEWRIGHT_GITHUB_TOKEN", StandIn.TOKEN,
                    "secrets.PIPEWRIGHT_DATABASE_URL", TestDatabase.URL);
            assertThatTheBadNightLeavesAProvenRequest(forge, runner -> {
                job.findValues("env")
                        .forEach(variables -> runner.set(variables, Pattern.compile("\\$\\{\\{ (\\S+) }}"), context));
                String home = runner.environment().get("HOME");
                runner.environment().putAll(Map.of("RUNNER_TEMP", home, "GITHUB_PATH", home + "/path"));
                runner.run(steps.get("Install Pipewright").get("run").asText()).succeeded();
                runner.environment()
                        .put("PATH", runner.run("cat \"$GITHUB_PATH\"").out().strip() + ":" + System.getenv("PATH"));
                return new Scripts(
                        steps.get("Build").get("run").asText(),
                        steps.get("Record the good run").get("run").asText(),
                        steps.get("Offer a fix").get("run").asText());
            });
        }
    }

    @Test
    void gitLabCi() throws IOException {
        JsonNode jobs = recipe("gitlab-ci.yml");
        Function<String, String> script = job -> String.join(
                "\n",
                jobs.get(job).get("script").valueStream().map(JsonNode::asText).toList());
        try (GitLabStandIn forge = new GitLabStandIn(PROJECT, folder.resolve("origin"))) {
            Map<String, String> predefined =
                    Map.of("CI_SERVER_URL", forge.wire.url(), "CI_PROJECT_URL", forge.wire.url() + "/" + StandIn.PATH);
            assertThatTheBadNightLeavesAProvenRequest(forge, runner -> {
                runner.set(jobs.at("/.nightly/variables"), Pattern.compile("\\$(\\w+)"), predefined);
                runner.environment()
                        .putAll(Map.of(
                                "PIPEWRIGHT_GITLAB_TOKEN", StandIn.TOKEN,
                                "PIPEWRIGHT_DATABASE_URL", TestDatabase.URL,
                                "PATH", Shell.HOME.resolve("bin") + ":" + System.getenv("PATH")));
                return new Scripts(
                        script.apply("dbt"), script.apply("record-the-good-run"), script.apply("offer-a-fix"));
            });
        }
    }

    private void assertThatTheBadNightLeavesAProvenRequest(StandIn forge, Function<Runner, Scripts> prepare) {
        TestDatabase.empty();
        Runner good = Runner.in(folder.resolve("good night"), PROJECT);
        Scripts scripts = prepare.apply(good);
        good.run(scripts.build()).succeeded();
        good.run(scripts.afterSuccess()).succeeded();

        String renamed = PROJECT.text(ORDERS).replace("order_total", "gross");
        forge.push("main", ORDERS, renamed);
        Runner bad = Runner.in(folder.resolve("bad night"), PROJECT.withText(ORDERS, renamed));
        scripts = prepare.apply(bad);
        assertThat(bad.run(scripts.build()).code()).isOne();
        Shell.Result triage = bad.run(scripts.afterFailure()).succeeded();

        assertThat(forge.requests()).as("%s", triage).singleElement().satisfies(request -> {
            assertThat(request.body).contains("gross as order_total");
            assertThat(forge.statuses.get(request.head)).startsWith("success");
        });
    }

    private static JsonNode recipe(String name) throws IOException {
        return new ObjectMapper()
                .valueToTree(new Yaml().load(Files.readString(Shell.HOME.resolve("deploy/ci/" + name))));
    }
}
