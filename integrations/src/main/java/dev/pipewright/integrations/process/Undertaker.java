package dev.pipewright.integrations.process;

import dev.pipewright.integrations.OutsideFailureException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs a command once this process has died, even of {@code kill -9}, unless it is closed first. */
public final class Undertaker implements AutoCloseable {
    /** Its input ends when we do. A signal to the whole group must not take it first. */
    private static final String WAIT = "trap '' HUP INT TERM; read -r dismissed || exec \"$@\"";

    private final Process process;

    /** The command's time limit does not apply, since nobody is left to enforce it. */
    public Undertaker(ChildProcess command) {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(
                                Stream.of("/bin/sh", "-c", WAIT, "pipewright-undertaker"), command.command().stream())
                        .toList())
                .directory(command.folder().toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().clear();
        builder.environment().putAll(command.environment());
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot run /bin/sh: " + e.getMessage(), e);
        }
    }

    /** Removes a temporary folder, after a moment in which the processes that use it end too. */
    public static Undertaker removing(Path folder) {
        return new Undertaker(new ChildProcess(
                List.of(
                        "/bin/sh",
                        "-c",
                        "sleep 2; rm -rf -- \"$0\"",
                        folder.toAbsolutePath().toString()),
                Path.of("/"),
                Map.of("PATH", "/usr/bin:/bin"),
                Duration.ZERO));
    }

    @Override
    public void close() {
        try (OutputStream input = process.getOutputStream()) {
            input.write('\n');
        } catch (IOException alreadyGone) {
            // Then it runs nothing either.
        }
        process.onExit().join();
    }
}
