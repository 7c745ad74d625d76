package dev.pipewright.orchestrator.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Seeded runs, each with a fault, on real processes. It stops at the first that loses, repeats or leaves anything. */
@Command(name = "benchmark faults")
public final class FaultBenchmark implements Callable<Integer> {
    @Option(names = "--seed", description = "The first seed.")
    long first = 1;

    @Option(names = "--runs", description = "How many seeds, counting those that --only leaves out.")
    int runs = 100;

    @Option(names = "--only", description = "Only the faults whose name matches.")
    String only = ".*";

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new FaultBenchmark()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException, SQLException {
        List<Long> seeds = LongStream.range(first, first + runs)
                .filter(seed -> Fault.of(seed).label().matches(only))
                .boxed()
                .toList();
        if (first < 1 || seeds.isEmpty()) {
            System.err.println("Give a --seed of at least 1, and --runs and --only that leave a run.");
            return 2;
        }
        Path folder = Files.createTempDirectory("pipewright-faults-");
        try {
            int events = run(seeds, folder);
            System.out.printf("%d runs with %d events: nothing lost, repeated or left behind.%n", seeds.size(), events);
            Folders.delete(folder);
            return 0;
        } catch (AssertionError failure) {
            System.out.println("FAILED: " + failure.getMessage() + "\nThe logs and data are in " + folder);
            return 1;
        }
    }

    /** Gives the number of distinct events. */
    static int run(List<Long> seeds, Path folder) throws IOException, InterruptedException, SQLException {
        int events = 0;
        for (Rig.Layout layout : Rig.Layout.values()) {
            List<Long> ours = seeds.stream()
                    .filter(seed -> Fault.of(seed).layout == layout)
                    .toList();
            if (!ours.isEmpty()) {
                try (Rig rig = new Rig(layout, folder.resolve(layout.name()))) {
                    rig.start();
                    for (long seed : ours) {
                        events += run(rig, seed);
                    }
                    rig.stop();
                    assertThat(Leftovers.afterStopping(rig))
                            .as("left after stopping")
                            .isEmpty();
                }
            }
        }
        return events;
    }

    private static int run(Rig rig, long seed) throws IOException, InterruptedException, SQLException {
        long began = System.nanoTime();
        Run run = new Run(rig, seed);
        String name = "seed %3d  %-20s  %s".formatted(seed, Fault.of(seed).label(), run.moment());
        try {
            int events = run.carryOut();
            System.out.printf(
                    "%-75s ok  %2d events  %3d s%n", name, events, (System.nanoTime() - began) / 1_000_000_000);
            return events;
        } catch (AssertionError e) {
            throw new AssertionError(name + "\n" + e.getMessage(), e);
        }
    }
}
