package dev.pipewright.orchestrator.benchmark;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs a {@link Storm} and one ten times its size, each in a 512 MB heap, and then two of unrelated faults. Optional argument: the larger number of events. */
public final class IntakeBenchmark {
    private IntakeBenchmark() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        int most = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100_000;
        Figures figures = new Figures(
                "Events", "To grouped incidents", "Bare loop, row by row", "Bare loop, batched", "Peak memory");
        List<Storm.Times> times = new ArrayList<>();
        List<Long> memory = new ArrayList<>();
        for (int events : List.of(most / 10, most)) {
            Measured run = Measured.run(
                            Measured.java("512m", Storm.class, Integer.toString(events)), Duration.ofMinutes(10))
                    .orElseThrow();
            Storm.Times took = run.answer(Storm.Times.class);
            figures.add(
                    "%,d | %.1f s, %,.0f a second | %.1f s, ratio %.2f | %.1f s, ratio %.2f | %,d MB",
                    events,
                    took.grouped(),
                    events / took.grouped(),
                    took.rowByRow(),
                    took.rowByRow() / took.grouped(),
                    took.batched(),
                    took.batched() / took.grouped(),
                    run.megabytes());
            times.add(took);
            memory.add(run.megabytes());
        }
        figures.print(
                "A third of the bare loop's rate: %s row by row, %s batched."
                        + " Ten times the events take %.1f times the time and %.1f times the memory.",
                Figures.met(3 * times.get(1).rowByRow() >= times.get(1).grouped()),
                Figures.met(3 * times.get(1).batched() >= times.get(1).grouped()),
                times.get(1).grouped() / times.get(0).grouped(),
                (double) memory.get(1) / memory.get(0));
        scatter(most / 10);
    }

    private static void scatter(int most) throws IOException, InterruptedException {
        Figures figures = new Figures("Unrelated faults", "To as many incidents", "Peak memory");
        List<Double> times = new ArrayList<>();
        for (int faults : List.of(most / 10, most)) {
            Measured run = Measured.run(
                            Measured.java("512m", Storm.class, Integer.toString(faults), Storm.UNRELATED),
                            Duration.ofMinutes(10))
                    .orElseThrow();
            double seconds = run.answer(Double.class);
            figures.add("%,d | %.1f s | %,d MB", faults, seconds, run.megabytes());
            times.add(seconds);
        }
        figures.print("Ten times the faults take %.1f times the time.", times.get(1) / times.get(0));
    }
}
