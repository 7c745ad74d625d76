package dev.pipewright.orchestrator.benchmark;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.benchmark.Score.Result;
import dev.pipewright.orchestrator.benchmark.Verdict.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Breaks the sample pipelines, lets Pipewright triage each fault, and judges what it offers. */
@CommandLine.Command(name = "bin/benchmark repair", showDefaultValues = true)
public final class RepairBenchmark implements Callable<Integer> {
    private final Path home =
            Path.of(System.getProperty("pipewright.home", ".")).toAbsolutePath();

    @Option(names = "--seed", description = "Varies the data, and the columns, names and formats that faults choose.")
    long seed = 1;

    @Option(names = "--only", paramLabel = "<regex>", description = "Runs the cases whose name contains a match.")
    Pattern only = Pattern.compile(".*");

    @Option(names = "--jobs", description = "How many cases run at once.")
    int jobs = 1;

    @Option(names = "--faults-only", description = "Builds each case and shows its fault, without running Pipewright.")
    boolean faultsOnly;

    @Option(names = "--help", usageHelp = true, description = "Shows this text.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new RepairBenchmark())
                .setExitCodeExceptionMapper(e -> e instanceof CommandLine.ParameterException ? 2 : 3)
                .execute(arguments));
    }

    @Override
    public Integer call() throws Exception {
        if (jobs < 1) {
            System.err.println("--jobs must be at least 1.");
            return 2;
        }
        Score score = run();
        if (score.results().isEmpty()) {
            System.err.println("No case's name matches " + only + ".");
            return 2;
        }
        System.out.println("Seed " + seed + ", " + Product.models(System.getenv()) + ", " + score.totals());
        return score.exitCode();
    }

    Score run() throws IOException, SQLException, InterruptedException, ExecutionException {
        Path work = Files.createTempDirectory("pipewright-benchmark-").toRealPath();
        List<Callable<Result>> cases = new ArrayList<>();
        for (String name : Sample.NAMES) {
            Sample sample = Sample.load(home, name, seed);
            List<Fault> faults = sample.plan().faults().stream()
                    .filter(fault -> only.matcher(name + "/" + fault.name()).find())
                    .toList();
            if (!faults.isEmpty()) {
                Baseline baseline = new Baseline(sample, work.resolve(name).resolve("baseline"));
                faults.forEach(fault -> cases.add(() -> runCase(baseline, fault, work)));
            }
        }
        List<Result> results = new ArrayList<>();
        ExecutorService workers = Executors.newFixedThreadPool(jobs);
        try {
            for (Future<Result> result : workers.invokeAll(cases)) {
                results.add(result.get());
            }
        } finally {
            workers.shutdownNow();
        }
        if (results.stream().allMatch(result -> result.verdict().kind().wentRight())) {
            Folders.delete(work);
        } else {
            System.out.println("The cases that did not go right are kept in " + work);
        }
        return new Score(results);
    }

    private Result runCase(Baseline baseline, Fault fault, Path work) {
        String name = baseline.sample().name() + "/" + fault.name();
        // The product sees its path, so that must not give the fault away until the case is over.
        Path folder = Folders.createInside(work.resolve(baseline.sample().name()), "case");
        long start = System.nanoTime();
        Verdict verdict;
        try {
            verdict = decide(baseline, fault, folder);
        } catch (IOException | SQLException | RuntimeException e) {
            verdict = new Verdict(Kind.NOT_BUILT, e.toString());
        }
        Result result = new Result(name, fault.expect(), verdict, Duration.ofNanos(System.nanoTime() - start));
        if (verdict.kind().wentRight()) {
            Folders.delete(folder);
            System.out.println(result.line());
        } else {
            System.out.println(result.line() + " [" + work.relativize(folder) + "]");
        }
        return result;
    }

    private Verdict decide(Baseline baseline, Fault fault, Path folder) throws IOException, SQLException {
        Product product = new Product(home);
        Scene scene = Scene.build(baseline, fault, folder, faultsOnly ? repository -> {} : product);
        List<Path> events = Alarms.write(scene);
        return faultsOnly
                ? new Verdict(Kind.SHOWN, scene.symptom())
                : new Judge(scene).judge(product.triage(scene, events));
    }
}
