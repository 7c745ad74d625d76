package dev.pipewright.agents.testing;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Locale;

/**
 * The title and body of a merge request. No timestamps, so that the same fix always reads the same.
 *
 * @param pages the documentation that the branch holds beside the diff
 */
record RequestText(
        List<Finding> findings, List<String> changes, String diff, List<String> pages, Proof proof, String provenance) {
    private static final int MAX_DIFF = 30_000;

    static String cause(List<Finding> findings) {
        return findings.stream().map(Finding::summary).collect(joining(" "));
    }

    static String title(List<String> changes) {
        return Words.shorten(Words.oneLine(changes.get(0)), 150)
                + (changes.size() > 1 ? ", and " + Words.count(changes.size() - 1L, "more change") : "");
    }

    String body() {
        String verdict = proof.verdict() == Proof.Verdict.PROVEN
                ? "Proven by replay."
                : "Unproven: this draft runs and passes its checks, but see what is unchecked.";
        Markdown body = new Markdown()
                .strong(cause(findings))
                .paragraph(verdict + " " + provenance)
                .heading(2, "Affected")
                .paragraph(String.join(
                        ", ",
                        findings.stream()
                                .flatMap(finding -> finding.affected().stream())
                                .distinct()
                                .toList()))
                .section("The change", changes)
                .code(
                        "diff",
                        Words.shorten(
                                diff.lines()
                                        .filter(line -> !line.startsWith("diff --git ") && !line.startsWith("index "))
                                        .collect(joining("\n")),
                                MAX_DIFF));
        if (!pages.isEmpty()) {
            body.paragraph("The branch also updates the documentation in " + Words.list(pages) + ".");
        }
        return body.section(
                        "Evidence",
                        findings.stream()
                                .flatMap(finding -> finding.evidence().stream())
                                .toList())
                .table(
                        List.of("Proof", "Result", "What the replays showed"),
                        proof.steps().stream()
                                .map(step -> List.of(
                                        step.condition().title(),
                                        step.result().name().toLowerCase(Locale.ROOT),
                                        step.evidence()))
                                .toList())
                .section("Kept changes", proof.kept())
                .section("Unchecked", proof.unchecked())
                .toString();
    }
}
