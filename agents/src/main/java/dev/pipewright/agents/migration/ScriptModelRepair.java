package dev.pipewright.agents.migration;

import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.agents.testing.TextEdit;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has a model take on what the rules left, or draft a script from its mapping. The rules finish each of its drafts. */
final class ScriptModelRepair {
    private final Subject subject;
    private final Counsel counsel;
    private final @Nullable Solution byRules;
    private final Logbook log;
    private final List<String> changes = new ArrayList<>();
    private final Set<String> judged = new HashSet<>();
    private String draft;
    private @Nullable Solution closest;
    private @Nullable String gaveUp;

    /** @param byRules null where there is no script yet */
    ScriptModelRepair(Subject subject, @Nullable Solution byRules, Logbook log) {
        this.subject = subject;
        this.counsel = subject.bench().counsel();
        this.byRules = byRules;
        this.log = log;
        this.draft = byRules == null ? "" : byRules.text();
    }

    /** The model's if it matches or comes closer than the rules'. */
    Optional<Solution> run() {
        Optional<Ending.Stopped> stopped = obstacle().or(this::converse);
        stopped.ifPresent(ending -> {
            log.note(ending.sentence());
            if (counsel.has(AgentRole.TESTING) && gaveUp == null && judged.size() < counsel.attempts()) {
                log.retryNextTime();
            }
        });
        counsel.useIn(subject.assignment().id()).ifPresent(use -> log.note("It was worked on by " + use + "."));
        Solution own = closest;
        if (own != null && own.trial().matches()) {
            return Optional.of(trimmed(own));
        }
        return Optional.ofNullable(own)
                .filter(solution -> byRules == null || solution.trial().isCloserThan(byRules.trial()))
                .or(() -> Optional.ofNullable(byRules));
    }

    private Optional<Ending.Stopped> obstacle() {
        if (!counsel.has(AgentRole.TESTING)) {
            return Optional.of(Counsel.notConfigured(AgentRole.TESTING));
        }
        if (byRules == null && subject.assignment().mapping() == null) {
            return Optional.of(Ending.Stopped.unused("there is no mapping to draft it from"));
        }
        try {
            // No token is spent on code that could not be run.
            subject.sandboxed()
                    .of(
                            draft.isEmpty()
                                            && !Cell.isPython(
                                                    subject.assignment().path())
                                    ? "select 1 as placeholder"
                                    : draft);
            return Optional.empty();
        } catch (BadInputException e) {
            return Optional.of(Ending.Stopped.unused("its code could not be run. " + e.getMessage()));
        }
    }

    private Optional<Ending.Stopped> converse() {
        Assignment assignment = subject.assignment();
        ScriptBriefing briefing = new ScriptBriefing(subject, () -> draft);
        Ending ending = counsel.ask(new Request(
                AgentRole.TESTING,
                AgentRole.TESTING.label(),
                assignment.id(),
                1 + assignment.guidance().size(),
                briefing.opening(byRules),
                Stream.concat(briefing.readingTools().stream(), editingTools().stream())
                        .toList(),
                () -> isSolved() || gaveUp != null || judged.size() >= counsel.attempts()));
        if (ending instanceof Ending.Stopped stopped) {
            return Optional.of(stopped);
        }
        return isSolved()
                ? Optional.empty()
                : Optional.of(new Ending.Stopped(
                        gaveUp == null
                                ? "its limit of " + Words.count(judged.size(), "attempt") + " is reached"
                                : "it gave up: " + gaveUp,
                        List.of("It answered.")));
    }

    private boolean isSolved() {
        return closest != null && closest.trial().matches();
    }

    private List<Tool> editingTools() {
        return List.of(
                new ToolSketch("propose_edit", "Replace text in your draft of the script.")
                        .needs("old", "Text that occurs exactly once; empty to replace the whole file")
                        .needs("new", "What takes its place")
                        .does(given -> {
                            draft = TextEdit.apply(
                                    subject.assignment().path(), draft, given.text("old"), given.text("new"));
                            return "Edited.";
                        }),
                new ToolSketch(
                                "replay",
                                "Run your draft and compare it with the legacy output. This uses up an attempt.")
                        .needs("change", "What the draft does, as a short commit subject")
                        .does(given ->
                                replay(Prose.line(given.text("change"), 100).replaceFirst("\\.$", ""))),
                new ToolSketch("give_up", "Say that you cannot tell what the legacy system did.")
                        .needs("reason", "One sentence")
                        .does(given -> {
                            gaveUp = Prose.line(given.text("reason"), 400);
                            return "Done.";
                        }));
    }

    private String replay(String change) {
        if ((byRules != null && draft.equals(byRules.text())) || !judged.add(draft)) {
            throw new BadInputException("This very code has been judged already; edit it first");
        }
        String left = "\n" + Words.count(counsel.attempts() - judged.size(), "attempt") + " left.";
        List<String> objections = subject.gate().objections(draft, Solution.Author.MODEL);
        if (!objections.isEmpty()) {
            log.note("The gate refused a draft of the model's, which was not run. " + String.join(" ", objections));
            return "Refused, and not run. " + String.join(" ", objections) + left + " Your draft keeps its edits.";
        }
        changes.add(change.isEmpty() ? "Mend " + subject.assignment().node() : change);
        Trial trial = finishedByRules();
        Solution solution = solution(trial);
        String verdict = ScriptBriefing.state(subject, solution);
        log.attempt(
                trial,
                solution.changes(),
                trial.ran()
                        ? Differences.closeness(trial)
                        : RowValues.shorten(verdict.lines().findFirst().orElse(""), 300),
                true);
        if (closest == null || trial.isCloserThan(closest.trial())) {
            closest = solution;
        }
        return verdict
                + left
                + (trial.text().equals(draft)
                        ? " Your draft keeps its edits."
                        : " The known issues' remedies made it match.");
    }

    /** A model makes the converter's mistakes too. The rules' changes are kept only if they are all that is missing. */
    private Trial finishedByRules() {
        RuleRepair rules = RuleRepair.of(subject.variants(draft), subject.sandboxed(), Effort.BRIEF);
        Trial finished = rules.closest().trial();
        if (finished.matches()
                && subject.gate()
                        .objections(finished.text(), Solution.Author.RULES)
                        .isEmpty()) {
            changes.addAll(rules.changesOf(rules.closest()));
            return finished;
        }
        return subject.sandboxed().of(draft);
    }

    /** What a reviewer asked for stays, needed or not. */
    private Solution trimmed(Solution solution) {
        if (byRules == null || !subject.assignment().guidance().isEmpty()) {
            return solution;
        }
        Trial trial = subject.sandboxed()
                .of(TextChanges.needed(
                        byRules.text(),
                        solution.text(),
                        text -> subject.gate()
                                        .objections(text, Solution.Author.RULES)
                                        .isEmpty()
                                && subject.sandboxed().of(text).matches()));
        log.attempt(trial, solution.changes(), Differences.closeness(trial), true);
        return solution(trial);
    }

    private Solution solution(Trial trial) {
        return new Solution(
                Solution.Author.MODEL,
                trial,
                subject.sandboxed(),
                byRules == null ? List.of() : byRules.applied(),
                Stream.concat(byRules == null ? Stream.empty() : byRules.changes().stream(), changes.stream())
                        .distinct()
                        .toList(),
                List.of("A language model wrote it."));
    }
}
