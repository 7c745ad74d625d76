package dev.pipewright.agents.migration;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Collects what testing did, and turns the solution that it ends with into an outcome. */
final class Report {
    private static final int MOST_ATTEMPTS = 8;

    private final Subject subject;
    private final @Nullable Trial committed;
    private final Leads leads;
    private final OutputFolder folder;
    private final Function<Map<String, Path>, Validation.Stamp> stamp;
    private final List<Validation.Attempt> attempts = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<Site> idle = new HashSet<>();
    private boolean worthRetrying;

    Report(
            Subject subject,
            @Nullable Trial committed,
            Leads leads,
            OutputFolder folder,
            Function<Map<String, Path>, Validation.Stamp> stamp) {
        this.subject = subject;
        this.committed = committed;
        this.leads = leads;
        this.folder = folder;
        this.stamp = stamp;
    }

    void note(String sentence) {
        notes.add(sentence);
    }

    /** What stopped it may be gone in the next run, which must then not skip the script. */
    void retryNextTime() {
        worthRetrying = true;
    }

    void record(RuleRepair rules) {
        rules.search().steps().stream()
                .filter(step -> !step.trial().matches())
                .forEach(step ->
                        attempt(step.trial(), rules.changesOf(step), Differences.closeness(step.trial()), false));
        Candidate closest = rules.closest();
        if (!closest.applied().isEmpty()) {
            attempt(closest.trial(), rules.changesOf(closest), Differences.closeness(closest.trial()), false);
        }
        rules.variants().options(rules.variants().original()).stream()
                .collect(Collectors.groupingBy(Option::site))
                .forEach((site, options) -> {
                    if (options.stream().allMatch(rules.search().experience()::wasIdle)) {
                        idle.add(site);
                    }
                });
        if (!rules.search().limit().isEmpty()) {
            note("The search among the known issues stopped at "
                    + rules.search().limit() + ".");
        }
    }

    void attempt(Trial trial, List<String> changes, String result, boolean byModel) {
        attempts.removeIf(earlier -> earlier.text().equals(trial.text()));
        attempts.add(new Validation.Attempt(0, trial.text(), changes, result, trial.matches(), byModel));
    }

    Outcome ofMatching(Trial trial) {
        Solution unchanged =
                new Solution(Solution.Author.RULES, trial, subject.trials(), List.of(), List.of(), List.of());
        Repeatability.Finding repeated = subject.repeatability().ofCommitted(unchanged);
        if (!repeated.holds()) {
            return byLuck();
        }
        notes.addAll(repeated.doubts());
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
        doubts.forEach(doubt -> note("For review: " + doubt));
        Validation.Fix fix = new Validation.Fix(
                solution.text(),
                TextChanges.unified(subject.assignment().path(), subject.text(), solution.text()),
                solution.changes(),
                !doubts.isEmpty(),
                solution.author() == Solution.Author.MODEL,
                subject.page(solution.text(), outputs));
        String made = switch (solution.author()) {
            case RULES -> Words.count(solution.applied().size(), "change") + " from the known issues";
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

    private Outcome differing(Solution closest) {
        Trial trial = closest.trial();
        notes.addAll(trial.result().notes());
        Map<String, Difference> after = trial.ran() ? subject.legacy().differences(closest.outputs()) : Map.of();
        Relevance relevance = new Relevance(subject.assignment().path(), trial, new ColumnFlow(trial.text()));
        List<Lead> findings = leads.judged(
                closest.applied(),
                Lead.Verdict.HELPED,
                suspect -> !trial.ran()
                        || trial.distance().missingRows() > 0
                        || (!idle.contains(Leads.siteOf(suspect))
                                && relevance.of(suspect, suspect.span()).isPlausible()));
        Escalation escalation = new Escalation(subject, closest, after);
        return outcome(
                Status.ESCALATED, escalation.summary(), findings, after, escalation.nextStep(findings), null, Map.of());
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
        retryNextTime();
        return unjudged(
                "It could not be compared, so nothing could be proven. "
                        + withMarks(String.valueOf(cause.getMessage())),
                "Mend that, and validate again."
                        + (subject.assignment().expected().values().stream()
                                        .allMatch(file -> file.toString().endsWith(".parquet"))
                                ? ""
                                : " A legacy output is best saved as Parquet, or as UTF-8 CSV with ISO dates and decimal points."),
                Map.of());
    }

    /** The names of the legacy output's files are no row values, though an engine quotes them like one. */
    private String withMarks(String message) {
        String marked = RowValues.markIn(message);
        for (Path file : subject.assignment().expected().values()) {
            marked = marked.replace(RowValues.mark(file.toString()), file.toString())
                    .replace(file.toString(), subject.bench().config().expected() + "/" + file.getFileName());
        }
        return marked;
    }

    Outcome undrafted() {
        return unjudged(
                "There is no script " + subject.assignment().path() + ", and none was drafted that runs.",
                "Convert the mapping, or have a language model draft it (PIPEWRIGHT_MODEL).",
                Map.of());
    }

    Outcome refused(List<String> objections) {
        attempts.clear();
        return unjudged(
                "The gate refuses the change. " + String.join(" ", objections),
                "Mend the script's logic without that.",
                Map.of());
    }

    private Outcome byLuck() {
        attempts.removeIf(Validation.Attempt::matched);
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
        notes.addAll(solution.trial().result().notes());
        notes.addAll(subject.legacy().caveats(outputs));
        notes.addAll(ConfiguredChecks.notes(subject, outputs));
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
            note("As committed: " + Differences.closeness(committed));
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
                        lastAttempts(),
                        subject.trials().count() + subject.sandboxed().count(),
                        before,
                        after,
                        List.copyOf(notes),
                        nextStep,
                        fix,
                        worthRetrying ? new Validation.Stamp(digests.given(), digests.output(), "") : digests),
                kept);
    }

    private List<Validation.Attempt> lastAttempts() {
        List<Validation.Attempt> last = new ArrayList<>();
        attempts.stream()
                .skip(Math.max(0, attempts.size() - MOST_ATTEMPTS))
                .forEachOrdered(attempt -> last.add(new Validation.Attempt(
                        last.size() + 1,
                        attempt.text(),
                        attempt.changes(),
                        attempt.result(),
                        attempt.matched(),
                        attempt.byModel())));
        return last;
    }
}
