package dev.pipewright.orchestrator.doctor;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.Misfits;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.dbt.DbtCheckups;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.integrations.spark.SparkCheckups;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Site;
import java.nio.file.Files;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** One repository's code, sources and last good run. No model is run. */
record ProjectChecks(Watched project) {
    private static final String MEND = "Mend that line, and commit it.";
    private static final String COMMIT_MODELS = "Commit them, and check where pipewright.yml says that they are.";

    static Tree codeOf(Watched project) {
        return project.git().commits().tree(project.git().base());
    }

    Tree code() {
        return codeOf(project);
    }

    private Misfits misfits() {
        return new Misfits(project.git(), code());
    }

    String repository() {
        GitRepository git = project.git();
        if (!Files.isWritable(git.gitFolder())) {
            throw new BadInputException("This user may not write to " + git.gitFolder() + ", where the branches go");
        }
        return "%s is at %s, and its %s is valid."
                .formatted(git.defaultBranch(), Commit.abbreviate(git.base()), PipelineConfig.FILE);
    }

    /** What pipewright.yml names in vain, where no other check looks. */
    List<Checkup> settings() {
        Misfits misfits = misfits();
        String subject = "Settings of " + project.name();
        return Stream.concat(
                        misfits.uncommittedEdits().stream()
                                .map(note -> Checkup.warning(subject, note + ".", "Commit it to the default branch.")),
                        misfits.migration().stream()
                                .map(misfit -> Checkup.warning(subject, Words.sentence(misfit), MEND)))
                .toList();
    }

    List<Checkup> modelsAndSources() {
        String subject = "Models of " + project.name();
        Misfits misfits = misfits();
        String sources = "Sources of " + project.name();
        List<Checkup> found = new ArrayList<>();
        misfits.models().ifPresent(misfit -> found.add(Checkup.failed(subject, Words.sentence(misfit), COMMIT_MODELS)));
        misfits.sources().ifPresent(misfit -> found.add(Checkup.failed(sources, Words.sentence(misfit), MEND)));
        if (misfits.models().isPresent()) {
            return found;
        }
        try (Bench bench = new Bench(project.workspace(), project.git().base())) {
            Graph graph = bench.pipeline().graph(bench.code());
            List<String> tables = graph.nodes().stream()
                    .filter(Node::isSource)
                    .map(Node::table)
                    .toList();
            int models = graph.nodes().size() - tables.size();
            found.add(
                    models == 0
                            ? Checkup.failed(subject, "The default branch has none.", COMMIT_MODELS)
                            : Checkup.ok(
                                    subject,
                                    "Found %s and %s."
                                            .formatted(
                                                    Words.count(models, "model"),
                                                    Words.count(tables.size(), "source"))));
            misfits.checks(graph)
                    .forEach(misfit ->
                            found.add(Checkup.failed("Checks of " + project.name(), Words.sentence(misfit), MEND)));
            misfits.nodeSettings(graph)
                    .forEach(misfit ->
                            found.add(Checkup.warning("Settings of " + project.name(), Words.sentence(misfit), MEND)));
            if (bench.config().kind() != PipelineConfig.Kind.DBT
                    && misfits.sources().isEmpty()) {
                found.addAll(new SourceChecks(sources, bench, tables).all());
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
                .map(snapshot ->
                        project.git().commits().resolve(snapshot.commit()).isPresent()
                                ? Checkup.ok(
                                        subject,
                                        "Commit " + Commit.abbreviate(snapshot.commit()) + " was recorded at "
                                                + snapshot.takenAt().truncatedTo(ChronoUnit.SECONDS) + ".")
                                : Checkup.warning(
                                        subject,
                                        "The snapshot is of a commit that this repository does not have.",
                                        remedy))
                .orElseGet(() -> Checkup.warning(
                        subject,
                        "None is known, so no fix can be proven and most changed sources are only escalated.",
                        remedy));
    }

    private Checkup configured(String subject, PipelineConfig.LastGood given) {
        List<String> misfits = misfits().lastGood();
        if (!misfits.isEmpty()) {
            return Checkup.failed(
                    subject,
                    misfits.stream().map(Words::sentence).collect(joining(" ")),
                    "Mend the name, fetch that revision or put that run's inputs there, or take the key out.");
        }
        return Checkup.ok(
                subject,
                "pipewright.yml names "
                        + Words.list(Stream.of(given.ref(), given.sources())
                                .filter(Objects::nonNull)
                                .toList()) + ".");
    }
}
