package dev.pipewright.orchestrator.cli;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.migration.MigrationState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A migration's result for a terminal: a line for each script, and more for those that a person should look at. */
final class MigrationText {
    private static final String INDENT = " ".repeat(11);

    private MigrationText() {}

    static String of(MigrationState migration, long reused, Path report) {
        List<String> lines = new ArrayList<>();
        for (MigrationState.Script script : migration.scripts()) {
            Validation result = script.validation();
            lines.add("%-9s  %s%s"
                    .formatted(
                            result.status().label(),
                            Words.oneLine(script.node()),
                            result.needsReview() ? "  (wants review)" : ""));
            details(result).forEach(detail -> lines.add(INDENT + Words.oneLine(detail)));
        }
        lines.add("");
        lines.add(migration.summary());
        if (reused > 0) {
            lines.add(
                    "Nothing had changed for " + Words.count(reused, "script") + ", so the earlier results were kept.");
        }
        migration.plan().problems().stream()
                .filter(problem -> problem.scripts().isEmpty())
                .forEach(problem -> lines.add("Note: " + Words.oneLine(problem.text())));
        if (migration.branch() != null) {
            lines.add("Fixes:  " + migration.branch() + " has a commit for each. Read them, and merge it.");
        }
        lines.add("Report: " + report);
        return String.join("\n", lines);
    }

    private static List<String> details(Validation result) {
        Validation.Fix fix = result.fix();
        if (fix != null) {
            return fix.changes();
        }
        return result.status() == Status.MATCHES
                ? List.of()
                : Stream.of(result.summary(), result.nextStep())
                        .filter(sentence -> !sentence.isEmpty())
                        .toList();
    }
}
