package dev.pipewright.agents.investigation;

import dev.pipewright.events.Signal;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The replays that every agent starts from: the last good run, and the unpatched code on today's inputs.
 *
 * @param today today's inputs, with any announced change that has not landed yet
 * @param before the sources as they were: the baseline's, else their old shape as DDL tells it
 * @param problems what is wrong with the configured last good run
 */
record Evidence(
        Inputs today,
        Run current,
        @Nullable Baseline baseline,
        @Nullable TableSet before,
        Announcements announced,
        List<String> problems) {
    static Evidence gather(Bench bench, List<Signal> signals, Symptoms symptoms) {
        Baselines baselines = new Baselines(bench);
        Optional<Baseline> baseline = baselines.known();
        baseline.ifPresent(known -> bench.startFrom(known.run()));
        Inputs today = new Inputs.Today();
        Run current = bench.check(bench.code(), today);
        Announcements announced = new Announcements(signals, current.graph());

        Optional<TableSet> ahead =
                bench.acceptsGivenInputs() ? announced.ahead(current.inputs(), bench.scratch()) : Optional.empty();
        if (ahead.isPresent()) {
            if (inScope(symptoms.of(current), current.graph(), signals).isEmpty()) {
                // The pipeline runs well right now, and no older run is a better reference than that.
                baseline = Optional.of(new Baseline(
                        Baseline.Origin.DECLARED, bench.base(), current, current.inputs(), Map.of(), List.of()));
            }
            today = new Inputs.Given(ahead.get());
            current = bench.check(bench.code(), today);
        }
        Graph graph = current.graph();
        if (baseline.isEmpty() && !inScope(symptoms.of(current), graph, signals).isEmpty()) {
            baseline = baselines.inferred(run -> !run.outputs().tables().isEmpty()
                    && inScope(symptoms.of(run), graph, signals).isEmpty());
        }
        TableSet inputs = current.inputs();
        Optional<TableSet> before = baseline.map(Baseline::tables).or(() -> announced.behind(inputs, bench.scratch()));
        return new Evidence(
                today, current, baseline.orElse(null), before.orElse(null), announced, baselines.problems());
    }

    private static List<Symptom> inScope(List<Symptom> symptoms, Graph graph, List<Signal> signals) {
        Scope scope = Scope.around(graph, reported(signals, graph, symptoms), List.of());
        return symptoms.stream()
                .filter(symptom -> scope.contains(symptom.node()))
                .toList();
    }

    /** The nodes that the signals name. A failed job that is no node stands for the nodes that fail in the same way. */
    static Set<String> reported(List<Signal> signals, Graph graph, List<Symptom> symptoms) {
        Set<String> nodes = new LinkedHashSet<>();
        for (Signal signal : signals) {
            Optional<Node> node = graph.resolve(signal.subject());
            node.ifPresent(found -> nodes.add(found.name()));
            if (node.isEmpty() && signal instanceof Signal.PipelineFailed failed) {
                String sameError = Symptom.ofError("", failed.error()).text();
                symptoms.stream()
                        .filter(symptom -> symptom.text().endsWith(sameError)
                                || Schemas.mentions(failed.error(), symptom.node())
                                || (symptom.column() != null && Schemas.mentions(failed.error(), symptom.column())))
                        .forEach(symptom -> nodes.add(symptom.node()));
            }
        }
        return nodes;
    }
}
