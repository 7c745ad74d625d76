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
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What GitHub publishes on npm: its API's description, its GraphQL schema and examples of its webhooks. Fetched once, into {@code target}. */
final class Octokit {
    private static final Path FOLDER = Path.of(System.getProperty("pipewright.home"), "target", "octokit");

    private static final String VALIDATE = """
        import { validate } from "@octokit/graphql-schema";
        validate(process.argv[1]).forEach(fault => console.log(fault.message));""";
    private static final Map<String, String> GRAPHQL_FAULTS = new ConcurrentHashMap<>();

    private Octokit() {}

    /** What GitHub's own validator says against the document; empty if it fits the schema. */
    static String faultsOfGraphQl(String document) {
        return GRAPHQL_FAULTS.computeIfAbsent(document, unseen -> {
            fetchUnlessThere(
                    FOLDER.resolve("node_modules/.package-lock.json"),
                    () -> run(
                            "npm",
                            "install",
                            "--silent",
                            "--prefer-offline",
                            "--ignore-scripts",
                            "--no-audit",
                            "--no-save",
                            "--prefix",
                            ".",
                            "@octokit/graphql-schema@16.0.0"));
            return run("node", "--no-warnings", "--input-type=module", "--eval", VALIDATE, document)
                    .strip();
        });
    }

    static JsonNode description() {
        return read("openapi", "24.0.0", "generated/api.github.com.json");
    }

    static JsonNode webhookExamples() {
        return read("webhooks-examples", "7.6.1", "api.github.com/index.json");
    }

    /** Installed, the description would take 400 MB, so the one file is taken from its archive. */
    private static JsonNode read(String name, String version, String member) {
        Path file = FOLDER.resolve(name + "-" + version + ".json");
        fetchUnlessThere(file, () -> {
            String archive = "octokit-" + name + "-" + version + ".tgz";
            run("npm", "pack", "--silent", "--prefer-offline", "@octokit/" + name + "@" + version);
            run("tar", "-xzf", archive, "package/" + member);
            Files.move(FOLDER.resolve("package").resolve(member), file, StandardCopyOption.ATOMIC_MOVE);
            Files.delete(FOLDER.resolve(archive));
        });
        try {
            return Json.read(Files.readString(file), JsonNode.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private interface Fetch {
        void run() throws IOException;
    }

    /** Tests in other processes may want the same file. */
    private static synchronized void fetchUnlessThere(Path file, Fetch fetch) {
        try (FileChannel lock = FileChannel.open(
                Files.createDirectories(FOLDER).resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(file)) {
                fetch.run();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String run(String... command) {
        ChildProcess.Result result =
                new ChildProcess(List.of(command), FOLDER, System.getenv(), Duration.ofMinutes(5)).run();
        assertThat(result.succeeded()).as(result.output()).isTrue();
        return result.output();
    }
}
