package dev.pipewright.orchestrator.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A generated {@code sql} project. A tenth of its models read one source, half of those its amount; each other joins two earlier ones. */
public final class WideProject {
    private static final int ROUNDS = 9;
    private static final int WARM_UP_MODELS = 200;
    private static final int LISTED_CHARACTERS = 4_000;

    /** Times are in seconds. {@code search} is the baseline: a look for the column's name in every model's text. */
    public record Costs(int reached, double loading, double megabytes, double first, double later, double search) {}

    private final Path folder;
    private final SortedSet<String> users = new TreeSet<>();
    private final SortedSet<String> further = new TreeSet<>();

    private WideProject(Path folder, int size) throws IOException {
        this.folder = folder;
        Path models = Files.createDirectories(folder.resolve("repo/models"));
        Files.writeString(folder.resolve("repo/pipewright.yml"), "kind: sql\nsources: data\n");
        Random random = new Random(1);
        for (int model = 0; model < size; model++) {
            String name = "m" + model;
            Files.writeString(
                    models.resolve(name + ".sql"),
                    model < size / 10
                            ? staging(name, model % 2 == 0)
                            : joining(name, "m" + random.nextInt(model), "m" + random.nextInt(model)));
        }
        NewRepository.commitAll(folder.resolve("repo"), "Add the pipeline");
    }

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("pipewright-benchmark");
        try {
            new WideProject(folder.resolve("warm-up"), WARM_UP_MODELS).measure();
            System.out.println(
                    Json.write(new WideProject(folder.resolve("timed"), Integer.parseInt(arguments[0])).measure()));
        } finally {
            Folders.delete(folder);
        }
    }

    private String staging(String name, boolean usesAmount) {
        if (usesAmount) {
            users.add(name);
        }
        return "select id, region, coalesce(%s, 0) as total from orders where region <> '%s'"
                .formatted(usesAmount ? "amount" : "quantity", name);
    }

    private String joining(String name, String left, String right) {
        if (Stream.of(left, right).anyMatch(read -> users.contains(read) || further.contains(read))) {
            further.add(name);
        }
        return """
                with summed as (select id, sum(total) as total from %s group by id)
                select a.id, a.region, a.total + coalesce(b.total, 0) as total
                from %s a left join summed b on a.id = b.id where a.region <> '%s'
                """.formatted(left, right, name);
    }

    private Costs measure() {
        Path repo = folder.resolve("repo");
        long heap = usedHeap();
        long start = System.nanoTime();
        try (GitRepository git = GitRepository.open(repo, null);
                Bench bench = new Bench(
                        new Workspace(git, new Snapshots(List.of(repo), 0, Clock.systemUTC()), folder, Map.of()),
                        git.base())) {
            Run run = unbuilt(bench.pipeline().graph(bench.code()));
            Inspector inspector = new Inspector(bench, run, null);
            double loading = Figures.secondsSince(start);
            double megabytes = (usedHeap() - heap) / 1e6;

            List<Double> impacts = new ArrayList<>();
            for (int round = 0; round <= ROUNDS; round++) {
                start = System.nanoTime();
                String answer = inspector.impact("orders", "amount");
                impacts.add(Figures.secondsSince(start));
                assertThat(answer).contains("used by " + listed(users) + ". Further downstream: " + listed(further));
            }
            // The answer's lists are cut short, so the count is checked apart.
            assertThat(run.graph().withDownstream(users)).hasSize(users.size() + further.size());
            return new Costs(
                    users.size() + further.size(),
                    loading,
                    megabytes,
                    impacts.get(0),
                    Figures.median(impacts.subList(1, impacts.size())),
                    search(bench.code()));
        }
    }

    /** Only the source's columns are given; those of the models follow from their SQL. */
    private Run unbuilt(Graph graph) {
        List<Column> columns = Stream.of("id", "region", "amount", "quantity")
                .map(name -> new Column(name, "INTEGER"))
                .toList();
        return new Run(
                graph,
                new TableSet(folder, Map.of("orders", columns)),
                new TableSet(folder, Map.of()),
                Map.of(),
                List.of(),
                List.of());
    }

    private double search(Tree code) {
        List<String> texts = code.paths().stream().map(code::text).toList();
        Pattern word = Pattern.compile("(?i)\\bamount\\b");
        long start = System.nanoTime();
        assertThat(texts.stream().filter(word.asPredicate()).count()).isEqualTo(users.size());
        return Figures.secondsSince(start);
    }

    private static String listed(Set<String> names) {
        return Words.shorten(String.join(", ", names), LISTED_CHARACTERS);
    }

    private static long usedHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
