package dev.pipewright.orchestrator.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A child process that has ended. */
record Command(int exitCode, String output, String errors) {
    private static final Duration LIMIT = Duration.ofMinutes(15);

    static Command run(Path folder, List<String> arguments) throws IOException {
        return run(folder, arguments, System.getenv());
    }

    static Command run(Path folder, List<String> arguments, Map<String, String> environment) throws IOException {
        Path output = Files.createTempFile("benchmark", ".out");
        Path errors = Files.createTempFile("benchmark", ".err");
        try {
            ProcessBuilder builder = new ProcessBuilder(arguments);
            builder.environment().clear();
            builder.environment().putAll(environment);
            Process process = builder.directory(folder.toFile())
                    .redirectOutput(output.toFile())
                    .redirectError(errors.toFile())
                    .start();
            process.getOutputStream().close();
            String note = endsInTime(process) ? "" : "\nStopped after " + LIMIT.toMinutes() + " minutes";
            return new Command(note.isEmpty() ? process.exitValue() : -1, read(output), read(errors) + note);
        } finally {
            Files.delete(output);
            Files.delete(errors);
        }
    }

    String lastError() {
        return errors.strip().lines().reduce((earlier, later) -> later).orElse("");
    }

    private static boolean endsInTime(Process process) throws IOException {
        try {
            return process.waitFor(LIMIT.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("Interrupted while waiting for a child process", e);
        } finally {
            if (process.isAlive()) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
            }
        }
    }

    private static String read(Path file) throws IOException {
        return new String(Files.readAllBytes(file), UTF_8);
    }
}
