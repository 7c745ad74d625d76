package dev.pipewright.orchestrator.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A whole process, timed from outside. {@code megabytes} is its peak resident memory, which only Linux tells. */
record Measured(double seconds, long megabytes, int exitCode, String output) {
    private static final int SAMPLE_MILLIS = 20;

    /** Empty if it had to be stopped at the limit. */
    static Optional<Measured> run(List<String> command, Duration limit) throws IOException, InterruptedException {
        Path output = Files.createTempFile("pipewright-benchmark", ".out");
        long start = System.nanoTime();
        Process process = new ProcessBuilder(command)
                .redirectOutput(output.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            long peak = 0;
            while (!process.waitFor(SAMPLE_MILLIS, TimeUnit.MILLISECONDS)) {
                if (Figures.secondsSince(start) > limit.toSeconds()) {
                    return Optional.empty();
                }
                peak = Math.max(peak, peakMegabytes(process));
            }
            return Optional.of(
                    new Measured(Figures.secondsSince(start), peak, process.exitValue(), Files.readString(output)));
        } finally {
            process.destroy();
            if (!process.waitFor(15, TimeUnit.SECONDS)) {
                process.destroyForcibly().waitFor();
            }
            Files.delete(output);
        }
    }

    /** A new JVM with the launcher's options and this heap. */
    static List<String> java(String heap, Class<?> main, String... arguments) {
        return Stream.concat(
                        Stream.of(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                "-XX:+UseSerialGC",
                                "-XX:TieredStopAtLevel=1",
                                "-XX:+ExitOnOutOfMemoryError",
                                "-Xmx" + heap,
                                // So that a full collection leaves no garbage to be counted.
                                "-XX:MarkSweepDeadRatio=0",
                                "-Djava.util.logging.manager=org.jboss.logmanager.LogManager",
                                "-cp",
                                System.getProperty("java.class.path"),
                                main.getName()),
                        Stream.of(arguments))
                .toList();
    }

    /** What it printed as JSON on its last line. */
    <T> T answer(Class<T> type) {
        String last = output.strip().substring(output.strip().lastIndexOf('\n') + 1);
        assertThat(exitCode).as(output).isZero();
        return Json.read(last, type);
    }

    private static long peakMegabytes(Process process) {
        try {
            return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
                    .filter(line -> line.startsWith("VmHWM:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024)
                    .sum();
        } catch (IOException endedOrNotLinux) {
            return 0;
        }
    }
}
