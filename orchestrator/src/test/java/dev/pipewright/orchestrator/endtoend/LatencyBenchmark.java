package dev.pipewright.orchestrator.endtoend;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.benchmark.Figures;
import dev.pipewright.orchestrator.endtoend.TimedRepairs.Repair;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Times the repair of a renamed column in the {@code sql} example, beside the replays that it needed. */
public final class LatencyBenchmark {
    private static final double TARGET_SECONDS = 1;

    private LatencyBenchmark() {}

    /** Takes the number of events after the first, if given. */
    public static void main(String[] arguments) throws IOException {
        int later = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 5;
        Path folder = Files.createTempDirectory("pipewright-latency-");
        try {
            List<Repair> repairs = TimedRepairs.of(
                    IntStream.rangeClosed(0, later)
                            .mapToObj(copy -> Repo.ofExample("orders-sql", folder.resolve("shop" + copy)))
                            .toList(),
                    folder.resolve("data"));
            Repair median = repairs.stream()
                    .skip(1)
                    .sorted(Comparator.comparingDouble(Repair::beyondReplays))
                    .toList()
                    .get(later / 2);
            Figures figures = new Figures("Event", "To its request", "Replays", "Beyond them");
            add(figures, "A service's first", repairs.get(0));
            add(figures, "The median of the next " + later, median);
            figures.print("At most 1 s beyond the replays: %s.", Figures.met(median.beyondReplays() <= TARGET_SECONDS));
        } finally {
            Folders.delete(folder);
        }
    }

    private static void add(Figures figures, String event, Repair repair) {
        figures.add(
                "%s | %.1f s | %d in %.1f s | %.1f s",
                event, repair.seconds(), repair.replays(), repair.replaying(), repair.beyondReplays());
    }
}
