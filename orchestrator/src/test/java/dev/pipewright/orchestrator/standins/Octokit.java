package dev.pipewright.orchestrator.standins;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.process.ChildProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;

/** What GitHub publishes on npm: its API's description and examples of its webhooks. Fetched once, into {@code target}. */
final class Octokit {
    private static final Path FOLDER = Path.of(System.getProperty("pipewright.home"), "target", "octokit");

    private Octokit() {}

    static JsonNode description() {
        return read("openapi", "24.0.0", "generated/api.github.com.json");
    }

    static JsonNode webhookExamples() {
        return read("webhooks-examples", "7.6.1", "api.github.com/index.json");
    }

    /** Installed, the description would take 400 MB, so the one file is taken from its archive. */
    private static synchronized JsonNode read(String name, String version, String member) {
        Path file = FOLDER.resolve(name + "-" + version + ".json");
        try (FileChannel lock = FileChannel.open(
                Files.createDirectories(FOLDER).resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(file)) {
                String archive = "octokit-" + name + "-" + version + ".tgz";
                run("npm", "pack", "--silent", "--prefer-offline", "@octokit/" + name + "@" + version);
                run("tar", "-xzf", archive, "package/" + member);
                Files.move(FOLDER.resolve("package").resolve(member), file, StandardCopyOption.ATOMIC_MOVE);
                Files.delete(FOLDER.resolve(archive));
            }
            return Json.read(Files.readString(file), JsonNode.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void run(String... command) {
        ChildProcess.Result result =
                new ChildProcess(List.of(command), FOLDER, System.getenv(), Duration.ofMinutes(5)).run();
        assertThat(result.succeeded()).as(result.output()).isTrue();
    }
}
