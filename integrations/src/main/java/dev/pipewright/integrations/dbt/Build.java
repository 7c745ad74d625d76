package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.tablefiles.TableFiles;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** One replay, in one scratch copy. */
final class Build {
    private static final List<String> WITHOUT_TESTS =
            List.of("--exclude-resource-type", "test", "--exclude-resource-type", "unit_test");

    /** With the real time in their rows, no two replays of a snapshot would agree. */
    private static final String FIXED_SNAPSHOT_TIME =
            "{% macro snapshot_get_time() %}cast('2000-01-01 00:00:00' as {{ dbt.type_timestamp() }}){% endmacro %}";

    private static final int SNAPSHOTS_NAMED = 5;

    private final Replay replay;
    private final Session session;
    private final Workspace workspace;
    private final Warehouse warehouse;
    private final Path results;
    private final Findings findings;
    private final List<String> notes = new ArrayList<>();
    private final Map<String, String> compiled = new HashMap<>();

    /** The results folder holds the run's tables, which outlive the scratch copy. */
    Build(Replay replay, Session session, Path results) {
        this.replay = replay;
        this.session = session;
        this.workspace = session.workspace();
        this.warehouse = session.warehouse();
        this.results = results;
        this.findings = new Findings(workspace, session.deadline());
    }

    /** Empty when the replay has to be made again, because it showed that more files must be in place. */
    Optional<Run> run(Manifests manifests, Manifests.Parsed layout) {
        if (layout.failure() != null && warehouse.isShared()) {
            return Optional.of(unparsed(layout));
        }
        Map<String, String> sourceErrors = warehouse.load(layout.manifest(), replay.inputs());
        if (!isGiven()) {
            session.files(replay.inputs()).placeSeeds(layout.manifest());
        }
        if (layout.failure() != null) {
            return Optional.of(unparsed(layout));
        }
        Invocation invocation = buildEverything(layout.manifest());
        Manifest built = invocation.manifest();
        if (built == null) {
            return Optional.of(unparsed(manifests.rememberFailure(workspace.project(), invocation.failure())));
        }
        if (warehouse.missedFiles(built)) {
            return Optional.empty();
        }
        Manifest manifest = built.withSourcesOf(layout.manifest());
        manifests.remember(workspace.project(), manifest);
        compiled.putAll(CompiledModels.of(built, manifest, name -> name));
        Graph graph = ManifestGraph.of(manifest, workspace.project());
        findings.add(invocation, manifest, warehouse, Findings.Pass.FULL);
        Map<String, String> roots = new LinkedHashMap<>(sourceErrors);
        TableSet inputs = inputs(manifest, roots);
        TableSet outputs = warehouse.collect(results, duck -> {
            List<Resource> models = Findings.built(invocation, manifest);
            roots.putAll(warehouse.readOutputs(byName(models, manifest::name), duck));
            findings.addRoots(roots, manifest, graph, Findings.Pass.FULL);
            buildIncrementally(
                    models.stream()
                            .filter(model -> model.isIncremental() || model.checksListedColumns())
                            .toList(),
                    manifest,
                    graph,
                    duck);
        });
        return Optional.of(finish(graph, inputs, outputs));
    }

    private Invocation buildEverything(Manifest layout) {
        List<String> snapshots =
                layout.those(Resource::isSnapshot).stream().map(layout::name).toList();
        if (!snapshots.isEmpty() && workspace.override("snapshot_get_time", FIXED_SNAPSHOT_TIME)) {
            notes.add("dbt snapshots (%s) were built without their history, with the clock set to 2000-01-01."
                    .formatted(snapshots.size() > SNAPSHOTS_NAMED ? snapshots.size() : Words.list(snapshots)));
        }
        List<String> arguments = new ArrayList<>(List.of("--full-refresh"));
        if (isGiven()) {
            arguments.addAll(List.of("--exclude-resource-type", "seed"));
        } else if (!layout.those(layout::declaresSeed).isEmpty()) {
            // dbt does not know that a model which reads such a source has to wait for the seed.
            Invocation seeded = session.dbt(List.of("seed", "--full-refresh"));
            if (!seeded.succeeded()) {
                return seeded;
            }
            arguments.addAll(List.of("--exclude-resource-type", "seed"));
        }
        return build(arguments);
    }

    private Invocation build(List<String> arguments) {
        List<String> command = new ArrayList<>(List.of("build", "--threads", "1"));
        command.addAll(arguments);
        command.addAll(replay.checked() ? List.of() : WITHOUT_TESTS);
        return session.dbt(command);
    }

    /** A snapshot only has to run here: on top of its first run it has nothing new to record. */
    private void buildIncrementally(List<Resource> models, Manifest manifest, Graph graph, Duck into) {
        if (models.isEmpty()) {
            return;
        }
        Run previous = replay.previous();
        List<String> selection = new ArrayList<>();
        for (Resource model : models) {
            String name = manifest.name(model);
            if (previous != null
                    && model.isIncremental()
                    && !(previous.outputs().has(name) && warehouse.restore(model, previous.outputs(), name))) {
                notes.add("The incremental run of " + name
                        + " started from its full refresh, not from the last good run.");
            }
            selection.addAll(List.of(
                    "--select",
                    "config.materialized:" + (model.isSnapshot() ? "snapshot" : "incremental") + ",fqn:"
                            + String.join(".", Yamls.texts(model.json().path("fqn")))));
        }
        Invocation invocation = build(selection);
        findings.add(invocation, manifest, warehouse, Findings.Pass.INCREMENTAL);
        Optional.ofNullable(invocation.manifest())
                .ifPresent(again -> compiled.putAll(CompiledModels.of(again, manifest, Run::incremental)));
        Map<String, Resource> built = byName(
                Findings.built(invocation, manifest).stream()
                        .filter(Resource::isIncremental)
                        .toList(),
                model -> Run.incremental(manifest.name(model)));
        findings.addRoots(warehouse.readOutputs(built, into), manifest, graph, Findings.Pass.INCREMENTAL);
    }

    /** No model can be built, but the inputs are still worth knowing. */
    private Run unparsed(Manifests.Parsed parsed) {
        Manifest manifest = parsed.manifest();
        String failure = requireNonNull(parsed.failure());
        findings.blame(failure, manifest, Findings.Pass.FULL);
        boolean seeds = !isGiven()
                && !warehouse.isShared()
                && !manifest.those(Resource::isSeed).isEmpty();
        Manifest seeded = seeds ? seedWithoutModels(manifest, failure) : manifest;
        TableSet inputs = inputs(seeded, new HashMap<>());
        return finish(ManifestGraph.of(manifest, workspace.project()), inputs, TableSet.build(results, duck -> {}));
    }

    /** Only dbt knows the types that it gives to seeds, so what it cannot parse is put aside for it. */
    private Manifest seedWithoutModels(Manifest manifest, String failure) {
        DbtProject project = workspace.project();
        List<String> named = project.templates().stream()
                .filter(path -> failure.contains(
                        path.substring(project.partAt(path).prefix().length()).replaceFirst("^[^/]*/", "")))
                .toList();
        for (String path : project.templates()) {
            Path file = workspace.repository().resolve(path);
            DbtProject part = project.partAt(path);
            boolean query = path.endsWith(".sql");
            // dbt does not always say which macro file it stumbled over.
            boolean suspect = named.isEmpty() ? query && part.isIn("macro", path) : named.contains(path);
            if (query && part.isIn("model", path)) {
                workspace.edit(file, "select 1 as placeholder");
            } else if ((suspect && !path.endsWith(DbtProject.FILE)) || (query && part.isIn("snapshot", path))) {
                workspace.edit(file, "");
            }
        }
        Manifest seeded = session.dbt(List.of("seed", "--full-refresh")).manifest();
        return seeded == null ? manifest : seeded.withSourcesOf(manifest);
    }

    /** Adds the sources that cannot be read to {@code errors}. */
    private TableSet inputs(Manifest manifest, Map<String, String> errors) {
        if (replay.inputs() instanceof Inputs.Given given) {
            return given.tables();
        }
        return warehouse.collect(results, duck -> {
            errors.putAll(warehouse.readInputs(manifest, duck));
            manifest.those(Resource::isSeed).forEach(seed -> readUnloadedSeed(seed, manifest.table(seed), duck));
        });
    }

    /** A seed that dbt could not load is still evidence of what went wrong. */
    private void readUnloadedSeed(Resource seed, String table, Duck into) {
        String loaded =
                "select count(*) from duckdb_tables() where database_name = current_database() and table_name = "
                        + Sql.literal(table);
        try {
            if (into.number(loaded) == 0) {
                into.execute("create table %s as from %s"
                        .formatted(
                                Sql.identifier(table),
                                TableFiles.relation(into, workspace.fileOf(seed), workspace.folder("tmp"))));
            }
        } catch (BadInputException | QueryException unreadable) {
            notes.add("The seed " + table + " cannot be read: "
                    + workspace.withoutScratchPaths(String.valueOf(unreadable.getMessage())));
        }
    }

    private Run finish(Graph graph, TableSet inputs, TableSet outputs) {
        notes.addAll(0, warehouse.notes());
        workspace
                .clearance()
                .ifPresent(clearance -> notes.addAll(0, clearance.sandbox().admit()));
        return findings.toRun(graph, inputs, outputs, notes, compiled);
    }

    private boolean isGiven() {
        return replay.inputs() instanceof Inputs.Given;
    }

    private static Map<String, Resource> byName(List<Resource> models, Function<Resource, String> name) {
        Map<String, Resource> named = new LinkedHashMap<>();
        models.forEach(model -> named.put(name.apply(model), model));
        return named;
    }
}
