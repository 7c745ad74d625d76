package dev.pipewright.orchestrator.mcp;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.proof.Proof;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;

/**
 * The gate's verdict on a caller's patch, with what to do next.
 *
 * @param unexplained the source columns that a conversion might still account for
 */
record VerdictText(Study study, Tree patched, Proof proof, List<String> unexplained) {
    String markdown() {
        Disclosure disclosure = study.disclosure();
        return new Markdown()
                .heading(1, "Verdict: " + proof.verdict().label())
                .paragraph("For your change to %s, on commit %s with the inputs of %s."
                        .formatted(
                                Words.list(study.bench().code().changedPaths(patched)),
                                Commit.abbreviate(study.bench().base()),
                                study.begun().truncatedTo(ChronoUnit.SECONDS)))
                .table(
                        List.of("Condition", "Result", "Evidence"),
                        proof.steps().stream()
                                .map(step -> List.of(
                                        step.condition().title(),
                                        step.result().name().toLowerCase(Locale.ROOT),
                                        disclosure.apply(step.evidence())))
                                .toList())
                .section(
                        "Kept changes",
                        proof.kept().stream().map(disclosure::apply).toList())
                .section(
                        "Unchecked",
                        proof.unchecked().stream().map(disclosure::apply).toList())
                .heading(2, "Next")
                .paragraph(next())
                .toString();
    }

    private String next() {
        return switch (proof.verdict()) {
            case PROVEN ->
                "Commit exactly this patch and offer it for review. Nothing was changed here, and only a person can merge.";
            case UNPROVEN ->
                "It runs and passes its checks, but that does not show that its answers are right. Offer it only as a draft that says what is unchecked.";
            case REFUSED ->
                proof.steps().stream()
                        .filter(step -> step.result() == Proof.Result.FAILED)
                        .map(step -> advice(step.condition()))
                        .collect(joining(" "));
        };
    }

    private String advice(Proof.Condition failed) {
        if (failed == Proof.Condition.NOTHING_HIDDEN && !unexplained.isEmpty()) {
            return "No rule finds the old values of " + Words.list(unexplained)
                    + " in today's data. If they are there in another form, send the patch again with conversions that say how to read them. If not, the source's owner must mend it.";
        }
        return switch (failed) {
            case REPRODUCED ->
                "There is no fault here to fix, so the patch was not run. Check with list_tables which node fails on the default branch; if a source database has just changed, call again with refresh.";
            case REPAIRED ->
                "Mend what the evidence names, and send the whole patch again. Every node downstream has to run and pass its checks too.";
            case SAME_ANSWERS ->
                "It runs, but gives other answers than the reference. See what changed with diff and profile on the sources, and with git_history; restore the old meaning, not just the old name.";
            case NOTHING_HIDDEN ->
                "Change only models and macros, and keep every row, column and type. If the data itself is damaged, no patch can be proven: its owner must mend it.";
        };
    }
}
