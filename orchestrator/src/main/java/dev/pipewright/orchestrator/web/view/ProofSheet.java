package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.proof.Proof;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A patch with what the gate said of it. */
public record ProofSheet(
        String verdict,
        List<FileDiff> files,
        List<Step> steps,
        List<String> kept,
        List<String> unchecked,
        List<DataDiff> data) {
    /** {@code result} is passed, unchecked, failed, or skipped for a condition that the gate never reached. */
    public record Step(String title, String result, String evidence) {}

    static ProofSheet of(String diff, Proof proof) {
        List<Step> steps = Stream.of(Proof.Condition.values())
                .map(condition -> proof.steps().stream()
                        .filter(step -> step.condition() == condition)
                        .findFirst()
                        .map(step -> new Step(
                                condition.title(), step.result().name().toLowerCase(Locale.ROOT), step.evidence()))
                        .orElse(new Step(condition.title(), "skipped", "Not reached.")))
                .toList();
        List<String> unchecked = proof.unchecked().stream()
                .filter(line -> steps.stream().noneMatch(step -> step.evidence().equals(line)))
                .toList();
        return new ProofSheet(
                proof.verdict().label(), FileDiff.parse(diff), steps, proof.kept(), unchecked, DataDiff.of(proof));
    }
}
