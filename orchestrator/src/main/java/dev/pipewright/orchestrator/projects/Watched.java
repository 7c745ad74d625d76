package dev.pipewright.orchestrator.projects;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.Misfits;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.files.SharedFolders;
import dev.pipewright.integrations.forge.HostText;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.storage.StoredFolders;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One repository that the service watches. Its name is unique among them. */
public final class Watched {
    private static final Logger LOG = LoggerFactory.getLogger(Watched.class);

    /** What its default branch says, at {@code commit}. */
    public record Layout(String commit, Graph graph, OnCall onCall) {}

    private final String name;
    private final Workspace workspace;
    private final boolean isRemote;
    private final @Nullable Hosting hosting;
    private final @Nullable PostgresAddress sharedDatabase;
    private volatile Layout layout;

    /** On the built-in forge. */
    public Watched(String name, Workspace workspace, boolean isRemote) {
        this(name, workspace, isRemote, null);
    }

    /** On a node that is alone. */
    public Watched(String name, Workspace workspace, boolean isRemote, @Nullable Hosting hosting) {
        this(name, workspace, isRemote, hosting, null);
    }

    /** Refuses a repository whose configuration cannot be read. Other nodes may work on it too if there is a {@code sharedDatabase}. */
    public Watched(
            String name,
            Workspace workspace,
            boolean isRemote,
            @Nullable Hosting hosting,
            @Nullable PostgresAddress sharedDatabase) {
        this.sharedDatabase = sharedDatabase;
        this.name = name;
        this.hosting = hosting;
        this.workspace = workspace;
        this.isRemote = isRemote;
        this.layout =
                new Layout("", new Graph(List.of()), ConfigFile.read(git()).onCall());
        if (isRemote) {
            git().commits().screenMessages(message -> new HostText(onCall().rowValues()).plain(message));
        }
    }

    /** Empty on the built-in forge. */
    public Optional<Hosting> hosting() {
        return Optional.ofNullable(hosting);
    }

    public String name() {
        return name;
    }

    public Workspace workspace() {
        return workspace;
    }

    public GitRepository git() {
        return workspace.git();
    }

    public boolean isRemote() {
        return isRemote;
    }

    /** Whether other nodes may work on it too. */
    public boolean isShared() {
        return sharedDatabase != null;
    }

    /** Learns what other nodes have pushed, if there can be any. */
    public void catchUp() {
        if (isShared()) {
            git().refresh();
        }
    }

    /** This project's folders of one kind, as all nodes have them. */
    public SharedFolders shared(String kind) {
        return StoredFolders.of(sharedDatabase, kind, name);
    }

    /** As last read; never waits. */
    public OnCall onCall() {
        return layout.onCall();
    }

    /** Reads it again if the branch has moved. If that fails the last one serves, and an incident's investigation reports the cause. */
    public synchronized Layout readLayout() {
        try {
            git().refresh();
            String base = git().base();
            if (!base.equals(layout.commit())) {
                try (Bench bench = new Bench(workspace, base)) {
                    layout = new Layout(
                            base,
                            bench.pipeline().graph(bench.code()),
                            bench.config().onCall());
                    new Misfits(git(), bench.code()).ofNodes(layout.graph()).forEach(this::warn);
                }
            }
        } catch (RuntimeException e) {
            // An interruption is the service stopping.
            if (!Thread.currentThread().isInterrupted()) {
                LOG.warn("Cannot read the graph of {}: {}", name, e.getMessage());
            }
        }
        return layout;
    }

    /** Logs the files and folders that its configuration names in vain. */
    public void warnOfMisfits() {
        try {
            new Misfits(git(), git().commits().tree(git().base())).ofFiles().forEach(this::warn);
        } catch (RuntimeException e) {
            LOG.warn("Cannot check the configuration of {}: {}", name, e.getMessage());
        }
    }

    private void warn(String misfit) {
        LOG.warn("In {}, {}", name, misfit);
    }
}
