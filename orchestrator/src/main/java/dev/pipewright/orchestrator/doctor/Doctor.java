package dev.pipewright.orchestrator.doctor;

import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.reasoning.ModelCheckups;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.mcp.McpTools;
import dev.pipewright.integrations.rerun.AirflowCheckups;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.integrations.slack.SlackCheckups;
import dev.pipewright.orchestrator.projects.Hosts;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.telemetry.Redaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Tries every connection and permission. It writes only to a temporary folder, so a service may be running meanwhile. */
public final class Doctor {
    private final Site site;
    private final Map<String, String> environment;
    private final Duration timeLimit;
    private final Path scratch;
    private final Map<String, Watched> opened = new ConcurrentHashMap<>();

    private Doctor(Site site, Duration timeLimit, Path scratch) {
        this.site = site;
        this.environment = site.environment();
        this.timeLimit = timeLimit;
        this.scratch = scratch;
    }

    public static List<Checkup> examine(Site site, Duration timeLimit) {
        Doctor doctor = new Doctor(
                site,
                timeLimit,
                Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")), "pipewright-doctor"));
        try {
            return doctor.round();
        } finally {
            doctor.opened.values().forEach(project -> project.git().close());
            Folders.delete(doctor.scratch);
        }
    }

    private List<Checkup> round() {
        List<Examination> first = site.repos().stream()
                .flatMap(repo -> Stream.of(
                        opening(repo),
                        new Examination("Forge", "See docs/forges.md.", () -> Hosts.checkUp(repo, environment))))
                .toList();
        List<Checkup> found = new ArrayList<>(Examination.runAll(first, timeLimit));
        List<Watched> projects = site.repos().stream()
                .filter(opened::containsKey)
                .map(opened::get)
                .toList();
        List<Examination> rest = new ArrayList<>();
        projects.forEach(project -> rest.addAll(ofProject(project)));
        rest.addAll(ofInstallation(projects));
        found.addAll(Examination.runAll(rest, timeLimit));
        return found.stream().map(this::withoutSecrets).toList();
    }

    private Checkup withoutSecrets(Checkup checkup) {
        Redaction secrets = new Redaction(environment);
        return new Checkup(
                secrets.apply(checkup.subject()),
                checkup.state(),
                secrets.apply(checkup.detail()),
                secrets.apply(checkup.remedy()),
                checkup.outside());
    }

    /** What is checked for each repository. A new connection gets a line here or in the next method. */
    private List<Examination> ofProject(Watched project) {
        String of = " of " + project.name();
        ProjectChecks checks = new ProjectChecks(project);
        return List.of(
                new Examination("Settings" + of, "See docs/configuration.md.", checks::settings),
                new Examination(
                        "Models and sources" + of,
                        "Check the folders and connections in pipewright.yml, and for dbt the lines below.",
                        checks::modelsAndSources),
                new Examination("Tools" + of, "See docs/dbt.md and docs/sandbox.md.", checks::tools),
                new Examination(
                        "Last good run" + of,
                        "Run 'pipewright snapshot' after a good run.",
                        () -> List.of(checks.lastGoodRun(site))),
                new Examination(
                        "Team knowledge" + of,
                        "Mend the files under .pipewright/.",
                        () -> TeamKnowledge.read(checks.code()).checkups()));
    }

    private List<Examination> ofInstallation(List<Watched> projects) {
        List<OnCall> onCall = projects.stream().map(Watched::onCall).toList();
        return List.of(
                new Examination(
                        "Variables",
                        "Mend the variable; docs/configuration.md lists them.",
                        () -> Variables.check(environment, projects)),
                new Examination(
                        "Data folder",
                        "Name a folder with --data, or mend the repository, which holds the usual one.",
                        () -> List.of(DataFolderCheck.of(site.dataFolder()))),
                new Examination(
                        "PostgreSQL",
                        "Name a running server, and a database for Pipewright alone, in PIPEWRIGHT_DATABASE_URL.",
                        () -> List.of(DatabaseCheck.of(environment, scratch))),
                new Examination(
                        "Kafka",
                        "Check PIPEWRIGHT_KAFKA_BOOTSTRAP and _PORT, and that outside brokers are up and get the TLS and SASL settings that they need.",
                        () -> List.of(KafkaCheck.of(environment))),
                new Examination("Airflow", "See docs/airflow.md.", () -> AirflowCheckups.of(environment, onCall)),
                new Examination("Slack", "See docs/slack.md.", () -> slack(onCall)),
                new Examination("Language model", "See docs/models.md.", () -> ModelCheckups.of(environment)),
                new Examination("MCP servers", "See docs/mcp.md.", this::mcpServers));
    }

    /** A URL is cloned into the scratch folder, not into the service's mirror. */
    private Examination opening(String repo) {
        Site alone = new Site(List.of(repo), Folders.createInside(scratch, "repository"), environment);
        return Examination.single(
                "Repository " + alone,
                "Check --repo and PIPEWRIGHT_BRANCH. pipewright.yml is read from the default branch, so commit it once it is right.",
                () -> {
                    Watched project = alone.openWithoutWarnings("scratch").first();
                    opened.put(repo, project);
                    return new ProjectChecks(project).repository();
                });
    }

    private List<Checkup> slack(List<OnCall> onCall) {
        List<String> routed = onCall.stream()
                .flatMap(one -> one.routes().stream())
                .map(OnCall.Route::channel)
                .toList();
        Optional<SlackApp> app = SlackApp.from(environment);
        if (app.isEmpty()) {
            return List.of(
                    routed.isEmpty()
                            ? Checkup.ok("Slack", "It is off.")
                            : Checkup.warning(
                                    "Slack",
                                    "It is off, though pipewright.yml has routes to channels.",
                                    "Set it up as docs/slack.md says, unless you read the notifications from Kafka."));
        }
        List<Checkup> found = new ArrayList<>(SlackCheckups.of(app.get(), routed));
        if (Setting.PIPEWRIGHT_URL.in(environment).isEmpty()) {
            found.add(Checkup.warning(
                    "Slack links",
                    "Messages cannot link to Pipewright's pages.",
                    "Set PIPEWRIGHT_URL to where people reach them."));
        }
        return found;
    }

    private List<Checkup> mcpServers() {
        try (McpTools tools = McpTools.of(environment)) {
            return tools.checkups();
        }
    }
}
