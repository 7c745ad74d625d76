package dev.pipewright.integrations.mcp;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where an MCP server is. Any part may hold a credential, so none is printed. */
public sealed interface Endpoint {
    /** A program that speaks on its standard streams. {@code environment} is all that it sees. */
    record Program(List<String> command, Path folder, Map<String, String> environment) implements Endpoint {
        public Program {
            command = List.copyOf(command);
            environment = Map.copyOf(environment);
        }

        ProcessBuilder builder() {
            ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
            builder.environment().clear();
            builder.environment().putAll(environment);
            return builder;
        }

        @Override
        public String toString() {
            return "stdio";
        }
    }

    record Http(URI url, Map<String, String> headers) implements Endpoint {
        public Http {
            headers = Map.copyOf(headers);
        }

        @Override
        public String toString() {
            return "HTTP";
        }
    }
}
