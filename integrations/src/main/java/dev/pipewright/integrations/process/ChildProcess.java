package dev.pipewright.integrations.process;

import dev.pipewright.integrations.OutsideFailureException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A command to run to its end.
 *
 * @param environment all that the command sees; nothing of our own environment is inherited
 * @param timeLimit after which the command and everything that it started are killed
 */
public record ChildProcess(List<String> command, Path folder, Map<String, String> environment, Duration timeLimit) {

    /**
     * How a command ended.
     *
     * @param output standard output and error together; of a long one, the beginning and the end
     */
    public record Result(int exitCode, boolean timedOut, String output) {
        public boolean succeeded() {
            return exitCode == 0 && !timedOut;
        }
    }

    public ChildProcess {
        command = List.copyOf(command);
        environment = Map.copyOf(environment);
    }

    /** An interrupt kills the command too, and stays set on the thread. */
    public Result run() {
        Process process =
                start(new ProcessBuilder(command).redirectErrorStream(true).redirectInput(new File("/dev/null")));
        BoundedOutput output = BoundedOutput.reading(process.getInputStream(), process);
        try {
            boolean timedOut = !process.waitFor(timeLimit.toMillis(), TimeUnit.MILLISECONDS);
            if (timedOut) {
                killTree(process.toHandle());
            }
            int exitCode = process.waitFor();
            return new Result(exitCode, timedOut, output.finished());
        } catch (InterruptedException e) {
            killTree(process.toHandle());
            process.onExit().join();
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Stopped " + command.get(0) + " because the work was interrupted", e);
        }
    }

    /** Starts the command with pipes for its three streams. It is killed when its time is up. */
    public Process converse() {
        Process process = start(new ProcessBuilder(command));
        var unused = process.onExit()
                .orTimeout(timeLimit.toMillis(), TimeUnit.MILLISECONDS)
                .whenComplete((ended, late) -> killTree(process.toHandle()));
        return process;
    }

    private Process start(ProcessBuilder builder) {
        builder.directory(folder.toFile());
        builder.environment().clear();
        builder.environment().putAll(environment);
        try {
            return builder.start();
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot run " + command.get(0) + ": " + e.getMessage(), e);
        }
    }

    /** Children are listed first: once their parent is dead they can no longer be told from other processes. */
    public static void killTree(ProcessHandle parent) {
        if (!parent.isAlive()) {
            return;
        }
        List<ProcessHandle> children = parent.children().toList();
        parent.destroyForcibly();
        children.forEach(ChildProcess::killTree);
    }

    /** Leaves out the environment, which may hold credentials. */
    @Override
    public String toString() {
        return String.join(" ", command);
    }
}
