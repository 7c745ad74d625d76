package dev.pipewright.agents.investigation;

import dev.pipewright.agents.investigation.Baseline.Origin;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.pipeline.DataFolders;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the last good run: in {@code pipewright.yml}, else the latest snapshot, else as a guess from git. */
final class Baselines {
    private static final int COMMITS_LOOKED_AT = 50;
    private static final int COMMITS_REPLAYED = 6;

    private final Bench bench;
    private final List<String> problems = new ArrayList<>();

    Baselines(Bench bench) {
        this.bench = bench;
    }

    /** What is wrong with the configured last good run, a sentence each. */
    List<String> problems() {
        return List.copyOf(problems);
    }

    Optional<Baseline> known() {
        return configured().or(() -> bench.workspace().snapshots().latest().flatMap(this::recorded));
    }

    Optional<Baseline> inferred(Predicate<Run> isHealthy) {
        return distinctCommits((one, other) -> one.changedPaths(other).stream().anyMatch(path -> !path.endsWith(".md")))
                .map(commit -> baseline(
                        Origin.INFERRED, commit, bench.check(bench.commits().tree(commit), new Inputs.Earlier(null))))
                .filter(baseline -> isHealthy.test(baseline.run()))
                .findFirst();
    }

    private Optional<Baseline> configured() {
        String ref = bench.config().lastGood().ref();
        String sources = bench.config().lastGood().sources();
        Optional<String> commit = Optional.ofNullable(ref).flatMap(bench.commits()::resolve);
        if (ref != null && commit.isEmpty()) {
            problems.add("last_good.ref names '" + ref + "', which this repository does not have.");
        }
        DataFolders folders = new DataFolders(bench.project());
        Optional<Path> folder = Optional.ofNullable(sources)
                .flatMap(path -> folders.today(bench.code(), path)
                        .or(() -> commit.flatMap(
                                id -> folders.committed(bench.commits().tree(id), path))));
        if (sources != null && folder.isEmpty()) {
            problems.add("last_good.sources names the folder " + sources + ", which does not exist.");
        }
        Inputs inputs = new Inputs.Earlier(folder.orElse(null));
        if (commit.isPresent()) {
            return commit.map(id ->
                    baseline(Origin.DECLARED, id, bench.build(bench.commits().tree(id), inputs)));
        }
        if (folder.isEmpty()) {
            return Optional.empty();
        }
        // An unrelated model may be broken in every commit, so the newest with the fewest errors is taken.
        Baseline best = null;
        for (String id : distinctCommits(
                        (one, other) -> !bench.changedLogic(one, other).isEmpty())
                .toList()) {
            Baseline next = baseline(Origin.DATA_ONLY, id, bench.build(bench.codeOf(id), inputs));
            if (best == null || next.run().errors().size() < best.run().errors().size()) {
                best = next;
            }
            if (best.run().errors().isEmpty()) {
                break;
            }
        }
        return Optional.ofNullable(best);
    }

    private Optional<Baseline> recorded(Snapshot snapshot) {
        if (bench.commits().resolve(snapshot.commit()).isEmpty()) {
            problems.add("The last snapshot is of commit " + Commit.abbreviate(snapshot.commit())
                    + ", which this repository does not have.");
            return Optional.empty();
        }
        Inputs inputs = bench.acceptsGivenInputs() ? new Inputs.Given(snapshot.inputs()) : new Inputs.Today();
        Run run = bench.build(bench.codeOf(snapshot.commit()), inputs);
        List<String> notes = snapshot.sampled().isEmpty()
                ? List.of()
                : List.of("The last good run was recorded with a sample of " + Words.list(snapshot.sampled()) + ".");
        return Optional.of(
                new Baseline(Origin.DECLARED, snapshot.commit(), run, snapshot.inputs(), snapshot.profiles(), notes));
    }

    private static Baseline baseline(Origin origin, String commit, Run run) {
        return new Baseline(origin, commit, run, run.inputs(), Map.of(), List.of());
    }

    /** The newest commits, leaving out each that does not differ from the one after it. */
    private Stream<String> distinctCommits(BiPredicate<Tree, Tree> differ) {
        List<String> distinct = new ArrayList<>();
        Tree newer = null;
        for (Commit commit : bench.commits().history(bench.base(), COMMITS_LOOKED_AT)) {
            Tree tree = bench.commits().tree(commit.id());
            if (distinct.size() < COMMITS_REPLAYED
                    && (newer == null || differ.test(tree, newer))
                    && tree.paths().stream().anyMatch(path -> bench.pipeline().isLogic(tree, path))) {
                distinct.add(commit.id());
            }
            newer = tree;
        }
        return distinct.stream();
    }
}
