package dev.pipewright.agents.investigation;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.pipeline.Inputs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What bisection says about the commits since the last good run. Input drift is undone first, so only the code is on trial. */
public sealed interface History {
    int MAX_COMMITS = 500;
    /** How far to look when no commit is known to have been good. */
    int MAX_UNVOUCHED_CHANGES = 8;

    /** The code is as it was, or it runs well, or no earlier commit runs any better. */
    record NotToBlame() implements History {}

    /**
     * The commit {@code culprit} brought today's fault.
     *
     * @param lastHealthy the commit before it, or before {@code brokenSince}
     * @param brokenSince an earlier commit since which the code had been failing in another way
     */
    record Broken(
            String lastHealthy,
            Commit culprit,
            int replays,
            @Nullable Commit brokenSince) implements History {
        /** The commit before the culprit is healthy. */
        public Broken(String lastHealthy, Commit culprit, int replays) {
            this(lastHealthy, culprit, replays, null);
        }

        /** The logic, settings and checks that changed from the last healthy commit through the culprit. */
        public List<String> changedCode(Bench bench) {
            return new Step(culprit, lastHealthy).changedCode(bench);
        }

        /** Those of them that a fix may edit. */
        public List<String> changedLogic(Bench bench) {
            return new Step(culprit, lastHealthy).changedLogic(bench);
        }
    }

    static History search(Investigation investigation) {
        Optional<Baseline> baseline = investigation.baseline();
        if (baseline.isEmpty() || investigation.sources().stream().anyMatch(SourceDrift::isDamaged)) {
            return new NotToBlame();
        }
        Bench bench = investigation.bench();
        List<Commit> commits = bench.commits().history(bench.base(), MAX_COMMITS);
        List<Step> steps = steps(bench, baseline.get(), commits);
        if (steps.isEmpty()) {
            return new NotToBlame();
        }
        Health health = new Health(investigation);
        Inputs inputs = investigation.inputs().restored();
        IntPredicate isHealthyBefore =
                step -> health.isHealthy(bench.codeOf(steps.get(step).before()), inputs);
        if (health.isHealthy(bench.code(), inputs)) {
            return new NotToBlame();
        }
        // Steps run from the newest back. Without a commit that is known to be good, the first healthy one is sought.
        IntStream candidates = baseline.get().origin() == Baseline.Origin.DECLARED
                ? IntStream.of(steps.size() - 1)
                : IntStream.range(0, steps.size())
                        .filter(step -> !steps.get(step).changedLogic(bench).isEmpty());
        OptionalInt good = candidates.filter(isHealthyBefore).findFirst();
        if (good.isEmpty()) {
            return new NotToBlame();
        }
        Broken broken = new Bisection(investigation, steps).culpritSince(good.getAsInt());
        // Settings or checks that were brought in line with a changed source fail on its old shape, and are right.
        boolean mayFollowUpstream = broken.changedLogic(bench).isEmpty()
                && investigation.drift().filter(InputDrift::changedShape).isPresent();
        return mayFollowUpstream ? new NotToBlame() : broken;
    }

    /** A commit that changed logic, settings or checks, and the commit before it. */
    record Step(Commit commit, String before) {
        List<String> changedLogic(Bench bench) {
            return bench.changedLogic(
                    bench.commits().tree(before), bench.commits().tree(commit.id()));
        }

        /** Every commit is replayed under today's {@code pipewright.yml}, so that never counts. */
        List<String> changedCode(Bench bench) {
            return bench.codeOf(before).changedPaths(bench.codeOf(commit.id())).stream()
                    .filter(path -> !path.endsWith(".md") && !path.equals(PipelineConfig.FILE))
                    .toList();
        }
    }

    private static List<Step> steps(Bench bench, Baseline baseline, List<Commit> commits) {
        boolean declared = baseline.origin() == Baseline.Origin.DECLARED;
        List<Step> steps = new ArrayList<>();
        int logicChanges = 0;
        for (int at = 0; at < commits.size() && (declared || logicChanges < MAX_UNVOUCHED_CHANGES); at++) {
            Commit commit = commits.get(at);
            boolean hasParent = at + 1 < commits.size();
            if (declared ? bench.commits().contains(baseline.commit(), commit.id()) : !hasParent) {
                break;
            }
            boolean isOldest = !hasParent
                    || (declared
                            && bench.commits()
                                    .contains(
                                            baseline.commit(),
                                            commits.get(at + 1).id()));
            String before = isOldest ? baseline.commit() : commits.get(at + 1).id();
            Step step = new Step(commit, before);
            boolean changesLogic = !step.changedLogic(bench).isEmpty();
            if (changesLogic || !step.changedCode(bench).isEmpty()) {
                steps.add(step);
            }
            logicChanges += changesLogic ? 1 : 0;
        }
        return steps;
    }
}
