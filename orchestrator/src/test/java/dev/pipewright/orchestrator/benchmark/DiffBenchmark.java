package dev.pipewright.orchestrator.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Times the whole {@code bin/pipewright diff} command against whole processes that compare the same files with EXCEPT
 * ALL, datacompy and reladiff. Optional arguments: the number of rows, of rounds, and of seconds that a rival may take.
 */
public final class DiffBenchmark {
    private static final int FEW = 100;
    private static final double TARGET_RATIO = 10;
    private static final Duration OUR_LIMIT = Duration.ofMinutes(10);
    private static final Path HOME = Path.of(System.getProperty("pipewright.home", "."));
    private static final String PYTHON = System.getProperty(
            "pipewright.rivals", HOME.resolve(".venv/rivals/bin/python").toString());
    private static final String ORDERS = """
            select i as order_id, (hash(i) %% 1000000)::int as customer_id,
                ((hash(i + 1) %% 100000) / 100 + %s)::decimal(12, 2) as amount,
                'customer-' || hash(i + 2) %% 5000000 || '@example.com' as email,
                timestamp '2024-01-01' + to_seconds(i) as ordered_at
            from range(%s) t(i)""";

    private final Path folder;
    private final int rounds;
    private final Duration limit;
    private final Figures figures =
            new Figures("Rows", "Changed", "diff", "Its memory", "EXCEPT ALL", "datacompy", "reladiff");

    private DiffBenchmark(Path folder, int rounds, Duration limit) {
        this.folder = folder;
        this.rounds = rounds;
        this.limit = limit;
    }

    /** The baseline, in a process of its own, with the same engine and settings. */
    public static final class ExceptAll {
        private ExceptAll() {}

        public static void main(String[] files) {
            String count = "select count(*) from (from read_parquet(%s) except all from read_parquet(%s))";
            try (Duck duck = Duck.inMemory(Path.of(files[0]).getParent())) {
                System.out.println(Json.write(Map.of(
                        "only_left", duck.number(count.formatted(Sql.literal(files[0]), Sql.literal(files[1]))),
                        "only_right", duck.number(count.formatted(Sql.literal(files[1]), Sql.literal(files[0]))))));
            }
        }
    }

    /** {@code ratios} are the rivals' times over ours, EXCEPT ALL first; for one that was stopped, the limit's. */
    private record Race(Measured ours, List<Double> ratios) {
        boolean leadsThePythonTools() {
            return ratios.stream().skip(1).allMatch(ratio -> ratio > 1);
        }
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        long rows = arguments.length > 0 ? Long.parseLong(arguments[0]) : 10_000_000;
        int rounds = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 1;
        Duration limit = Duration.ofSeconds(arguments.length > 2 ? Long.parseLong(arguments[2]) : 45);
        Path folder = Files.createTempDirectory("pipewright-benchmark");
        try {
            new DiffBenchmark(folder, rounds, limit).compare(rows);
        } finally {
            Folders.delete(folder);
        }
    }

    private void compare(long rows) throws IOException, InterruptedException {
        Race small = race(rows / 10, FEW, false, false);
        Race few = race(rows, FEW, false, true);
        Race many = race(rows, rows / 10, false, true);
        race(rows, FEW, true, false);
        figures.print(
                "Ten times EXCEPT ALL with few: %s. Ahead of datacompy and reladiff: %s with few, %s with many."
                        + " Ten times the rows take %.1f times the time and %.1f times the memory.",
                Figures.met(few.ratios().get(0) >= TARGET_RATIO),
                Figures.met(few.leadsThePythonTools()),
                Figures.met(many.leadsThePythonTools()),
                few.ours().seconds() / small.ours().seconds(),
                (double) few.ours().megabytes() / small.ours().megabytes());
    }

    private Race race(long rows, long changes, boolean shuffled, boolean withPython)
            throws IOException, InterruptedException {
        long step = Math.max(1, rows / changes);
        long changed = (rows + step - 1) / step;
        String left = folder.resolve("left-" + rows + ".parquet").toString();
        String right = folder.resolve("right.parquet").toString();
        try (Duck duck = Duck.inMemory(folder)) {
            if (!Files.exists(Path.of(left))) {
                duck.execute("copy (%s) to %s".formatted(ORDERS.formatted("0", rows), Sql.literal(left)));
            }
            String query =
                    ORDERS.formatted("(i % " + step + " = 0)::int", rows) + (shuffled ? " order by hash(i)" : "");
            duck.execute("copy (%s) to %s".formatted(query, Sql.literal(right)));
        }
        List<String> diff = List.of(HOME.resolve("bin/pipewright").toString(), "diff", left, right, "--json");
        Measured ours = median(diff, changed, OUR_LIMIT).orElseThrow();

        List<List<String>> rivals = new ArrayList<>(List.of(Measured.java("1g", ExceptAll.class, left, right)));
        if (withPython) {
            String script = HOME.resolve("orchestrator/src/test/resources/rivals/diff_with.py")
                    .toString();
            List.of("datacompy", "reladiff").forEach(tool -> rivals.add(List.of(PYTHON, script, tool, left, right)));
        }
        List<Double> ratios = new ArrayList<>();
        String[] cells = {"", "", ""};
        for (List<String> rival : rivals) {
            Optional<Measured> theirs = median(rival, changed, limit);
            double ratio = theirs.map(Measured::seconds).orElse((double) limit.toSeconds()) / ours.seconds();
            cells[ratios.size()] = theirs.map(
                            run -> String.format(Locale.ROOT, "%.1f s, %.1f times", run.seconds(), ratio))
                    .orElse("did not finish in " + limit.toSeconds() + " s");
            ratios.add(ratio);
        }
        figures.add(
                "%,d | %,d%s | %.1f s | %,d MB | %s",
                rows,
                changed,
                shuffled ? ", shuffled" : "",
                ours.seconds(),
                ours.megabytes(),
                String.join(" | ", cells));
        return new Race(ours, ratios);
    }

    /** Empty if a round did not finish. A wrong answer ends the benchmark. */
    private Optional<Measured> median(List<String> command, long changed, Duration allowed)
            throws IOException, InterruptedException {
        List<Measured> runs = new ArrayList<>();
        while (runs.size() < rounds) {
            Optional<Measured> run = Measured.run(command, allowed);
            if (run.isEmpty()) {
                return run;
            }
            assertThat(run.get().output())
                    .as("the answer of %s", command.subList(command.size() - 3, command.size()))
                    .isNotBlank();
            JsonNode counts = Json.read(run.get().output(), JsonNode.class);
            assertThat(List.of(
                            counts.path("only_left").asLong(),
                            counts.path("only_right").asLong()))
                    .containsExactly(changed, changed);
            runs.add(run.get());
        }
        runs.sort(Comparator.comparingDouble(Measured::seconds));
        return Optional.of(runs.get(rounds / 2));
    }
}
