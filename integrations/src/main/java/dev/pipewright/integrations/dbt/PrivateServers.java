package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.process.Undertaker;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A PostgreSQL server for each scratch copy that is open at once, since each needs production's database name. */
final class PrivateServers implements AutoCloseable {
    private final Map<Path, EmbeddedPostgres> servers = new HashMap<>();

    /** The servers run in sessions of their own, and would outlive us. */
    private final Thread onExit = new Thread(this::stop, "stop-private-postgres");

    private final Map<Path, Path> sockets = new HashMap<>();
    private final List<Undertaker> undertakers = new ArrayList<>();

    /** Where the server of a copy with untrusted code listens. Not in scratch space, whose path may be too long for a socket. */
    synchronized Path socketFolder(Workspace workspace) {
        return sockets.computeIfAbsent(workspace.slot(), slot -> {
            Path folder = Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")), "pipewright-pg");
            undertakers.add(Undertaker.removing(folder));
            return folder;
        });
    }

    synchronized EmbeddedPostgres of(Workspace workspace) {
        boolean first = servers.isEmpty();
        EmbeddedPostgres server = servers.computeIfAbsent(
                workspace.slot(),
                slot -> workspace.clearance().isPresent()
                        ? EmbeddedPostgres.startDisposable(slot.resolve("postgres"), socketFolder(workspace))
                        : EmbeddedPostgres.startDisposable(slot.resolve("postgres")));
        if (first) {
            Runtime.getRuntime().addShutdownHook(onExit);
        }
        return server;
    }

    private synchronized void stop() {
        servers.values().forEach(EmbeddedPostgres::close);
        servers.clear();
        sockets.values().forEach(Folders::delete);
        sockets.clear();
        undertakers.forEach(Undertaker::close);
        undertakers.clear();
    }

    @Override
    public void close() {
        stop();
        try {
            Runtime.getRuntime().removeShutdownHook(onExit);
        } catch (IllegalStateException alreadyExiting) {
            // The hook finds nothing left to stop.
        }
    }
}
