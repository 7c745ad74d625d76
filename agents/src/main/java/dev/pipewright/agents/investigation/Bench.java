package dev.pipewright.agents.investigation;

import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The pipeline at one commit, with scratch space to replay it and its variants. No replay is run twice. */
public final class Bench implements AutoCloseable {
    private static final Pattern CODE_OR_SETTINGS = Pattern.compile("(?is).*\\.(sql|ya?ml|py|md|jinja)");

    private final Workspace workspace;
    private final String base;
    private final Tree code;
    private final PipelineConfig config;
    private final Project project;
    private final Pipeline pipeline;
    private final Replays replays;
    private @Nullable Duck database;

    public Bench(Workspace workspace, String base) {
        GitRepository git = workspace.git();
        this.workspace = workspace;
        this.base = base;
        this.code = git.commits().tree(base);
        this.config = ConfigFile.read(code);
        this.project = new Project(
                git.workTree().orElse(null),
                git.isCheckedOut(git.defaultBranch()),
                Folders.createInside(workspace.scratch(), "bench"),
                workspace.environment(),
                code);
        this.pipeline = PipelineKinds.open(config, project);
        this.replays = new Replays(pipeline, this::session);
    }

    public Workspace workspace() {
        return workspace;
    }

    public Commits commits() {
        return workspace.git().commits();
    }

    public String base() {
        return base;
    }

    /** The unpatched code. */
    public Tree code() {
        return code;
    }

    public PipelineConfig config() {
        return config;
    }

    public Project project() {
        return project;
    }

    public Path scratch() {
        return project.scratch();
    }

    public Pipeline pipeline() {
        return pipeline;
    }

    /** For our own queries on what replays built, never for a repository's or a model's SQL. The caller closes it. */
    public synchronized Duck session() {
        if (database == null) {
            database = Duck.inMemory(scratch());
        }
        return database.session();
    }

    public boolean acceptsGivenInputs() {
        return pipeline.acceptsGivenInputs(code);
    }

    /** An earlier commit's code beside the data files of now, so that only the code differs. */
    public Tree codeOf(String commit) {
        Tree earlier = commits().tree(commit);
        Tree mixed = code;
        for (String path : code.changedPaths(earlier)) {
            if (CODE_OR_SETTINGS.matcher(path).matches()) {
                mixed = earlier.has(path) ? mixed.with(path, earlier.bytes(path)) : mixed.without(path);
            }
        }
        return mixed;
    }

    /** The models and macros that differ. */
    public List<String> changedLogic(Tree one, Tree other) {
        return one.changedPaths(other).stream()
                .filter(path -> pipeline.isLogic(one.has(path) ? one : other, path))
                .toList();
    }

    /** Later replays start their incremental models from this run, and measure row-count drift against it. */
    void startFrom(Run lastGood) {
        replays.startFrom(lastGood);
    }

    /** A replay with checks. */
    public Run check(Tree variant, Inputs inputs) {
        return replays.check(variant, inputs);
    }

    /** A replay for its outputs alone. */
    public Run build(Tree variant, Inputs inputs) {
        return replays.build(variant, inputs);
    }

    /** A second replay, to see what differs between two of the same. */
    public Run buildAgain(Tree variant, Inputs inputs) {
        return replays.buildAgain(variant, inputs);
    }

    @Override
    public void close() {
        try (pipeline) {
            closeDatabase();
        } finally {
            Folders.delete(project.scratch());
        }
    }

    private synchronized void closeDatabase() {
        if (database != null) {
            database.close();
        }
    }
}
