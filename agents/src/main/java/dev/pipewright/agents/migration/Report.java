package dev.pipewright.agents.migration;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Turns the solution that testing ends with into an outcome.
 *
 * @param committed null when there is no script, or it could not be compared
 */
record Report(
        Subject subject,
        @Nullable Trial committed,
        Leads leads,
        Logbook log,
        OutputFolder folder,
        Function<Map<String, Path>, Validation.Stamp> stamp) {
    Outcome ofMatching(Trial trial) {
        Solution unchanged =
                new Solution(Solution.Author.RULES, trial, subject.trials(), List.of(), List.of(), List.of());
        Repeatability.Finding repeated = subject.repeatability().ofCommitted(unchanged);
        if (!repeated.holds()) {
            return byLuck();
        }
        log.note(repeated.doubts());
        Map<String, Path> outputs = proven(unchanged);
        return outcome(
                Status.MATCHES,
                "It gives the legacy output as it stands: " + rows(outputs) + ".",
                leads.advice(),
                Map.of(),
                "",
                null,
                outputs);
    }

    Outcome of(Solution solution) {
        if (!solution.trial().matches()) {
            return differing(solution);
        }
        List<String> objections = solution.author() == Solution.Author.RULES
                ? subject.gate().objections(solution.text(), solution.author())
                : List.of();
        if (!objections.isEmpty()) {
            return refused(objections);
        }
        Repeatability.Finding repeated = subject.repeatability().ofFix(solution);
        return repeated.holds() ? fixed(solution, repeated.doubts()) : byLuck();
    }

    private Outcome fixed(Solution solution, List<String> unsteady) {
        Map<String, Path> outputs = proven(solution);
        List<String> doubts = new ArrayList<>(solution.doubts());
        doubts.addAll(unsteady);
        if (subject.legacy().rows(outputs) == 0) {
            doubts.add("No row bears it out.");
        }
        if (committed != null && committed.mayHaveBeenUnlucky()) {
            doubts.add(
                    "As committed it ran out of time or memory or lost a connection, so the change may not be why it matches.");
        }
        doubts.forEach(doubt -> log.note("For review: " + doubt));
        Validation.Fix fix = new Validation.Fix(
                solution.text(),
                diff(solution),
                solution.changes(),
                !doubts.isEmpty(),
                solution.author() == Solution.Author.MODEL,
                subject.page(solution.text(), outputs),
                solution.parts());
        String made = switch (solution.author()) {
            case RULES -> Words.count(solution.changes().size(), "change") + " from the known issues";
            case MODEL -> subject.exists() ? "a language model's changes" : "the script that a language model drafted";
            case PERSON -> "a person's changes";
        };
        return outcome(
                Status.FIXED,
                "With " + made + " it gives the legacy output: " + rows(outputs) + ".",
                leads.judged(solution.applied(), Lead.Verdict.FIXED, suspect -> false),
                Map.of(),
                "",
                fix,
                outputs);
    }

    private String diff(Solution solution) {
        Map<String, String> files = new TreeMap<>(solution.parts());
        if (files.isEmpty() || !solution.text().equals(subject.text())) {
            files.put(subject.assignment().path(), solution.text());
        }
        Tree code = subject.bench().code();
        return files.entrySet().stream()
                .map(file -> TextChanges.unified(
                        file.getKey(),
                        code.has(file.getKey())
                                ? SourceText.decode(code.bytes(file.getKey())).text()
                                : "",
                        file.getValue()))
                .collect(Collectors.joining());
    }

    private Outcome differing(Solution closest) {
        Trial trial = closest.trial();
        log.note(trial.result().notes());
        Map<String, Difference> after = trial.ran() ? subject.legacy().differences(closest.outputs()) : Map.of();
        Relevance relevance = new Relevance(subject.assignment().path(), trial, new ColumnFlow(trial.text()));
        List<Lead> findings = leads.judged(
                closest.applied(),
                Lead.Verdict.HELPED,
                suspect -> !trial.ran()
                        || trial.distance().missingRows() > 0
                        || (!log.wasIdle(Leads.siteOf(suspect))
                                && relevance.of(suspect, suspect.span()).isPlausible()));
        Escalation escalation = new Escalation(subject, closest, after);
        return outcome(
                Status.ESCALATED,
                escalation.summary(),
                findings,
                after,
                log.suggestion().orElseGet(() -> escalation.nextStep(findings)),
                null,
                Map.of());
    }

    Outcome withoutLegacyOutput(@Nullable Trial trial) {
        String problem =
                trial == null ? "" : trial.ran() ? " It runs." : " It does not run. " + Differences.closeness(trial);
        return unjudged(
                "There is no legacy output to compare it with, so nothing could be proven." + problem,
                "Save what the legacy system wrote for the same inputs as %s/%s.parquet or .csv."
                        .formatted(
                                subject.bench().config().expected(),
                                subject.assignment().node()),
                trial == null ? Map.of() : trial.result().outputs());
    }

    Outcome unreadable(BadInputException cause) {
        log.retryNextTime();
        boolean allParquet = subject.assignment().expected().values().stream()
                .allMatch(file -> file.toString().endsWith(".parquet"));
        String marked = RowValues.markIn(String.valueOf(cause.getMessage()));
        for (Path file : subject.assignment().expected().values()) {
            marked = withPlainName(marked, file, subject.bench().config().expected() + "/" + file.getFileName());
        }
        return unjudged(
                "It could not be compared, so nothing could be proven. " + marked,
                "Mend that, and validate again."
                        + (allParquet
                                ? ""
                                : " A legacy output is best saved as Parquet, or as UTF-8 CSV with ISO dates and decimal points."),
                Map.of());
    }

    Outcome ofDamagedInput(Path file, Trial failed) {
        return unjudged(
                "One of its inputs cannot be read. "
                        + withPlainName(RowValues.markIn(failed.headline()), file, String.valueOf(file.getFileName())),
                "Save " + file.getFileName() + " anew, and validate again.",
                Map.of());
    }

    /** A file's name is no row value, though an engine quotes it like one. */
    private static String withPlainName(String marked, Path file, String name) {
        return marked.replace(RowValues.mark(file.toString()), name).replace(file.toString(), name);
    }

    Outcome undrafted() {
        return unjudged(
                "There is no script " + subject.assignment().path() + ", and none was drafted that runs.",
                "Convert the mapping, or have a language model draft it (PIPEWRIGHT_MODEL).",
                Map.of());
    }

    Outcome refused(List<String> objections) {
        log.forgetAttempts(attempt -> true);
        return unjudged(
                "The gate refuses the change. " + String.join(" ", objections),
                "Mend the script's logic without that.",
                Map.of());
    }

    private Outcome byLuck() {
        log.forgetAttempts(Validation.Attempt::matched);
        return unjudged(
                "It matched the legacy output in one run and not in the next, so nothing is proven.",
                "Take chance and the clock out of it, and give its windows and limits an order without ties.",
                Map.of());
    }

    Outcome unjudged(String summary, String nextStep, Map<String, Path> outputs) {
        return outcome(
                Status.ESCALATED,
                summary,
                leads.judged(List.of(), Lead.Verdict.OPEN, suspect -> true),
                Map.of(),
                nextStep,
                null,
                outputs);
    }

    private Map<String, Path> proven(Solution solution) {
        Map<String, Path> outputs = solution.outputs();
        log.note(solution.trial().result().notes());
        log.note(subject.legacy().caveats(outputs));
        log.note(ConfiguredChecks.notes(subject, outputs));
        return outputs;
    }

    private String rows(Map<String, Path> outputs) {
        return Words.count(subject.legacy().rows(outputs), "row") + " in "
                + Words.list(subject.assignment().expected().keySet());
    }

    private Outcome outcome(
            Status status,
            String summary,
            List<Lead> findings,
            Map<String, Difference> after,
            String nextStep,
            Validation.@Nullable Fix fix,
            Map<String, Path> outputs) {
        Map<String, Difference> before = Map.of();
        if (committed != null
                && !committed.ran()
                && !subject.assignment().expected().isEmpty()) {
            log.note("As committed: " + Differences.closeness(committed));
        } else if (committed != null && committed.ran() && !committed.matches()) {
            before = subject.legacy().differences(subject.trials().outputsOf(committed));
        }
        Map<String, Path> kept = folder.keep(subject.duck(), outputs);
        Validation.Stamp digests = stamp.apply(kept);
        return new Outcome(
                new Validation(
                        status,
                        summary,
                        findings,
                        log.lastAttempts(),
                        subject.trials().count() + subject.sandboxed().count(),
                        before,
                        after,
                        log.notes(),
                        nextStep,
                        fix,
                        log.isWorthRetrying() ? new Validation.Stamp(digests.given(), digests.output(), "") : digests),
                kept);
    }
}
