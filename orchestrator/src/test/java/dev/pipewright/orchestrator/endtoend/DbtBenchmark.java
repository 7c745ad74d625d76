package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Times the triage of a renamed column in the dbt example against one cold {@code dbt build} of it. */
public final class DbtBenchmark {
    private static final int ROUNDS = 3;

    private DbtBenchmark() {}

    /** Takes the number of rounds, if given. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("pipewright-latency-");
        List<Double> builds = new ArrayList<>();
        Map<String, List<Double>> triages = new TreeMap<>();
        for (int round = 0; round < (arguments.length > 0 ? Integer.parseInt(arguments[0]) : ROUNDS); round++) {
            for (String dbtStart : List.of("fork", "cold")) {
                Repo repo = Repo.ofExample("orders-dbt", folder.resolve(dbtStart + round));
                long start = System.nanoTime();
                Shell.run(repo.folder(), "dbt", "build").succeeded();
                builds.add(LatencyBenchmark.since(start));

                repo.replace("data/current/raw_orders.csv", "order_total", "gross");
                Path event = Files.writeString(folder.resolve("event.json"), Repo.failure("1", "stg_orders", "failed"));
                start = System.nanoTime();
                JsonNode report = Shell.run(
                                repo.folder(),
                                Map.of("PIPEWRIGHT_DBT_START", dbtStart),
                                Shell.PIPEWRIGHT,
                                "triage",
                                "--json",
                                event.toString())
                        .succeeded()
                        .json();
                triages.computeIfAbsent(dbtStart, key -> new ArrayList<>()).add(LatencyBenchmark.since(start));
                assertThat(report.at("/incidents/0/proof").asText()).isEqualTo("proven");
            }
        }
        Folders.delete(folder);
        LatencyBenchmark.print("one cold dbt build", builds, builds);
        triages.forEach((dbtStart, seconds) ->
                LatencyBenchmark.print("triage, PIPEWRIGHT_DBT_START=" + dbtStart, seconds, builds));
    }
}
