package dev.pipewright.agents.proof;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Health;
import dev.pipewright.agents.investigation.History;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.proof.Proof.Condition;
import dev.pipewright.agents.proof.Proof.Step;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The gate's first condition: the unpatched code shows the fault. */
public final class Reproduction {
    private Reproduction() {}

    public static Step of(Investigation investigation) {
        String inputs = investigation.isRehearsal() ? "today's inputs with the announced change" : "today's inputs";
        Set<String> related = investigation.scope().graph().withUpstream(investigation.reported());
        related.addAll(investigation.scope().graph().withDownstream(investigation.reported()));
        List<Symptom> symptoms = investigation.symptoms();
        if (symptoms.stream().anyMatch(symptom -> related.contains(symptom.node()))) {
            String more = symptoms.size() > 2
                    ? " The replay shows " + Words.count(symptoms.size() - 2L, "more fault") + "."
                    : "";
            return Step.passed(
                    Condition.REPRODUCED,
                    "On " + inputs + ", "
                            + symptoms.stream()
                                    .limit(2)
                                    .map(symptom -> Proof.sentence(symptom.text()))
                                    .collect(joining(" "))
                            + more);
        }
        // Alerts and schema changes can be about answers that are wrong without anything failing.
        if (investigation.signals().stream().anyMatch(signal -> !(signal instanceof Signal.PipelineFailed))) {
            Optional<String> silent = silentDrift(investigation, related);
            if (silent.isPresent()) {
                return Step.passed(Condition.REPRODUCED, "Nothing fails, but on " + inputs + " " + silent.get());
            }
            if (new Health(investigation).restsOnAlerts() && investigation.history() instanceof History.Broken) {
                return Step.unchecked(
                        Condition.REPRODUCED,
                        "The check " + investigation.uncheckableAlerts().get(0).check()
                                + " cannot be run here. The node's answers did change with the code, but that may have been meant.");
            }
        }
        return Step.failed(Condition.REPRODUCED, List.of("The unpatched code runs and passes its checks on " + inputs));
    }

    private static Optional<String> silentDrift(Investigation investigation, Set<String> related) {
        List<SourceDrift> sources = investigation.sources().stream()
                .filter(source -> related.contains(source.source()))
                .toList();
        Optional<String> damaged = sources.stream()
                .filter(SourceDrift::isDamaged)
                .map(source -> source.source() + " is not what it was.")
                .findFirst();
        if (damaged.isPresent() || sources.isEmpty()) {
            return damaged;
        }
        Tree code = investigation.bench().code();
        return new Answers(investigation, related::contains, true)
                .compare(code, investigation.inputs().restored(), investigation.current()).differences().stream()
                        .findFirst()
                        .map(difference -> "the answers are not those that the sources' old form gives: " + difference);
    }
}
