package dev.pipewright.orchestrator.endtoend;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.benchmark.Figures;
import dev.pipewright.orchestrator.endtoend.TimedRepairs.Repair;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Times a service's repair of a renamed column in the dbt example against one {@code dbt build} of a fresh checkout. */
public final class DbtBenchmark {
    private static final double TARGET_RATIO = 4;

    private DbtBenchmark() {}

    /** Takes the number of rounds, if given. */
    public static void main(String[] arguments) throws IOException {
        int rounds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 2;
        Path folder = Files.createTempDirectory("pipewright-latency-");
        try {
            List<Repo> copies = new ArrayList<>();
            List<Double> builds = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                Repo copy = Repo.ofExample("orders-dbt", folder.resolve("shop" + round));
                long start = System.nanoTime();
                Shell.run(copy.folder(), "dbt", "build").succeeded();
                builds.add(Figures.secondsSince(start));
                copies.add(copy);
            }
            // The quickest, since the first may have to compile dbt's own Python.
            double build = Collections.min(builds);
            List<Repair> repairs = TimedRepairs.of(copies, folder.resolve("data"));
            Figures figures = new Figures("Event", "To its request", "Replays", "One dbt build", "Ratio");
            for (int round = 0; round < rounds; round++) {
                Repair repair = repairs.get(round);
                figures.add(
                        "%d | %.1f s | %d in %.1f s | %.1f s | %.1f",
                        round + 1,
                        repair.seconds(),
                        repair.replays(),
                        repair.replaying(),
                        build,
                        repair.seconds() / build);
            }
            figures.print(
                    "At most 4 times one dbt build: %s.",
                    Figures.met(repairs.stream().allMatch(repair -> repair.seconds() <= TARGET_RATIO * build)));
        } finally {
            Folders.delete(folder);
        }
    }
}
