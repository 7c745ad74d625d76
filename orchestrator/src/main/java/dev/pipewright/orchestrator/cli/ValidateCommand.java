package dev.pipewright.orchestrator.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.pipewright.agents.assessment.Assessment;
import dev.pipewright.agents.assessment.PlanText;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.migration.run.PlanAgent;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.migration.MigrationState;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.MigrationJson;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.MigrationRows;
import dev.pipewright.orchestrator.web.MigrationReport;
import dev.pipewright.orchestrator.workflow.Incident;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "validate",
        description = "Compare each migrated script with its legacy output, and leave the proven fixes on a branch.")
final class ValidateCommand implements Callable<Integer> {
    private static final int UNVALIDATED = 1;

    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Option(names = "--plan", description = "Print the plan, and run nothing.")
    boolean planOnly;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "Where the HTML report goes. Default: migration.html in the data folder.")
    @Nullable
    Path reportFile;

    /** {@code redone} counts the scripts that were run, and {@code reused} those whose earlier result was kept. */
    private record Report(@JsonUnwrapped MigrationJson migration, long redone, long reused, String report) {}

    @Override
    public Integer call() throws InterruptedException {
        Site site = options.site();
        if (site.repos().size() > 1) {
            throw new BadInputException("validate takes one --repo at a time");
        }
        if (planOnly) {
            return printPlan(site);
        }
        Optional<Path> wanted = Optional.ofNullable(reportFile).map(ValidateCommand::writable);
        onDefaultBranch(site, PlanAgent::requireLegacyOutputs);
        try (Service service = Service.start(site, false)) {
            Watched project = service.projects().first();
            Incident started = service.migrations().start(project, "validate");
            MigrationState migration = await(service, started.id());
            noteEdits(project.git(), migration);
            Path file = wanted.orElseGet(() -> service.data().resolve("migration.html"));
            write(file, MigrationReport.html(migration, project.onCall().rowValues()));
            long redone = migration.scripts().stream()
                    .filter(script -> script.redoneIn() >= started.round().number())
                    .count();
            long reused = migration.scripts().stream()
                            .filter(script -> script.redoneIn() > 0)
                            .count()
                    - redone;
            output.result(
                    new Report(MigrationJson.of(migration), redone, reused, file.toString()),
                    MigrationText.of(migration, reused, file));
            if (migration.scripts().stream().anyMatch(MigrationState.Script::failed)) {
                return Main.FAILURE;
            }
            return migration.scripts().stream()
                            .allMatch(script -> script.validation().status().isValidated())
                    ? 0
                    : UNVALIDATED;
        }
    }

    private MigrationState await(Service service, String id) throws InterruptedException {
        Progress progress = new Progress(service, output);
        MigrationState migration;
        // A person's decision may begin another pass just as one has ended.
        do {
            progress.until(tables -> new MigrationRows(tables.handle(), id).isIdle());
            migration = service.migrations().find(id).orElseThrow();
        } while (migration.phase() == MigrationState.Phase.RUNNING);
        if (service.slack().isPresent()) {
            service.slack().get().awaitDelivery(Duration.ofSeconds(30));
        }
        if (migration.phase() == MigrationState.Phase.REFUSED) {
            throw new BadInputException(migration.summary());
        }
        if (migration.phase() != MigrationState.Phase.DONE) {
            throw new OutsideFailureException(migration.summary());
        }
        return migration;
    }

    private void noteEdits(GitRepository git, MigrationState migration) {
        Tree code = git.commits().tree(requireNonNull(migration.base()));
        List<String> scripts =
                migration.scripts().stream().map(MigrationState.Script::path).toList();
        git.workTree()
                .map(root -> UncommittedScripts.in(root, code, scripts))
                .filter(paths -> !paths.isEmpty())
                .ifPresent(paths -> output.progress("Note: %s was validated, not the work tree's version of %s."
                        .formatted(git.defaultBranch(), Words.list(paths))));
    }

    private int printPlan(Site site) {
        if (reportFile != null) {
            throw new BadInputException("--plan writes no report; leave out one of the two");
        }
        onDefaultBranch(site, bench -> {
            Assessment assessment = PlanAgent.assess(bench);
            output.result(assessment.json(), PlanText.markdown(assessment.plan()));
        });
        return 0;
    }

    /** Starts no server. */
    private static void onDefaultBranch(Site site, Consumer<Bench> reading) {
        // Not the service's scratch folder, which is emptied when it starts.
        Watched project = site.open("plan-scratch").first();
        try (GitRepository git = project.git();
                Bench bench = new Bench(project.workspace(), git.base())) {
            reading.accept(bench);
        }
    }

    /** Checked before the work, which may take hours. */
    private static Path writable(Path given) {
        Path file = given.toAbsolutePath().normalize();
        Path folder = file.getParent();
        if (folder == null
                || Files.isDirectory(file)
                || !Files.isDirectory(folder)
                || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new BadInputException(
                    "Cannot write the report to " + given + "; name a file in a folder that exists and can be written");
        }
        return file;
    }

    private static void write(Path file, String html) {
        try {
            Files.writeString(file, html);
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot write the report to " + file + ": " + e, e);
        }
    }
}
