package dev.pipewright.orchestrator.benchmark;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Asks for the impact of a column in a {@link WideProject} and in one ten times its size. Optional argument: the larger number of models. */
public final class ImpactBenchmark {
    private static final double TARGET_SECONDS = 0.1;

    private ImpactBenchmark() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        int most = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 10_000;
        Figures figures = new Figures(
                "Models", "Reached", "Loading", "Heap once loaded", "First impact", "Later, median", "Text search");
        List<WideProject.Costs> all = new ArrayList<>();
        for (int models : List.of(most / 10, most)) {
            WideProject.Costs costs = Measured.run(
                            Measured.java("2g", WideProject.class, Integer.toString(models)), Duration.ofMinutes(10))
                    .orElseThrow()
                    .answer(WideProject.Costs.class);
            figures.add(
                    "%,d | %,d | %.1f s | %.0f MB | %.0f ms | %.0f ms | %.0f ms",
                    models,
                    costs.reached(),
                    costs.loading(),
                    costs.megabytes(),
                    costs.first() * 1e3,
                    costs.later() * 1e3,
                    costs.search() * 1e3);
            all.add(costs);
        }
        figures.print(
                "Under 100 ms once loaded: %s. Ten times the models take %.1f times the time to load and %.1f times the heap.",
                Figures.met(Math.max(all.get(1).first(), all.get(1).later()) < TARGET_SECONDS),
                all.get(1).loading() / all.get(0).loading(),
                all.get(1).megabytes() / all.get(0).megabytes());
    }
}
