package dev.pipewright.orchestrator.doctor;

import static dev.pipewright.integrations.checkup.Checkup.State.FAILED;
import static dev.pipewright.integrations.checkup.Checkup.State.OK;
import static dev.pipewright.integrations.checkup.Checkup.State.WARNING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.integrations.slack.SlackCheckups;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.slack.SlackStandIn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DoctorTest {
    @TempDir
    static Path servers;

    private static EmbeddedPostgres postgres;

    @TempDir
    Path folder;

    private final Map<String, String> environment =
            new HashMap<>(Map.of("PIPEWRIGHT_DATABASE_URL", url("reader", "postgres")));
    private List<Checkup> found;

    @BeforeAll
    static void startPostgres() throws SQLException {
        postgres = EmbeddedPostgres.startDisposable(servers.resolve("postgres"));
        try (Connection connection =
                        PostgresAddress.parse(url(postgres.user(), "postgres")).connect();
                Statement statement = connection.createStatement()) {
            statement.execute("""
                    create schema raw; create table raw.orders (id int); create table raw.refunds (id int);
                    create user reader password '%s'; grant usage on schema raw to reader; grant select on raw.orders to reader""".formatted(postgres.password()));
        }
    }

    @AfterAll
    static void stopPostgres() {
        postgres.close();
    }

    private static String url(String user, String database) {
        return "postgresql://%s:%s@127.0.0.1:%d/%s".formatted(user, postgres.password(), postgres.port(), database);
    }

    private Path repository(String name, String settings) {
        Path repo = folder.resolve(name);
        Tree.empty()
                .withText("pipewright.yml", "kind: sql\n" + settings)
                .withText("models/net.sql", "select id from orders except select id from refunds")
                .withText("data/orders.csv", "id\n1\n")
                .writeTo(repo);
        NewRepository.commitAll(repo, "Add the pipeline");
        return repo;
    }

    private void examine(Path... repos) {
        found = Doctor.examine(
                new Site(Stream.of(repos).map(Path::toString).toList(), folder.resolve("data"), environment),
                Duration.ofMinutes(3));
    }

    private void assertFound(String subject, Checkup.State state, String words) {
        assertThat(found)
                .anyMatch(
                        one -> one.subject().equals(subject)
                                && one.state() == state
                                && (one.detail() + " " + one.remedy()).contains(words),
                        subject + " " + state + " " + words);
    }

    @Test
    void namesEveryMistakeAndChangesNothing() {
        Path shop = repository("shop", """
                sources: data
                last_good: {ref: v1}
                retry: {airflow: {}}
                checks: {nett: [{test: not_empty}]}
                """);
        environment.putAll(Map.of(
                "PIPEWRIGHT_SLACK_BOT_TOEKN",
                "xoxb-private",
                "PIPEWRIGHT_COLOUR",
                "blue",
                "PIPEWRIGHT_PEOPLE",
                "reviewer-a:approver:short",
                "PIPEWRIGHT_URL",
                "data.example.com",
                "PIPEWRIGHT_MODEL",
                "gpt",
                "PIPEWRIGHT_SANDBOX_COMMAND",
                "podman run",
                "PIPEWRIGHT_MCP_SERVERS",
                folder.resolve("servers.yml").toString(),
                "PIPEWRIGHT_WORKERS",
                "many",
                "PIPEWRIGHT_KAFKA_BOOTSTRAP",
                "no port"));
        String before = Tree.ofFolder(shop).id();

        examine(
                repository("broken", "sorces: data\nowner: [a]\n"),
                repository("astray", "sources: dat\nmodels: model\n"),
                folder.resolve("absent"),
                shop);

        assertFound("Repository broken", FAILED, "sorces");
        assertFound("Repository broken", FAILED, "pipewright.yml:3: owner");
        assertFound(
                "Models of astray",
                FAILED,
                "pipewright.yml:3: models names 'model', which does not exist; did you mean 'models'?");
        assertFound("Sources of astray", FAILED, "pipewright.yml:2: sources names 'dat'");
        assertFound("Checks of shop", FAILED, "pipewright.yml:5: there is no model or source 'nett'");
        assertFound("Repository absent", FAILED, "no folder");
        assertFound("Repository shop", OK, "pipewright.yml is valid");
        assertFound("Sources of shop", FAILED, "There is no file for refunds.");
        assertFound("Last good run of shop", FAILED, "'v1'");
        assertFound("Variables", FAILED, "Rename it to PIPEWRIGHT_SLACK_BOT_TOKEN");
        assertFound("Variables", WARNING, "PIPEWRIGHT_COLOUR");
        assertFound("Variables", FAILED, "PIPEWRIGHT_WORKERS must be");
        assertFound("PostgreSQL", FAILED, "may not create tables");
        assertFound("Kafka", FAILED, "host:port");
        assertFound("Variables", FAILED, "Entry 1 of PIPEWRIGHT_PEOPLE");
        assertFound("Variables", FAILED, "PIPEWRIGHT_URL must be");
        assertFound("Language model", FAILED, "openai:NAME");
        assertFound("Sandbox", FAILED, "{volumes}");
        assertFound("MCP servers", FAILED, "servers.yml");
        assertFound("Forge", OK, "built-in");
        assertFound("Team knowledge", OK, "0 rules");
        assertFound("Airflow", FAILED, "PIPEWRIGHT_AIRFLOW_URL must be set");
        assertThat(found).noneMatch(Checkup::outside);
        assertThat(found.toString()).doesNotContain("xoxb-private", postgres.password());
        assertThat(Tree.ofFolder(shop).id()).isEqualTo(before);
        assertThat(List.of(folder.resolve("data"), shop.resolve(".git/pipewright")))
                .noneMatch(Files::exists);
    }

    @Test
    void sourcesInPostgresShouldBeReadableAndNoMore() {
        Path shop = repository("shop", "sources: {postgres_url_env: PIPEWRIGHT_SHOP, schema: raw}\n");
        environment.put("PIPEWRIGHT_SHOP", url("reader", "postgres"));
        examine(shop);
        assertFound("Sources of shop", FAILED, "by this user: refunds.");
        assertFound("Sources of shop", OK, "can change no table");
        assertFound("Last good run of shop", WARNING, "pipewright snapshot");
        assertFound("Variables", OK, "is known");

        environment.put("PIPEWRIGHT_SHOP", url(postgres.user(), "postgres"));
        environment.put("PIPEWRIGHT_DATABASE_URL", url(postgres.user(), "postgres"));
        examine(shop);
        assertFound("Sources of shop", WARNING, "can write to orders and refunds");
        assertFound("PostgreSQL", OK, "is empty");
        assertThat(found).noneMatch(one -> one.state() == FAILED);
    }

    @Test
    void triesSlackWithoutPosting() throws IOException {
        Path shop =
                repository("shop", "sources: data\nroutes: [{severity: high, channel: finance}, {channel: fniance}]\n");
        try (SlackStandIn slack = new SlackStandIn()) {
            environment.putAll(slack.settings());
            environment.put("PIPEWRIGHT_SLACK_APPROVERS", SlackStandIn.APPROVER + ", U404");
            environment.put("PIPEWRIGHT_SLACK_APP_TOKEN", "xapp-revoked");
            slack.revoke("groups:history");
            examine(shop);
            assertFound("Slack scopes", WARNING, "groups:history");
            assertFound("Slack channel data-alerts", OK, "member");
            assertFound("Slack channel finance", OK, "member");
            assertFound("Slack channel fniance", FAILED, "/invite");
            assertFound("Slack approver U000A", OK, "reviewer");
            assertFound("Slack approver U404", FAILED, "member ID");
            assertFound("Slack buttons", FAILED, "invalid_auth");

            slack.plan("auth.test", SlackStandIn.Mishap.DOWN);
            examine(shop);
            assertThat(found)
                    .filteredOn(Checkup::outside)
                    .extracting(Checkup::subject)
                    .containsExactly("Slack token");

            found = SlackCheckups.of(
                    SlackApp.from(Map.of("PIPEWRIGHT_SLACK_WEBHOOK_URL", slack.url() + "webhook"))
                            .orElseThrow(),
                    List.of());
            assertFound("Slack webhook", OK, "Slack knows it");
            assertThat(slack.inChannels()).isEmpty();
        }
    }

    @Test
    void aVariableThatLooksMeantForASettingIsWarnedOf() {
        Map<String, String> set = Stream.of(
                        "PIPEWRIGHT_WORKER",
                        "PIPEWRIGT_HOST",
                        "PIPEWRIGHT_SLACK_TOKEN",
                        "PIPEWRIGHT_HOME",
                        "PIPEWRIGHT_BRANCH",
                        "PIPEWRIGHT_BRANCH_OLD",
                        "PIPEWRIGHT_SERVICE_HOST")
                .collect(Collectors.toMap(name -> name, name -> "x"));

        assertThat(VariableNames.warnings(set))
                .extracting(warning -> warning.replace(" is not a setting, and is ignored; did you mean", ""))
                .containsExactly(
                        "PIPEWRIGHT_SLACK_TOKEN 'PIPEWRIGHT_SLACK_BOT_TOKEN' or 'PIPEWRIGHT_SLACK_APP_TOKEN'?",
                        "PIPEWRIGHT_WORKER 'PIPEWRIGHT_WORKERS'?",
                        "PIPEWRIGT_HOST 'PIPEWRIGHT_HOST'?");
    }

    @Test
    void aCheckThatHangsHidesNoOther() {
        Semaphore testEnded = new Semaphore(0);
        Examination hanging = Examination.single("Slow", "", () -> {
            testEnded.acquireUninterruptibly();
            return "";
        });

        found = Examination.runAll(
                List.of(hanging, Examination.single("Quick", "", () -> "Fine.")), Duration.ofSeconds(2));

        testEnded.release();

        assertFound("Slow", FAILED, "No answer within 2 s");
        assertFound("Quick", OK, "Fine.");
    }

    @Test
    void knowsEveryVariableInTheManual() throws IOException {
        Tree manual = Tree.ofFolder(Path.of(System.getProperty("pipewright.home"), "docs"))
                .only(path -> path.endsWith(".md"));
        Pattern name = Pattern.compile("`(PIPEWRIGHT_[A-Z_]*[A-Z])`");
        List<String> named = manual.paths().stream()
                .flatMap(page -> name.matcher(manual.text(page)).results())
                .map(found -> found.group(1))
                .toList();

        assertThat(named).contains("PIPEWRIGHT_TOKEN");
        assertThat(VariableNames.known())
                .as("VariableNames.DECLARED lists every enum of settings")
                .containsAll(named);
    }
}
