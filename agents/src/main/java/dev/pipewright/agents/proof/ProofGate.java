package dev.pipewright.agents.proof;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Health;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.proof.Proof.Condition;
import dev.pipewright.agents.proof.Proof.Result;
import dev.pipewright.agents.proof.Proof.Step;
import dev.pipewright.integrations.data.SideBySide;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The only way for a fix to be offered. It trusts nothing about where a patch came from. */
public final class ProofGate {
    private final Investigation investigation;

    public ProofGate(Investigation investigation) {
        this.investigation = investigation;
    }

    public Proof judge(Patch patch) {
        List<Step> steps = new ArrayList<>();
        if (!holds(steps, Reproduction.of(investigation))) {
            return refused(steps);
        }
        // Before any replay, since a patch that touches what it must not is not run at all.
        Distrust distrust = new Distrust(investigation, patch);
        List<String> objections = new ArrayList<>(Concealment.objections(investigation, patch.code()));
        if (objections.isEmpty()) {
            objections.addAll(distrust.objections());
        }
        if (!objections.isEmpty()) {
            steps.add(Step.failed(Condition.NOTHING_HIDDEN, objections));
            return refused(steps);
        }
        Run today = replayToday(patch);
        Predicate<String> isReached = reach(patch.code(), today.graph());
        if (!holds(steps, repaired(today, isReached, distrust))) {
            return refused(steps);
        }
        Trial trial = new Trial(investigation, patch, today, isReached);
        if (!holds(steps, trial.sameAnswers())
                || !holds(steps, distrust.beyondTodaysRows(trial.nothingHidden(), today))) {
            return refused(steps).having(trial.compared());
        }
        return Proof.of(steps, trial.kept(), unchecked(steps, trial, today)).having(trial.compared());
    }

    private Run replayToday(Patch patch) {
        Bench bench = investigation.bench();
        Inputs today = investigation.inputs().today();
        Tree reference = ReferenceCode.of(investigation, patch).code();
        if (investigation.drift().filter(InputDrift::changedShape).isPresent()) {
            SideBySide.run(
                    () -> bench.check(patch.code(), today),
                    () -> bench.build(reference, investigation.inputs().restored()));
        }
        return bench.check(patch.code(), today);
    }

    /** The incident's scope, and whatever else the patch could change. A macro could change any node that runs. */
    private Predicate<String> reach(Tree patched, Graph graph) {
        Set<String> edited = investigation.bench().code().changedPaths(patched);
        List<Node> models = graph.nodes().stream()
                .filter(node -> node.path() != null && edited.contains(node.path()))
                .toList();
        Set<String> downstream =
                graph.withDownstream(models.stream().map(Node::name).toList());
        boolean beyondModels = models.size() < edited.size();
        return node -> investigation.scope().contains(node)
                || downstream.contains(node)
                || (beyondModels && investigation.current().columns(node).isPresent());
    }

    private Step repaired(Run run, Predicate<String> isReached, Distrust distrust) {
        List<Symptom> before = investigation.symptomsOf(investigation.current());
        List<String> complaints = Stream.concat(
                        new Health(investigation).complaints(run).stream(),
                        investigation.symptomsOf(run).stream()
                                .filter(symptom -> !investigation.scope().contains(symptom.node())
                                        && !before.contains(symptom)
                                        && isReached.test(symptom.node())))
                .map(distrust::quote)
                .toList();
        if (!complaints.isEmpty()) {
            return Step.failed(Condition.REPAIRED, complaints);
        }
        long built = run.graph().nodes().stream()
                .filter(node -> !node.isSource()
                        && isReached.test(node.name())
                        && run.columns(node.name()).isPresent())
                .count();
        long passed = run.checks().stream()
                .filter(check -> check.passed() && isReached.test(check.node()))
                .count();
        return built == 0
                ? Step.failed(Condition.REPAIRED, List.of("No model was built"))
                : Step.passed(
                        Condition.REPAIRED,
                        "With the patch, %s ran on the same inputs%s."
                                .formatted(
                                        Words.count(built, "model"),
                                        passed == 0 ? "" : " and " + Words.count(passed, "check") + " passed"));
    }

    private List<String> unchecked(List<Step> steps, Trial trial, Run today) {
        List<String> unchecked = new ArrayList<>();
        steps.stream()
                .filter(step -> step.result() == Result.UNCHECKED)
                .forEach(step -> unchecked.add(step.evidence()));
        if (investigation.isRehearsal()) {
            unchecked.add(
                    "The announced change has not reached the data, so it was rehearsed on a copy. Merge when it lands: until then the patched code cannot read the source.");
        }
        unchecked.addAll(investigation.baselineProblems());
        unchecked.addAll(trial.unchecked());
        investigation.baseline().ifPresent(baseline -> unchecked.addAll(baseline.notes()));
        unchecked.addAll(today.notes());
        today.checks().stream()
                .filter(check -> !check.passed() && investigation.scope().contains(check.node()))
                .forEach(check -> unchecked.add("%s on %s still reports %s."
                        .formatted(check.name(), check.node(), RowValues.markIn(check.detail()))));
        investigation.sources().stream()
                .filter(source ->
                        source.needsAdapting() && source.rows() > source.pairedRows() && source.pairedRows() > 0)
                .forEach(source -> unchecked.add(
                        "%s gained %s since the last good run. New rows were replayed and checked, but have no earlier answer to agree with."
                                .formatted(source.source(), Words.count(source.rows() - source.pairedRows(), "row"))));
        unchecked.add("Consumers outside this repository were not run.");
        return unchecked;
    }

    private static boolean holds(List<Step> steps, Step step) {
        steps.add(step);
        return step.result() != Result.FAILED;
    }

    private static Proof refused(List<Step> steps) {
        return Proof.of(steps, List.of(), List.of());
    }
}
