package dev.pipewright.orchestrator.doctor;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.dbt.DbtCheckups;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.pipeline.DataFolders;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.integrations.spark.SparkCheckups;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Site;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** One repository's code, sources and last good run. No model is run. */
record ProjectChecks(Watched project, Path scratch) {
    static Tree codeOf(Watched project) {
        return project.git().commits().tree(project.git().base());
    }

    Tree code() {
        return codeOf(project);
    }

    String repository() {
        GitRepository git = project.git();
        if (!Files.isWritable(git.gitFolder())) {
            throw new BadInputException("This user may not write to " + git.gitFolder() + ", where the branches go");
        }
        return "%s is at %s, and its %s is valid."
                .formatted(git.defaultBranch(), Commit.abbreviate(git.base()), PipelineConfig.FILE);
    }

    List<Checkup> modelsAndSources() {
        try (Bench bench = new Bench(project.workspace(), project.git().base())) {
            Collection<Node> nodes = bench.pipeline().graph(bench.code()).nodes();
            List<String> tables =
                    nodes.stream().filter(Node::isSource).map(Node::table).toList();
            String subject = "Models of " + project.name();
            List<Checkup> found = new ArrayList<>(List.of(
                    nodes.size() == tables.size()
                            ? Checkup.failed(
                                    subject,
                                    "The default branch has none.",
                                    "Commit them, and check where pipewright.yml says that they are.")
                            : Checkup.ok(
                                    subject,
                                    "Found %s and %s."
                                            .formatted(
                                                    Words.count((long) nodes.size() - tables.size(), "model"),
                                                    Words.count(tables.size(), "source")))));
            if (bench.config().kind() != PipelineConfig.Kind.DBT) {
                found.addAll(new SourceChecks("Sources of " + project.name(), bench, tables).all());
            }
            return found;
        }
    }

    /** dbt or Spark if it is used, and the sandbox. */
    List<Checkup> tools() {
        try (Bench bench = new Bench(project.workspace(), project.git().base())) {
            return switch (bench.config().kind()) {
                case DBT -> DbtCheckups.of(bench.config(), bench.project(), bench.code());
                case PYSPARK -> SparkCheckups.of(bench.config(), bench.project(), bench.code());
                case SQL -> new Sandbox(bench.project().environment()).checkups();
            };
        }
    }

    Checkup lastGoodRun(Site site) {
        String subject = "Last good run of " + project.name();
        PipelineConfig.LastGood given = ConfigFile.read(code()).lastGood();
        if (given.ref() != null || given.sources() != null) {
            return configured(subject, given);
        }
        // Where a service with this data folder records them; the workspace knows the repository's own.
        Snapshots ofService = new Snapshots(
                List.of(site.dataFolder()
                        .resolve("projects")
                        .resolve(project.name())
                        .resolve("snapshots")),
                0,
                Clock.systemUTC());
        String remedy = "Run 'pipewright snapshot' after a good run, or have your scheduler send success events.";
        return Stream.of(ofService, project.workspace().snapshots())
                .flatMap(snapshots -> snapshots.latest().stream())
                .max(Comparator.comparing(Snapshot::takenAt))
                .map(snapshot -> project.git()
                                .commits()
                                .resolve(snapshot.commit())
                                .isPresent()
                        ? Checkup.ok(
                                subject,
                                "Commit " + Commit.abbreviate(snapshot.commit()) + " was recorded at "
                                        + snapshot.takenAt().truncatedTo(java.time.temporal.ChronoUnit.SECONDS) + ".")
                        : Checkup.warning(
                                subject, "The snapshot is of a commit that this repository does not have.", remedy))
                .orElseGet(() ->
                        Checkup.warning(subject, "None is known, so every fix will be an unproven draft.", remedy));
    }

    private Checkup configured(String subject, PipelineConfig.LastGood given) {
        GitRepository git = project.git();
        Optional<String> commit = Optional.ofNullable(given.ref()).flatMap(git.commits()::resolve);
        if (given.ref() != null && commit.isEmpty()) {
            return Checkup.failed(
                    subject,
                    "last_good.ref names '" + given.ref() + "', which this repository does not have.",
                    "Create or fetch that tag or branch, or take the key out.");
        }
        String sources = given.sources();
        DataFolders folders = new DataFolders(new Project(git.workTree().orElse(null), true, scratch, Map.of()));
        if (sources != null
                && folders.today(code(), sources)
                        .or(() -> commit.flatMap(
                                id -> folders.committed(git.commits().tree(id), sources)))
                        .isEmpty()) {
            return Checkup.failed(
                    subject,
                    "last_good.sources names the folder " + sources + ", which does not exist.",
                    "Put that run's inputs there, or take the key out.");
        }
        return Checkup.ok(
                subject,
                "pipewright.yml names "
                        + Words.list(Stream.of(given.ref(), sources)
                                .filter(Objects::nonNull)
                                .toList()) + ".");
    }
}
