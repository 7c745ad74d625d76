package dev.pipewright.agents.investigation;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.diff.DiffOptions;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.diff.TableDiff;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Whether some code is free of the incident's fault. */
public record Health(Investigation investigation) {
    /** The symptoms in scope that a change of code could cure: a check on a source judges upstream, not us. */
    public List<Symptom> complaints(Run run) {
        return investigation.symptomsOf(run).stream()
                .filter(symptom -> investigation.scope().contains(symptom.node()))
                .filter(symptom -> symptom.isError() || !onlyJudgesASource(symptom, run))
                .toList();
    }

    /** Replays the code. A check on a column that this code does not have yet is not held against it. */
    public boolean isHealthy(Tree code, Inputs inputs) {
        Run run = investigation.bench().check(code, inputs);
        return complaints(run).stream().allMatch(symptom -> !symptom.isError() && lacksColumn(run, symptom))
                && answersAlerts(run, inputs);
    }

    /** Whether the only sign of trouble is an alert that we cannot run, so that the last good code's answers stand in for it. */
    public boolean restsOnAlerts() {
        return investigation.symptoms().isEmpty()
                && !investigation.uncheckableAlerts().isEmpty()
                && investigation.baseline().isPresent();
    }

    private boolean answersAlerts(Run run, Inputs inputs) {
        if (!restsOnAlerts()) {
            return true;
        }
        Bench bench = investigation.bench();
        Run reference =
                bench.build(bench.codeOf(investigation.baseline().orElseThrow().commit()), inputs);
        try (Duck duck = bench.session()) {
            Map<String, String> before = reference.relations(duck);
            Map<String, String> now = run.relations(duck);
            return investigation.uncheckableAlerts().stream().allMatch(alert -> {
                String node = run.graph().resolve(alert.node()).map(Node::name).orElse("");
                String left = before.get(node);
                String right = now.get(node);
                if (left == null || right == null) {
                    return true;
                }
                Difference difference = TableDiff.compare(duck, left, right, DiffOptions.EXACT.withFloatNoise());
                return difference.sameRows()
                        || (alert.column() != null
                                && difference.differingColumns().keySet().stream()
                                        .noneMatch(alert.column()::equalsIgnoreCase));
            });
        }
    }

    private boolean lacksColumn(Run run, Symptom symptom) {
        Optional<List<Column>> wasThere =
                investigation.baseline().flatMap(baseline -> baseline.run().columns(symptom.node()));
        Predicate<List<Column>> lacks =
                columns -> columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(symptom.column()));
        return symptom.column() != null
                && run.columns(symptom.node()).filter(lacks).isPresent()
                && wasThere.filter(lacks).isPresent();
    }

    /** dbt skips everything below a failed test, and then the test is in the way after all. */
    private static boolean onlyJudgesASource(Symptom symptom, Run run) {
        return run.graph().node(symptom.node()).filter(Node::isSource).isPresent()
                && run.graph().withDownstream(run.graph().readersOf(symptom.node())).stream()
                        .anyMatch(model -> run.columns(model).isPresent());
    }
}
