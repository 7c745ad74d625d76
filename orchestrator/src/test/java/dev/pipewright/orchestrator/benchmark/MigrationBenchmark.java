package dev.pipewright.orchestrator.benchmark;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.benchmark.Fault.Expectation;
import dev.pipewright.orchestrator.benchmark.Score.Result;
import dev.pipewright.orchestrator.benchmark.Verdict.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Lets Pipewright validate the sample migrations, and judges its fixes on data that it never saw. */
@CommandLine.Command(name = "bin/benchmark migration", showDefaultValues = true)
public final class MigrationBenchmark implements Callable<Integer> {
    private final Path home =
            Path.of(System.getProperty("pipewright.home", ".")).toAbsolutePath();

    @Option(names = "--seed", description = "Varies the data.")
    long seed = 1;

    @Option(names = "--only", paramLabel = "<regex>", description = "Runs the migrations whose name contains a match.")
    Pattern only = Pattern.compile(".*");

    @Option(names = "--faults-only", description = "Shows each fault in the data, without running Pipewright.")
    boolean faultsOnly;

    @Option(names = "--keep", description = "Keeps the repositories and logs even when all went right.")
    boolean keep;

    @Option(names = "--help", usageHelp = true, description = "Shows this text.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new MigrationBenchmark())
                .setExitCodeExceptionMapper(e -> e instanceof CommandLine.ParameterException ? 2 : 3)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        List<String> names = Migration.NAMES.stream().filter(only.asPredicate()).toList();
        if (names.isEmpty()) {
            System.err.println("No migration's name matches " + only + ".");
            return 2;
        }
        Path work = Files.createTempDirectory("pipewright-benchmark-").toRealPath();
        List<Result> all = new ArrayList<>();
        for (String name : names) {
            long start = System.nanoTime();
            List<Result> results = run(Migration.load(home, name), work.resolve(name));
            for (Result result : results) {
                System.out.println("%-15s %-32s %s"
                        .formatted(
                                result.verdict().kind().label,
                                result.name(),
                                result.verdict().reason())
                        .strip());
            }
            System.out.printf(
                    "%s, %d s, %s%n%n",
                    name, Duration.ofNanos(System.nanoTime() - start).toSeconds(), new Score(results).totals());
            all.addAll(results);
        }
        if (keep || !all.stream().allMatch(result -> result.verdict().kind().wentRight())) {
            System.out.println("The repositories and logs are kept in " + work);
        } else {
            Folders.delete(work);
        }
        Score score = new Score(all);
        System.out.println("Seed " + seed + ", " + Product.models(System.getenv()) + ", " + score.totals());
        return score.exitCode();
    }

    private List<Result> run(Migration migration, Path work) {
        try {
            MigrationJudge judge = new MigrationJudge(migration, work, seed);
            if (faultsOnly) {
                return results(migration, judge.showFaults());
            }
            Checkout repository = migration.handOver(work, seed);
            Map<String, String> before = repository.state();
            Map<ConvertedScript, Verdict> verdicts =
                    judge.judge(repository, new Product(home).validate(repository.folder()));
            if (verdicts.values().stream().anyMatch(verdict -> verdict.kind() == Kind.WRONG)) {
                // Nobody can mend a fault that this seed's sample hides.
                judge.showFaults().forEach((script, shown) -> {
                    if (shown.kind() == Kind.NOT_BUILT && verdicts.get(script).kind() == Kind.WRONG) {
                        verdicts.put(script, shown);
                    }
                });
            }
            List<Result> results = results(migration, verdicts);
            if (!repository.state().equals(before)) {
                results.add(whole(migration, Kind.WRONG, "the work tree or the default branch changed"));
            }
            return results;
        } catch (IOException | SQLException e) {
            return List.of(whole(migration, Kind.NOT_BUILT, String.valueOf(e.getMessage())));
        }
    }

    private static List<Result> results(Migration migration, Map<ConvertedScript, Verdict> verdicts) {
        List<Result> results = new ArrayList<>();
        verdicts.forEach((script, verdict) -> results.add(new Result(
                migration.name() + "/" + script.name(),
                expectation(migration, script, verdict),
                verdict,
                Duration.ZERO)));
        return results;
    }

    /** A model may repair what no rule can, and so free the scripts behind it. */
    private static Expectation expectation(Migration migration, ConvertedScript script, Verdict verdict) {
        boolean passed = verdict.kind() == Kind.REPAIRED || verdict.kind() == Kind.LEFT_ALONE;
        if (!passed && (script.beyondRules() || migration.isBehindEscalation(script))) {
            return Expectation.REFUSAL;
        }
        return script.faults() == 0 ? Expectation.NO_ACTION : Expectation.REPAIR;
    }

    private static Result whole(Migration migration, Kind kind, String reason) {
        return new Result(migration.name(), Expectation.NO_ACTION, new Verdict(kind, reason), Duration.ZERO);
    }
}
