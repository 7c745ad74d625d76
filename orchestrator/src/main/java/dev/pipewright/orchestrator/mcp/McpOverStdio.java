package dev.pipewright.orchestrator.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.mcp.Connection;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.service.Plugins;
import dev.pipewright.orchestrator.service.Site;
import io.modelcontextprotocol.modern.server.transport.StdioMcpTransport;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves one client on a pair of streams, without the service: that is started only for a call about incidents. */
public final class McpOverStdio implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(McpOverStdio.class);
    private static final String SCRATCH = "mcp-scratch-";

    private final Path scratch;
    private final Projects projects;
    private final BorrowedDesk desk;
    private final McpService service;

    public McpOverStdio(Site site) {
        Path data = site.dataFolder();
        // The service empties its own scratch folder when it starts, and several assistants may be connected.
        scratch = data.resolve(SCRATCH + ProcessHandle.current().pid());
        projects = site.open(String.valueOf(scratch.getFileName()));
        sweep(data);
        desk = new BorrowedDesk(site, projects);
        service = new McpService(projects, () -> Plugins.registry(site.environment()), desk);
    }

    /** Assistants often kill their servers, and a replay holds copies of production's data. */
    private static void sweep(Path data) {
        Stream.of(requireNonNullElse(data.toFile().list(), new String[0]))
                .filter(name -> name.matches(SCRATCH + "\\d{1,18}")
                        && ProcessHandle.of(Long.parseLong(name.substring(SCRATCH.length())))
                                .isEmpty())
                .forEach(name -> discard(data.resolve(name)));
    }

    private static void discard(Path folder) {
        try {
            Folders.delete(folder);
        } catch (UncheckedIOException stillInUse) {
            LOG.warn("{}; the next start tries again", stillInUse.getMessage());
        }
    }

    /** Until the input has ended and every request in it is answered. */
    public void serve(McpCaller caller, InputStream in, OutputStream out) {
        OpenRequests open = new OpenRequests();
        new StdioMcpTransport(service.serving(caller), Connection.JSON, open.watch(in), open.watch(out))
                .start()
                .block();
    }

    /** The copies of data go first: the desk's servers take seconds to stop, and an assistant may not wait for that. */
    @Override
    public synchronized void close() {
        try (desk) {
            try {
                service.close();
            } finally {
                discard(scratch);
            }
        }
    }
}
