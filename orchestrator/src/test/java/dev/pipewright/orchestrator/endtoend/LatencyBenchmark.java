package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Times the repair of a renamed column in the {@code sql} example, beside one plain replay of that example. */
public final class LatencyBenchmark {
    private static final int ROUNDS = 5;
    private static final String ORDERS = "data/current/raw_orders.csv";

    private LatencyBenchmark() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("pipewright-latency-");
        List<Double> snapshots = new ArrayList<>();
        List<Double> triages = new ArrayList<>();
        List<Double> served = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            Repo repo = Repo.ofExample("orders-sql", folder.resolve("repo" + round));
            long start = System.nanoTime();
            Shell.run(repo.folder(), Shell.PIPEWRIGHT, "snapshot").succeeded();
            snapshots.add(since(start));

            repo.replace(ORDERS, "order_total", "gross");
            Path event = Files.writeString(folder.resolve("event.json"), Repo.failure("cold", "stg_orders", "failed"));
            start = System.nanoTime();
            JsonNode report = Shell.run(repo.folder(), Shell.PIPEWRIGHT, "triage", "--json", event.toString())
                    .succeeded()
                    .json();
            triages.add(since(start));
            assertThat(report.at("/incidents/0/proof").asText()).isEqualTo("proven");

            try (Server server =
                    new Server(repo.folder().toString(), folder.resolve("data" + round), Map.of("JAVA_OPTS", ""))) {
                start = System.nanoTime();
                server.post(Repo.failure("served", "stg_orders", "failed"));
                assertThat(server.awaitStage("in_review").get("proof").asText()).isEqualTo("proven");
                served.add(since(start));
            }
        }
        Folders.delete(folder);
        print("snapshot: a cold process and one replay", snapshots, snapshots);
        print("triage, with a new data folder", triages, snapshots);
        print("a service's first event, to its request", served, snapshots);
    }

    static double since(long start) {
        return (System.nanoTime() - start) / 1e9;
    }

    static void print(String work, List<Double> seconds, List<Double> baseline) {
        System.out.printf(
                Locale.ROOT,
                "%-42s median %.1f s, slowest %.1f s, %.1f times the baseline%n",
                work,
                median(seconds),
                Collections.max(seconds),
                median(seconds) / median(baseline));
    }

    private static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
