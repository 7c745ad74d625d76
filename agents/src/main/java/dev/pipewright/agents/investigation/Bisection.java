package dev.pipewright.agents.investigation;

import dev.pipewright.agents.investigation.History.Broken;
import dev.pipewright.agents.investigation.History.Step;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Finds the commit that brought today's fault, among commits of which some may have had other faults. */
final class Bisection {
    private final Bench bench;
    private final Health health;
    private final Inputs inputs;
    private final List<Step> steps;
    private final Set<String> replayed = new HashSet<>();

    /** The steps run from the newest back. */
    Bisection(Investigation investigation, List<Step> steps) {
        this.bench = investigation.bench();
        this.health = new Health(investigation);
        this.inputs = investigation.inputs().restored();
        this.steps = steps;
    }

    /** The code must be healthy before this step, and not now. */
    Broken culpritSince(int oldest) {
        replayed.addAll(List.of(bench.code().id(), codeBefore(oldest).id()));
        Set<String> today = faultsOf(bench.code());
        int broke = firstToFail(oldest, -1, this::isHealthy);
        if (broke == 0 || today.isEmpty() || shows(today, codeBefore(broke - 1))) {
            return blame(broke, broke);
        }
        int culprit = firstToFail(broke - 1, -1, code -> !shows(today, code));
        // The other fault may have been mended in between.
        return blame(culprit, isHealthy(codeBefore(culprit)) ? culprit : broke);
    }

    private Broken blame(int culprit, int broke) {
        return new Broken(
                steps.get(broke).before(),
                steps.get(culprit).commit(),
                replayed.size(),
                broke == culprit ? null : steps.get(broke).commit());
    }

    /** A step before which the code passes, and after which it does not. It passes before {@code passing}, and not before {@code failing}; -1 stands for now. */
    private int firstToFail(int passing, int failing, Predicate<Tree> passes) {
        if (passing - failing == 1) {
            return passing;
        }
        int middle = (passing + failing) / 2;
        return passes.test(codeBefore(middle))
                ? firstToFail(middle, failing, passes)
                : firstToFail(passing, middle, passes);
    }

    private Tree codeBefore(int step) {
        return bench.codeOf(steps.get(step).before());
    }

    private boolean isHealthy(Tree code) {
        replayed.add(code.id());
        return health.isHealthy(code, inputs);
    }

    private boolean shows(Set<String> faults, Tree code) {
        return !Collections.disjoint(faults, faultsOf(code));
    }

    private Set<String> faultsOf(Tree code) {
        replayed.add(code.id());
        return health.complaints(bench.check(code, inputs)).stream()
                .map(Bisection::identity)
                .collect(Collectors.toSet());
    }

    /** What stays the same while other commits move a fault's line, or change which rows meet it. */
    private static String identity(Symptom symptom) {
        if (symptom.check() != null) {
            return symptom.node() + " " + symptom.check().name();
        }
        return symptom.column() != null
                ? symptom.node() + " " + symptom.category() + " " + symptom.column()
                : symptom.text().replaceAll("‹[^›]*›|\\d+", "");
    }
}
