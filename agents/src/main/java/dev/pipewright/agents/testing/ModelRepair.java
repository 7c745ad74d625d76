package dev.pipewright.agents.testing;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.agents.reasoning.ReadingTools;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has a model revise a draft against the gate's objections, up to the attempt limit. */
final class ModelRepair {
    private final Counsel counsel;
    private final Task task;
    private final Investigation investigation;
    private final PatchSearch search;
    private final Draft draft;
    private final List<Attempt> attempts = new ArrayList<>();
    private final List<String> trace = new ArrayList<>();
    private @Nullable String gaveUp;

    ModelRepair(Counsel counsel, Task task, Investigation investigation, PatchSearch search, Tree start) {
        this.counsel = counsel;
        this.task = task;
        this.investigation = investigation;
        this.search = search;
        this.draft = new Draft(investigation.bench().pipeline(), start);
    }

    /** Empty when its last attempt passed the gate. */
    Optional<Ending.Stopped> run(List<Attempt> byRules) {
        Inspector inspector = Inspector.of(investigation);
        List<Tool> tools =
                new ArrayList<>(ReadingTools.named(AgentRole.TESTING.tools(), () -> inspector.reading(draft.code())));
        tools.addAll(editingTools());
        Ending ending = counsel.ask(Request.about(
                task,
                AgentRole.TESTING,
                briefing(inspector.reading(draft.code()), byRules),
                tools,
                () -> fix().isPresent() || gaveUp != null || attempts.size() >= counsel.attempts()));
        if (ending instanceof Ending.Stopped stopped) {
            return Optional.of(stopped);
        }
        return fix().isPresent()
                ? Optional.empty()
                : Optional.of(new Ending.Stopped(
                        gaveUp == null
                                ? "its limit of " + Words.count(attempts.size(), "attempt") + " is reached"
                                : "it gave up: " + gaveUp,
                        trace));
    }

    Optional<Attempt> fix() {
        return attempts.stream().filter(Attempt::passed).findFirst();
    }

    private Briefing briefing(Inspector inspector, List<Attempt> byRules) {
        Bench bench = investigation.bench();
        List<String> nodes = Stream.concat(
                        investigation.current().graph().nodes().stream()
                                .filter(node -> byRules.stream()
                                        .anyMatch(attempt -> node.path() != null
                                                && bench.code()
                                                        .changedPaths(attempt.code())
                                                        .contains(node.path())))
                                .map(Node::name),
                        task.findings().stream().map(Finding::subject))
                .toList();
        return Briefing.ofFault(investigation, inspector, nodes)
                .with("A reviewer's comments, the latest last", String.join("\n\n", task.guidance()))
                .with(
                        "Your task",
                        "You have %s. The dialect is %s. The code below is your draft, %s."
                                .formatted(
                                        Words.count(counsel.attempts(), "attempt"),
                                        bench.pipeline().dialect(bench.code()),
                                        draft.code().id().equals(bench.code().id())
                                                ? "as yet unchanged"
                                                : "which already holds the rules' changes"))
                .withData(
                        "Issues and proposed remedies",
                        task.issues().stream()
                                .filter(issue -> !issue.remedies().isEmpty())
                                .map(issue -> issue.finding().summary()
                                        + issue.remedies().stream()
                                                .map(remedy -> "\n- " + remedy.description())
                                                .collect(joining()))
                                .collect(joining("\n")))
                .withData(
                        "What the rules tried",
                        byRules.stream()
                                .map(attempt -> attempt.description() + ": " + verdict(attempt))
                                .collect(joining("\n")));
    }

    private List<Tool> editingTools() {
        return List.of(
                new ToolSketch("propose_edit", "Replace text in one model or macro of your draft.")
                        .needs("path", "From the repository's root")
                        .needs("old", "Text that occurs exactly once; empty to replace the whole file")
                        .needs("new", "What takes its place")
                        .does(given -> {
                            draft.edit(given.text("path"), given.text("old"), given.text("new"));
                            return "Edited.";
                        }),
                new ToolSketch("replay", "Put your draft through the proof gate. This uses up an attempt.")
                        .needs("change", "What the draft does, as a short commit subject")
                        .does(given ->
                                replay(Prose.line(given.text("change"), 100).replaceFirst("\\.$", ""))),
                new ToolSketch("give_up", "Say that no change of code can be right.")
                        .needs("reason", "One sentence")
                        .does(given -> {
                            gaveUp = Prose.line(given.text("reason"), 400);
                            trace.add("Gave up.");
                            return "Done.";
                        }));
    }

    private String replay(String change) {
        Remedy remedy = new Remedy(
                change.isEmpty() ? "Mend " + Words.oneLine(task.root()) : change,
                Remedy.Rewrite.between(investigation.bench().code(), draft.code()),
                false);
        Attempt attempt = search.tryOnce(remedy, draft.code())
                .orElseThrow(() -> new BadInputException("This very code has been judged already; edit it first"));
        attempts.add(attempt);
        trace.add("Attempt " + attempt.number() + ": " + remedy.description() + " → "
                + attempt.proof().verdict().label());
        return verdict(attempt) + "\n" + Words.count(counsel.attempts() - attempts.size(), "attempt")
                + " left. Your draft keeps its edits.";
    }

    private static String verdict(Attempt attempt) {
        Proof proof = attempt.proof();
        return proof.verdict().label() + ". " + proof.objection()
                + proof.compared().stream()
                        .filter(table -> !table.sameRows())
                        .limit(3)
                        .map(table ->
                                "\nIn %s, %d rows are only in the reference (left) and %d only in yours (right). Rows that differ, by column: %s.\n%s"
                                        .formatted(
                                                table.table(),
                                                table.onlyInReference(),
                                                table.onlyInPatched(),
                                                table.differingColumns(),
                                                String.join("\n", table.samples())))
                        .collect(joining());
    }
}
