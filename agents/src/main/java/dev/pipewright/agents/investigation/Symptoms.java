package dev.pipewright.agents.investigation;

import dev.pipewright.events.Signal;
import dev.pipewright.integrations.checks.Check;
import dev.pipewright.integrations.checks.CheckRunner;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Run;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Reads what is wrong from a run: errors, failed blocking checks, and any check that an alert complained of. */
final class Symptoms {
    private final Bench bench;
    private final List<Signal.QualityAlerted> alerts;
    private final Map<Run, List<Symptom>> seen = Collections.synchronizedMap(new IdentityHashMap<>());

    Symptoms(Bench bench, List<Signal> signals) {
        this.bench = bench;
        this.alerts = signals.stream()
                .filter(Signal.QualityAlerted.class::isInstance)
                .map(Signal.QualityAlerted.class::cast)
                .toList();
    }

    List<Symptom> of(Run run) {
        return seen.computeIfAbsent(run, this::read);
    }

    /** The alerts that come from a check which neither the pipeline has nor we can stand in for. */
    List<Signal.QualityAlerted> uncheckable(Run run) {
        return alerts.stream()
                .filter(alert -> !isKnown(alert, run) && standIn(alert).isEmpty())
                .toList();
    }

    private List<Symptom> read(Run run) {
        List<Symptom> symptoms = new ArrayList<>();
        run.errors().forEach((node, error) -> symptoms.add(Symptom.ofError(node, error)));
        run.checks().stream()
                .filter(check -> !check.passed()
                        && (check.blocking() || alerts.stream().anyMatch(alert -> isAbout(alert, check, run.graph()))))
                .forEach(check -> symptoms.add(Symptom.ofCheck(check)));
        Map<String, List<Check>> standIns = new LinkedHashMap<>();
        alerts.stream()
                .filter(alert -> !isKnown(alert, run) && hasColumn(alert, run))
                .forEach(alert -> standIn(alert)
                        .ifPresent(check -> standIns.computeIfAbsent(alert.node(), node -> new ArrayList<>())
                                .add(check)));
        CheckRunner.run(standIns, run, Map.of(), bench.scratch(), bench.config().timeLimit()).stream()
                .filter(check -> !check.passed())
                .forEach(check -> symptoms.add(Symptom.ofCheck(check)));
        return symptoms.stream().distinct().toList();
    }

    private static boolean hasColumn(Signal.QualityAlerted alert, Run run) {
        return run.graph().resolve(alert.node()).flatMap(node -> run.columns(node.name())).orElse(List.of()).stream()
                .anyMatch(column -> column.name().equalsIgnoreCase(alert.column()));
    }

    private static boolean isKnown(Signal.QualityAlerted alert, Run run) {
        return run.checks().stream().anyMatch(check -> isAbout(alert, check, run.graph()));
    }

    private static boolean isAbout(Signal.QualityAlerted alert, CheckResult check, Graph graph) {
        boolean sameNode = graph.resolve(alert.node())
                .filter(node -> node.name().equalsIgnoreCase(check.node()))
                .isPresent();
        boolean sameColumn = alert.column() == null
                || check.column() == null
                || alert.column().equalsIgnoreCase(check.column());
        return sameNode
                && (alert.check().equalsIgnoreCase(check.name())
                        || (alert.check().equalsIgnoreCase(check.test()) && sameColumn));
    }

    /** Checks that need no more than a column can be run from the alert alone, whichever tool raised it. */
    private static Optional<Check> standIn(Signal.QualityAlerted alert) {
        String name = alert.check().toLowerCase(Locale.ROOT);
        String column = alert.column();
        if (column == null || name.matches(".*(combination|compound|proportion|percent|count_to_be).*")) {
            return Optional.empty();
        }
        Optional<String> test = name.matches(".*(not_null|not_be_null|missing_count).*")
                ? Optional.of("not_null")
                : Optional.of("unique").filter(unique -> name.matches(".*(unique|duplicate).*"));
        return test.map(type -> new Check(type, Map.of("column", column), true));
    }
}
