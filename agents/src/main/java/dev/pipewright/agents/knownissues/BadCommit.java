package dev.pipewright.agents.knownissues;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.investigation.Baseline;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Health;
import dev.pipewright.agents.investigation.History;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.proof.Answers;
import dev.pipewright.agents.proof.DroppedColumns;
import dev.pipewright.agents.undo.Changes;
import dev.pipewright.agents.undo.UndoSearch;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The code itself broke. Bisection finds the commit; the remedy undoes the least of it. */
public final class BadCommit implements KnownIssue {
    private enum Blame {
        LOGIC("Commit %s broke %s.", "Ask its author, %s, to mend or revert it."),
        LOGIC_AND_DATA(
                "Commit %s runs well on the last good inputs, but with it today's data trips %s.",
                "Find out whether today's new rows are right: if not, have upstream correct them; if so, ask the commit's author, %s, to allow for them in the change or its check."),
        SETTINGS(
                "Since commit %s, which changed only settings or checks, %s fails.",
                "A fix may not edit those. Ask its author, %s, whether the change is wrong, or the models or the data have to follow it.");

        private final String summary;
        private final String nextStep;

        Blame(String summary, String nextStep) {
            this.summary = summary;
            this.nextStep = nextStep;
        }
    }

    @Override
    public String id() {
        return "bad-commit";
    }

    @Override
    public List<Finding> recognise(Investigation investigation) {
        if (!(investigation.history() instanceof History.Broken broken)) {
            return List.of();
        }
        Bench bench = investigation.bench();
        List<Symptom> symptoms = symptoms(investigation);
        List<String> showing = symptoms.isEmpty()
                ? List.copyOf(investigation.reported())
                : symptoms.stream().map(Symptom::node).toList();
        List<String> logic = broken.changedLogic(bench);
        String subject = subject(investigation.scope().graph(), logic, showing);
        Blame blame = logic.isEmpty()
                ? Blame.SETTINGS
                : ranWellUntilToday(investigation) ? Blame.LOGIC_AND_DATA : Blame.LOGIC;
        List<String> files = logic.isEmpty() ? broken.changedCode(bench) : logic;
        List<String> evidence =
                new ArrayList<>(symptoms.stream().limit(2).map(Symptom::text).toList());
        evidence.add(bisection(broken));
        evidence.add((broken.brokenSince() == null ? "It" : "They") + " changed " + Words.list(files) + ".");
        return List.of(new Finding(
                id(),
                symptoms.stream().map(Symptom::category).findFirst().orElse(Category.QUALITY_FAILURE),
                subject,
                Commit.abbreviate(broken.culprit().id()),
                blame.summary.formatted(broken.culprit().label(), subject),
                evidence,
                blame.nextStep.formatted(broken.culprit().author()),
                symptoms.stream()
                        .filter(symptom -> symptom.column() != null)
                        .limit(1)
                        .flatMap(
                                symptom -> CodeSpan.naming(
                                        investigation, List.of(symptom.node()), requireNonNull(symptom.column()))
                                        .stream())
                        .toList(),
                investigation.affectedBy(
                        Stream.concat(showing.stream(), Stream.of(subject)).toList())));
    }

    @Override
    public List<Remedy> remedies(Finding finding, Investigation investigation) {
        if (!(investigation.history() instanceof History.Broken broken)
                || broken.changedLogic(investigation.bench()).isEmpty()) {
            return List.of();
        }
        Tree healthy = investigation.bench().codeOf(broken.lastHealthy());
        String origin = broken.brokenSince() == null
                ? "of commit " + finding.about()
                : "made since commit " + Commit.abbreviate(broken.lastHealthy());
        List<Remedy> remedies = new ArrayList<>(new CarryThrough(investigation, healthy).remedies());
        leastUndo(investigation, healthy)
                // With no data that is known to be good, old code may pass only because it never used what is now
                // broken.
                .filter(undo -> undo.onlySlips()
                        || investigation.baseline().orElseThrow().origin() != Baseline.Origin.INFERRED)
                // An alert that cannot be run condemns every change to the answers alike, the wanted ones too.
                .filter(undo -> undo.undone().size() == 1 || !new Health(investigation).restsOnAlerts())
                .ifPresent(undo -> remedies.add(
                        undo.onlySlips() ? 0 : remedies.size(),
                        new Remedy(
                                "Undo %s %s".formatted(Words.count(undo.undone().size(), "change"), origin),
                                Remedy.Rewrite.between(investigation.bench().code(), undo.code()),
                                true)));
        return remedies;
    }

    /** A changed model that shows the fault, else the last changed one above it, else the first that shows it. */
    private static String subject(Graph graph, List<String> files, List<String> showing) {
        Set<String> upstream = graph.withUpstream(showing);
        List<String> changed = graph.inOrder().stream()
                .filter(node -> node.path() != null && files.contains(node.path()) && upstream.contains(node.name()))
                .map(Node::name)
                .toList();
        return changed.stream()
                .filter(showing::contains)
                .findFirst()
                .or(() -> changed.stream().reduce((earlier, later) -> later))
                .orElse(showing.get(0));
    }

    private static String bisection(History.Broken broken) {
        Commit earlier = broken.brokenSince();
        String healthy = Commit.abbreviate(broken.lastHealthy());
        String replays = Words.count(broken.replays(), "replay");
        return earlier == null
                ? "Commit %s, just before it, runs well on the same inputs; bisection took %s."
                        .formatted(healthy, replays)
                : "Commit %s had already broken the pipeline in another way. Commit %s, before both, runs well on the same inputs; bisection took %s."
                        .formatted(earlier.label(), healthy, replays);
    }

    /** Then it took both the commit and new data, and either may be what is wrong. */
    private static boolean ranWellUntilToday(Investigation investigation) {
        return new Health(investigation)
                .isHealthy(investigation.bench().code(), investigation.inputs().sharedBefore());
    }

    private static Optional<UndoSearch.Undo> leastUndo(Investigation investigation, Tree healthy) {
        Bench bench = investigation.bench();
        Inputs inputs = investigation.inputs().restored();
        Health health = new Health(investigation);
        Answers answers = new Answers(investigation, investigation.scope()::contains, false);
        Set<String> elsewhere = investigation.scope().graph().nodes().stream()
                .filter(node -> !investigation.scope().contains(node.name()))
                .map(Node::path)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
        return new UndoSearch(
                        new Changes(healthy, bench.code(), bench.changedLogic(healthy, bench.code())),
                        code -> health.isHealthy(code, inputs)
                                && DroppedColumns.of(bench, healthy, code, inputs)
                                        .isEmpty(),
                        code -> answers.compare(healthy, inputs, bench.check(code, inputs))
                                .distance(),
                        symptoms(investigation).stream().anyMatch(Symptom::isError))
                .find(path -> !elsewhere.contains(path));
    }

    /** What is still wrong once the inputs have their old shape. */
    private static List<Symptom> symptoms(Investigation investigation) {
        Bench bench = investigation.bench();
        return new Health(investigation)
                .complaints(bench.check(bench.code(), investigation.inputs().restored()));
    }
}
