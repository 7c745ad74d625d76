package dev.pipewright.orchestrator.faults;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.endtoend.Shell;
import dev.pipewright.orchestrator.service.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A {@code serve} that can be killed, frozen and started again, on the same ports and data folder. */
final class Node implements AutoCloseable {
    private static final String TOKEN = "approver-token";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final int port = Ports.anyFree();
    private final Path folder;
    private final Disk disk;
    private final ProcessBuilder command;
    private volatile Process process;

    Node(Path folder, Disk disk, String role, String repo, Map<String, String> settings) {
        this.folder = Folders.create(folder);
        this.disk = disk;
        Map<String, String> environment = new HashMap<>(settings);
        environment.putAll(Map.of(
                "PIPEWRIGHT_TOKEN",
                "sender-token",
                "PIPEWRIGHT_APPROVER_TOKEN",
                TOKEN,
                "JAVA_OPTS",
                "-Djava.io.tmpdir=" + Folders.create(temporary())));
        List<String> words = new ArrayList<>(disk.launcher());
        words.addAll(List.of(Shell.PIPEWRIGHT, "serve", "--role", role, "--repo", repo, "--port", "" + port));
        words.addAll(List.of(
                "--data",
                disk.mountPoint().resolve(folder.getFileName() + "-data").toString()));
        command = Shell.builder(folder, environment, words.toArray(String[]::new))
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve("serve.log").toFile()));
    }

    Path data() {
        return disk.files().resolve(folder.getFileName() + "-data");
    }

    Path temporary() {
        return folder.resolve("tmp");
    }

    String id() throws IOException {
        return Files.readString(data().resolve("node-id")).strip();
    }

    ProcessHandle process() {
        return process.toHandle();
    }

    void launch() throws IOException {
        process = command.start();
    }

    void awaitReady() {
        Waiting.until(folder.getFileName() + " is ready", () -> {
            requireAlive();
            return send("GET", "/q/health/ready", "") == 200;
        });
    }

    void start() throws IOException {
        launch();
        awaitReady();
    }

    void requireAlive() {
        if (!process.isAlive()) {
            throw new AssertionError(folder.getFileName() + " ended by itself, with code " + process.exitValue());
        }
    }

    int send(String method, String path, String body) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://" + Ports.LOOPBACK + ":" + port + path))
                .timeout(Duration.ofSeconds(40))
                .header("Authorization", "Bearer " + TOKEN)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    void signal(String name) throws IOException, InterruptedException {
        if (new ProcessBuilder("/bin/sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor()
                != 0) {
            throw new AssertionError("Cannot send SIG" + name);
        }
    }

    @Override
    public void close() throws InterruptedException {
        if (process != null) {
            process.destroy();
            if (!process.waitFor(Waiting.LIMIT.toSeconds(), TimeUnit.SECONDS)) {
                kill();
                throw new AssertionError(folder.getFileName() + " did not stop when asked to");
            }
        }
    }
}
