package dev.pipewright.orchestrator.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.standins.Loopback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A file and a loopback server for hostile input to name. Closing asserts that neither was touched. */
final class Tripwire implements AutoCloseable {
    static final String SECRET = "tripped";

    final Path file;
    private final Loopback server;
    private final List<String> requests = new CopyOnWriteArrayList<>();

    Tripwire(Path folder) throws IOException {
        file = Files.writeString(Files.createDirectories(folder).resolve("private.csv"), SECRET);
        server = new Loopback(exchange -> {
            requests.add(exchange.getRequestURI().toString());
            exchange.sendResponseHeaders(404, -1);
            exchange.close();
        });
    }

    /** The text with their names in the place of FILE and URL. */
    String fill(String text) {
        return text.replace("URL", server.url()).replace("FILE", file.toString());
    }

    @Override
    public void close() {
        server.close();
        assertThat(requests).isEmpty();
        assertThat(file).hasContent(SECRET);
        assertThat(Folders.list(file.getParent())).containsExactly(file);
    }
}
