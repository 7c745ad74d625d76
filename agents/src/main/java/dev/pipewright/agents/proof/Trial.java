package dev.pipewright.agents.proof;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.investigation.Baseline;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Health;
import dev.pipewright.agents.investigation.History;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.ProofInputs;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.agents.proof.Answers.Comparison;
import dev.pipewright.agents.proof.Proof.Condition;
import dev.pipewright.agents.proof.Proof.Step;
import dev.pipewright.agents.undo.SwappedConditions;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.SideBySide;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The gate's third and fourth conditions for one patch that already runs: its answers against the reference's. */
final class Trial {
    private static final String NO_REFERENCE =
            "No last good run is known. Run 'pipewright snapshot' after a good run, or set last_good in pipewright.yml.";

    private final Investigation investigation;
    private final Bench bench;
    private final Tree patched;
    private final Run today;
    private final ReferenceCode reference;
    private final Answers answers;
    private final Distrust distrust;
    private final List<String> kept = new ArrayList<>();
    private final List<String> unchecked = new ArrayList<>();
    private final List<ComparedTable> compared = new ArrayList<>();

    Trial(Investigation investigation, Patch patch, Run today, Predicate<String> isCompared) {
        this.investigation = investigation;
        this.bench = investigation.bench();
        this.patched = patch.code();
        this.today = today;
        this.distrust = new Distrust(investigation, patch);
        this.reference = ReferenceCode.of(investigation, patch);
        this.answers = new Answers(investigation, isCompared, false);
    }

    List<String> kept() {
        return kept;
    }

    List<String> unchecked() {
        return unchecked;
    }

    List<ComparedTable> compared() {
        return compared;
    }

    Step sameAnswers() {
        Optional<Baseline> baseline = investigation.baseline();
        if (baseline.isEmpty() || cannotRestore()) {
            return Step.unchecked(
                    Condition.SAME_ANSWERS,
                    baseline.isEmpty() ? NO_REFERENCE : "This warehouse cannot replay the last good inputs.");
        }
        ProofInputs inputs = investigation.inputs();
        // These inputs come first, since the reference has often been replayed on its own already.
        Inputs sharedToday = inputs.sharedToday();
        SideBySide.run(
                () -> bench.build(patched, sharedToday), () -> bench.build(reference.code(), inputs.sharedBefore()));
        Run shared = bench.build(patched, sharedToday);
        Comparison comparison = answers.compare(reference.code(), inputs.sharedBefore(), shared);
        compared.addAll(ComparedTable.of(Condition.SAME_ANSWERS, comparison.tables()));
        if (!comparison.agrees()) {
            return Step.failed(Condition.SAME_ANSWERS, comparison.differences());
        }
        List<String> invented = comparison.newColumns().stream()
                .filter(column -> !isInUnpatchedCode(column))
                .toList();
        if (!invented.isEmpty()) {
            return Step.failed(
                    Condition.SAME_ANSWERS,
                    List.of("Consumers would get new columns: " + distrust.quote(Words.list(invented))));
        }
        boolean undoes = reference.kind() == ReferenceCode.Kind.PARTLY_UNDONE;
        List<String> dropped = undoes
                ? DroppedColumns.of(bench, reference.healthy(), reference.code(), inputs.sharedBefore())
                : List.of();
        if (!dropped.isEmpty()) {
            return Step.failed(Condition.SAME_ANSWERS, List.of("Consumers would lose " + Words.list(dropped)));
        }
        if (undoes && undoesAChangeThatWorked(shared)) {
            return Step.failed(
                    Condition.SAME_ANSWERS,
                    List.of(
                            "The change that it undoes ran well on the last good inputs and changed their answers, so it may be wanted"));
        }
        if (!comparison.unstable().isEmpty()) {
            unchecked.add("These columns differ from run to run, so they were not compared: "
                    + Words.list(comparison.unstable()) + ".");
        }
        listKeptChanges(baseline.get(), shared);
        return gap(baseline.get(), comparison)
                .map(why -> Step.unchecked(Condition.SAME_ANSWERS, why))
                .orElseGet(() -> Step.passed(
                        Condition.SAME_ANSWERS,
                        "On %s, the %s equal the last good run's in both directions%s."
                                .formatted(
                                        inputs.sharedBefore().equals(inputs.sharedToday())
                                                ? "the last good inputs"
                                                : "the rows that both days share",
                                        comparison.extent(),
                                        kept.isEmpty() ? "" : ", apart from the kept changes below")));
    }

    /** Shared rows say nothing of new ones, so here all of today's rows are compared. */
    Step nothingHidden() {
        String untouched = "No check, contract, setting or data changes. ";
        if (investigation.drift().isEmpty() || cannotRestore()) {
            List<String> suspicions = Concealment.suspicions(investigation, patched, today);
            return suspicions.isEmpty()
                    ? Step.passed(
                            Condition.NOTHING_HIDDEN, untouched + "The patch adds no filter and no fallback value.")
                    : Step.failed(Condition.NOTHING_HIDDEN, suspicions);
        }
        Comparison comparison =
                answers.compare(reference.code(), investigation.inputs().restored(), today);
        compared.addAll(ComparedTable.of(Condition.NOTHING_HIDDEN, comparison.tables()));
        if (!comparison.missing().isEmpty()) {
            return Step.failed(
                    Condition.NOTHING_HIDDEN,
                    List.of("The code that used to work cannot build " + Words.list(comparison.missing())
                            + " from today's values, so nothing shows that the patch loses none"));
        }
        return comparison.agrees()
                ? Step.passed(
                        Condition.NOTHING_HIDDEN,
                        untouched
                                + "On all of today's rows no row or value is lost, and consumers see the same columns and types.")
                : Step.failed(
                        Condition.NOTHING_HIDDEN,
                        comparison.differences().stream()
                                .map(difference -> "On today's rows, " + difference)
                                .toList());
    }

    private boolean cannotRestore() {
        return !bench.acceptsGivenInputs()
                && investigation.drift().filter(InputDrift::changedShape).isPresent();
    }

    /** Why agreeing with the reference is not yet proof. */
    private Optional<String> gap(Baseline baseline, Comparison comparison) {
        List<String> unshared =
                investigation.drift().map(InputDrift::withoutSharedRows).orElse(List.of());
        Set<String> edited = bench.code().changedPaths(patched);
        List<String> unseen = today.graph().nodes().stream()
                .filter(node -> node.path() != null
                        && edited.contains(node.path())
                        && today.columns(node.name()).isPresent())
                .filter(node -> comparison.rows().getOrDefault(node.table(), 0L) == 0
                        && (hasRowsToday(node) || !comparison.rows().containsKey(node.table())))
                .filter(node -> !isShownByItsReaders(node, comparison))
                .map(Node::name)
                .toList();
        if (reference.kind() == ReferenceCode.Kind.CORRECTED) {
            return Optional.of(
                    "The slip is in new code, so the last good run cannot say whether this is what was meant.");
        }
        if (!unshared.isEmpty()) {
            return Optional.of(Words.list(unshared)
                    + " shares no row with the last good run, so there are no answers to compare.");
        }
        List<String> doubts = investigation.drift().map(InputDrift::doubts).orElse(List.of());
        if (!doubts.isEmpty()) {
            return Optional.of(String.join(" ", doubts));
        }
        Optional<String> swapped =
                edited.stream().filter(this::losesAConditionThatCouldStay).findFirst();
        if (swapped.isPresent()) {
            return Optional.of(
                    "In " + swapped.get()
                            + " one condition was dropped and another added. The pipeline also passes with both, and the added one, which this undoes, may be wanted.");
        }
        List<String> emptied = emptiedByWhatIsKept();
        if (!emptied.isEmpty()) {
            return Optional.of("With the changes that are kept, no value is left in " + Words.list(emptied)
                    + ". They may belong with the change that this undoes.");
        }
        if (!comparison.missing().isEmpty() || !unseen.isEmpty() || comparison.totalRows() == 0) {
            List<String> tables = Stream.concat(comparison.missing().stream(), unseen.stream())
                    .distinct()
                    .toList();
            return Optional.of("The last good run has no rows to compare"
                    + (tables.isEmpty() ? "" : " for " + Words.list(tables)) + ".");
        }
        if (!comparison.newColumns().isEmpty()) {
            return Optional.of("The old columns agree with the last good run, but it has nothing to say of "
                    + Words.list(comparison.newColumns()) + ".");
        }
        String agreed =
                "The answers equal those of commit %s, which replays cleanly but is not known to have been good. ";
        return switch (baseline.origin()) {
            case DECLARED -> Optional.empty();
            case DATA_ONLY ->
                investigation.history() instanceof History.Broken broken
                        ? Optional.of(agreed.formatted(Commit.abbreviate(broken.lastHealthy()))
                                + "Set last_good.ref in pipewright.yml.")
                        : Optional.empty();
            case INFERRED -> Optional.of(agreed.formatted(Commit.abbreviate(baseline.commit())) + NO_REFERENCE);
        };
    }

    /** A model that the reference lacks has no answers of its own, but may have all its columns go into answers that agree. */
    private boolean isShownByItsReaders(Node node, Comparison comparison) {
        List<String> readers = today.graph().readersOf(node.name());
        Schemas schemas = Schemas.of(today.graph(), patched, other -> today.columns(other.name()));
        return !comparison.rows().containsKey(node.table())
                && !readers.isEmpty()
                && readers.stream()
                        .flatMap(reader -> today.graph().node(reader).stream())
                        .allMatch(reader -> comparison.rows().getOrDefault(reader.table(), 0L) > 0)
                && today.columns(node.name()).orElseThrow().stream()
                        .noneMatch(column ->
                                schemas.usersOf(node.name(), column.name()).isEmpty());
    }

    private boolean hasRowsToday(Node node) {
        try (Duck duck = bench.session()) {
            return duck.number("select count(*) from " + duck.relation(today.outputs(), node.table())) > 0;
        }
    }

    private boolean isInUnpatchedCode(String tableAndColumn) {
        String column = tableAndColumn.substring(tableAndColumn.lastIndexOf('.') + 1);
        return investigation.history() instanceof History.Broken
                && bench.code().changedPaths(patched).stream()
                        .anyMatch(path -> bench.code().has(path)
                                && Schemas.mentions(bench.code().text(path), column));
    }

    /** New data can trip a wanted change; taking the change back would then be the wrong cure. */
    private boolean undoesAChangeThatWorked(Run shared) {
        Inputs before = investigation.inputs().sharedBefore();
        return new Health(investigation).isHealthy(bench.code(), before)
                && !answers.compare(bench.code(), before, shared).agrees();
    }

    private boolean losesAConditionThatCouldStay(String path) {
        Tree undone = reference.code();
        Inputs inputs = investigation.inputs().restored();
        return investigation.history() instanceof History.Broken
                && bench.code().has(path)
                && undone.has(path)
                && SwappedConditions.withBoth(path, bench.code().text(path), undone.text(path)).stream()
                        .map(text -> undone.withText(path, text))
                        .anyMatch(both -> new Health(investigation).isHealthy(both, inputs)
                                && !answers.compare(undone, inputs, bench.check(both, inputs))
                                        .agrees());
    }

    private List<String> emptiedByWhatIsKept() {
        if (reference.kind() != ReferenceCode.Kind.PARTLY_UNDONE
                || bench.changedLogic(reference.healthy(), reference.code()).isEmpty()) {
            return List.of();
        }
        Inputs inputs = investigation.inputs().restored();
        Run healthy = bench.build(reference.healthy(), inputs);
        Run broken = bench.check(bench.code(), inputs);
        Run undone = bench.build(reference.code(), inputs);
        try (Duck duck = bench.session()) {
            return EmptiedColumns.of(duck, healthy, broken, undone);
        }
    }

    private void listKeptChanges(Baseline baseline, Run shared) {
        Tree lastGood = bench.codeOf(baseline.commit());
        List<String> files = bench.changedLogic(lastGood, reference.code());
        if (files.isEmpty()) {
            return;
        }
        Comparison since = answers.compare(lastGood, investigation.inputs().sharedBefore(), shared);
        kept.addAll(since.differences());
        since.newColumns().forEach(column -> kept.add(column + " is new."));
        if (!kept.isEmpty()) {
            unchecked.add("Other changes since the last good run, in " + Words.list(files)
                    + ", are kept. They pass the checks; whether they were meant is not known.");
        }
    }
}
