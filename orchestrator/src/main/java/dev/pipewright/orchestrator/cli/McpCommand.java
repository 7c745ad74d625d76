package dev.pipewright.orchestrator.cli;

import dev.pipewright.orchestrator.mcp.McpCaller;
import dev.pipewright.orchestrator.mcp.McpOverStdio;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "mcp", description = "Serve a coding assistant over MCP on standard input and output.")
final class McpCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Option(names = "--read-only", description = "Give the assistant a viewer's role: no query, patch or triage.")
    boolean readOnly;

    @Override
    public Integer call() {
        try (McpOverStdio server = new McpOverStdio(options.site())) {
            Runtime.getRuntime().addShutdownHook(new Thread(server::close, "stop-mcp"));
            // System.out leads to standard error by now, which keeps all other output off the line.
            server.serve(
                    new McpCaller(McpCaller.UNNAMED, !readOnly), System.in, new FileOutputStream(FileDescriptor.out));
            return 0;
        }
    }
}
