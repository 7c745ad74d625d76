package dev.pipewright.integrations.dbt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A dbt project, replayed by the user's own dbt in scratch copies. */
public final class DbtPipeline implements Pipeline {
    private static final int MOST_ATTEMPTS = 5;

    private final PipelineConfig config;
    private final Project place;
    private final Path folder;
    private final DbtCommand dbt;
    private final Workspaces workspaces;
    private final Manifests manifests = new Manifests(this::parse, this::guess);
    private final Manifests productionManifests = new Manifests(this::parseAsProduction, this::guess);
    private final Manifests untrustedManifests = new Manifests(this::parse, this::guess);
    private final Manifests untrustedProductionManifests = new Manifests(this::parseAsProduction, this::guess);
    private final Sandbox sandbox;
    private final PrivateServers servers = new PrivateServers();
    private final Object sharedWarehouse = new Object();
    private final Set<String> learnedPaths = ConcurrentHashMap.newKeySet();
    private volatile @Nullable DbtProject lastProject;

    public DbtPipeline(PipelineConfig config, Project project) {
        this.config = config;
        this.place = project;
        this.folder = Disk.real(Folders.createInside(project.scratch(), "dbt"));
        this.dbt = new DbtCommand(config.dbt(), project);
        this.sandbox = ScratchTarget.sandbox(config.dbt(), project.environment());
        this.workspaces =
                new Workspaces(folder, project.workTree(), new Packages(folder.resolve("packages"), project, dbt));
    }

    @Override
    public Graph graph(Tree code) {
        DbtProject project = withUncommittedSeeds(code);
        return ManifestGraph.of(manifests(project).of(project).manifest(), project);
    }

    @Override
    public Optional<String> whyUntrustedCannotRun() {
        return sandbox.refusal();
    }

    /** What untrusted code says about itself never stands for other code. */
    private Manifests manifests(DbtProject project) {
        return project.code().isUntrusted() ? untrustedManifests : manifests;
    }

    private Manifests.Parsed layoutOf(DbtProject project) {
        if (!project.code().isUntrusted()) {
            return manifests.layoutOf(project);
        }
        DbtProject reviewed = withUncommittedSeeds(place.reviewed());
        Manifests.Parsed layout = manifests.layoutOf(reviewed);
        return layout.failure() == null && reviewed.layoutKey().equals(project.layoutKey())
                ? layout
                : untrustedManifests.of(project);
    }

    private @Nullable Clearance clearance(DbtProject project) {
        if (!project.code().isUntrusted()) {
            return null;
        }
        DbtProject reviewed = withUncommittedSeeds(place.reviewed());
        return new Clearance(
                sandbox,
                reviewed,
                manifests.layoutOf(reviewed).manifest(),
                productionWithoutCredentials(reviewed),
                Set.copyOf(learnedPaths));
    }

    @Override
    public Run replay(Replay replay) {
        DbtProject project = withUncommittedSeeds(replay.code());
        if (config.dbt().scratchTarget() == null) {
            return replay(replay, project, layoutOf(project));
        }
        if (replay.inputs() instanceof Inputs.Given) {
            throw new IllegalArgumentException("A scratch target reads only the warehouse's own sources");
        }
        synchronized (sharedWarehouse) {
            return replayInScratchTarget(
                    new Replay(replay.code(), new Inputs.Today(), replay.checked(), replay.previous()), project);
        }
    }

    /** Any edit can move a relation, so each revision is compared with production's manifest before it is built. */
    private Run replayInScratchTarget(Replay replay, DbtProject project) {
        Manifests.Parsed scratch = manifests(project).of(project);
        Manifests asProduction = project.code().isUntrusted() ? untrustedProductionManifests : productionManifests;
        Manifests.Parsed production = scratch.failure() == null ? asProduction.of(project) : scratch;
        if (production.failure() != null) {
            return replay(replay, project, production);
        }
        ScratchTarget.requireApart(scratch.manifest(), production.manifest());
        Run run = replay(replay, project, scratch);
        List<String> notes = new ArrayList<>(run.notes());
        notes.addAll(ScratchTarget.otherSources(scratch.manifest(), production.manifest()));
        return new Run(run.graph(), run.inputs(), run.outputs(), run.errors(), run.checks(), notes, run.compiled());
    }

    private Run replay(Replay replay, DbtProject project, Manifests.Parsed layout) {
        Set<String> learned = project.code().isUntrusted() ? new HashSet<>(learnedPaths) : learnedPaths;
        for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
            try (Session session = open(project, learned)) {
                Optional<Run> run = new Build(replay, session, folder.resolve("runs")).run(manifests(project), layout);
                if (run.isPresent()) {
                    return run.get();
                }
            }
        }
        throw new BadInputException("The models name other files on every run; declare those files as sources.");
    }

    private Invocation parse(DbtProject project) {
        try (Session session = open(project, Set.of())) {
            return session.dbt(List.of("parse"));
        }
    }

    private Invocation parseAsProduction(DbtProject project) {
        Deadline deadline = Deadline.after(config.timeLimit());
        try (Workspace workspace = workspaces.open(project, clearance(project), deadline)) {
            return dbt.run(workspace, productionWithoutCredentials(project), List.of(), deadline, List.of("parse"));
        }
    }

    private Target productionWithoutCredentials(DbtProject project) {
        Profile profile = Profile.find(project, place);
        return profile.targetWithoutCredentials(profile.productionName(config.dbt()));
    }

    private Manifest guess(DbtProject project) {
        return StaticManifest.of(
                project,
                productionWithoutCredentials(project),
                project.code().isUntrusted()
                        ? ChildEnvironment.of(project(place.reviewed()), List.of(), place.environment())
                        : ChildEnvironment.of(project, config.dbt().environment(), place.environment()));
    }

    private Session open(DbtProject project, Set<String> learned) {
        Clearance clearance = clearance(project);
        Deadline deadline = Deadline.after(config.timeLimit());
        Function<Workspace, Warehouse> warehouse = warehouseOf(project, learned, deadline);
        Workspace workspace = workspaces.open(project, clearance, deadline);
        return new Session(workspace, warehouse.apply(workspace), dbt, place, deadline);
    }

    private Function<Workspace, Warehouse> warehouseOf(DbtProject project, Set<String> learned, Deadline deadline) {
        Profile profile = Profile.find(project, place);
        String name = profile.productionName(config.dbt());
        String scratchTarget = config.dbt().scratchTarget();
        if (scratchTarget != null) {
            Target scratch = ScratchTarget.of(profile, name, scratchTarget);
            return workspace -> new RemoteWarehouse(workspace, scratch, dbt, deadline);
        }
        String adapter = profile.adapter(name);
        if (!adapter.equals("duckdb") && !adapter.equals("postgres")) {
            throw DuckTarget.cannotCopy("The dbt profile uses a " + adapter + " warehouse");
        }
        if (adapter.equals("postgres")) {
            Target production = profile.target(name);
            return workspace -> new PostgresWarehouse(workspace, place, production, servers, deadline);
        }
        Target production = profile.targetWithoutCredentials(name);
        return workspace -> new DuckWarehouse(workspace, place, production, learned, deadline);
    }

    /** Production's dbt loads a seed whether it is committed or not. */
    private DbtProject withUncommittedSeeds(Tree given) {
        if (given.isUntrusted()) {
            sandbox.admit();
        }
        Tree code = given.isUntrusted() ? Clearance.withReviewedSettings(given, place.reviewed()) : given;
        DbtProject project = project(code);
        Path workTree = place.workTree();
        if (workTree == null) {
            return project;
        }
        Set<String> committed =
                project.files("seed", ".csv").stream().map(DbtProject::stem).collect(Collectors.toSet());
        Tree whole = code;
        for (String seeds : project.folders("seed")) {
            for (Path file : FilePaths.expand(workTree.toAbsolutePath().normalize(), seeds + "**/*.csv")) {
                if (!seeds.startsWith("..") && !committed.contains(DbtProject.stem(file.toString()))) {
                    whole = whole.withText(
                            workTree.toAbsolutePath()
                                    .normalize()
                                    .relativize(file)
                                    .toString(),
                            Disk.read(file));
                }
            }
        }
        return project.with(whole);
    }

    /** Callers ask about each file of a revision in turn, and finding the project reads them all. */
    private DbtProject project(Tree code) {
        DbtProject project = lastProject;
        if (project == null || !project.code().equals(code)) {
            project = DbtProject.find(code, config.dbt().project());
            lastProject = project;
        }
        return project;
    }

    @Override
    public Dialect dialect(Tree code) {
        Profile profile = Profile.find(project(code), place);
        return switch (profile.adapter(profile.productionName(config.dbt()))) {
            case "duckdb" -> Dialect.DUCKDB;
            case "postgres" -> Dialect.POSTGRES;
            default -> Dialect.STANDARD;
        };
    }

    @Override
    public boolean acceptsGivenInputs(Tree code) {
        return config.dbt().scratchTarget() == null
                && dialect(code) != Dialect.STANDARD
                && layoutOf(withUncommittedSeeds(code))
                        .manifest()
                        .those(Resource::isLoadedByPlugin)
                        .isEmpty();
    }

    @Override
    public boolean isLogic(Tree code, String path) {
        return FixRules.isLogic(project(code), path);
    }

    @Override
    public List<String> objections(Tree before, Tree after) {
        return FixRules.objections(project(before), after);
    }

    @Override
    public List<String> adapt(Tree code, String path, Catalog before, Catalog after, List<InputChange> changes) {
        if (!PythonModel.isAt(path)) {
            return Pipeline.super.adapt(code, path, before, after, changes);
        }
        if (changes.isEmpty() || dialect(code) != Dialect.DUCKDB) {
            return List.of(code.text(path));
        }
        DbtProject project = withUncommittedSeeds(code);
        Graph graph = ManifestGraph.of(layoutOf(project).manifest(), project);
        return List.of(PythonModel.adapt(code.text(path), graph, before, after, changes));
    }

    @Override
    public Tree adaptDeclared(Tree code, Node model, Catalog before, Catalog after, InputChange change) {
        return YamlSnapshot.allIn(project(code)).stream()
                .filter(snapshot -> snapshot.name().equals(model.name()))
                .findFirst()
                .map(snapshot -> snapshot.adapt(code, before, after, change, dialect(code)))
                .orElse(code);
    }

    @Override
    public Optional<Tree> redirectSource(Tree code, String source, String table) {
        DbtProject project = withUncommittedSeeds(code);
        Manifest manifest = layoutOf(project).manifest();
        return manifest.inputs().stream()
                .filter(input -> input.isSource())
                .filter(input -> manifest.name(input).equalsIgnoreCase(source)
                        || input.qualifiedName().equalsIgnoreCase(source))
                .findFirst()
                .flatMap(input -> project.pathOf(input)
                        .filter(code::has)
                        .flatMap(file -> SourceRedirect.apply(code.text(file), input, table)
                                .map(edited -> code.withText(file, edited))));
    }

    @Override
    public Tree followRename(Tree code, String source, String column, String newName) {
        return followRenames(code, source, Map.of(column, newName));
    }

    @Override
    public Tree followRenames(Tree code, String source, Map<String, String> newNames) {
        if (newNames.isEmpty()) {
            return code;
        }
        Manifest manifest = layoutOf(withUncommittedSeeds(code)).manifest();
        List<Resource> input = manifest.those(resource ->
                Manifest.isInput(resource) && manifest.name(resource).equalsIgnoreCase(source));
        return new ColumnTests(input, new Renames(newNames)).follow(project(code));
    }

    @Override
    public void close() {
        servers.close();
        Folders.delete(folder);
    }
}
