package dev.pipewright.integrations.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/** Waits for what a child process must do. Only a failing test waits it out, so the limit suits the slowest machine. */
public final class Waiting {
    public static final Duration LIMIT = Duration.ofMinutes(3);

    private Waiting() {}

    public static void forFile(Path file) throws InterruptedException {
        until(file + " exists", () -> Files.exists(file));
    }

    /** A dead process that nobody has reaped counts as alive, but has no command any more. */
    public static void forEndOf(Iterable<ProcessHandle> processes) throws InterruptedException {
        for (ProcessHandle process : processes) {
            until(
                    "process " + process + " has ended",
                    () -> !process.isAlive() || process.info().command().isEmpty());
        }
    }

    private static void until(String what, BooleanSupplier condition) throws InterruptedException {
        Instant deadline = Instant.now().plus(LIMIT);
        while (!condition.getAsBoolean()) {
            assertThat(Instant.now()).as("waiting until %s", what).isBefore(deadline);
            Thread.sleep(10);
        }
    }
}
