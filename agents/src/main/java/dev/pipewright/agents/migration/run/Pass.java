package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.assessment.Assessment;
import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.migration.Assignment;
import dev.pipewright.agents.migration.Outcome;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.migration.Validator;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.scripts.ScriptRunner;
import dev.pipewright.integrations.spark.ScriptTables;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One pass over a migration, on one commit. It holds all that is worked out once, so that a script costs the same however many there are. */
final class Pass implements AutoCloseable {
    private final String migration;
    private final Bench bench;
    private final Counsel counsel;
    private final Assessment assessment;
    private final Agenda agenda;
    private final SourceFiles sources;
    private final ScriptRunner runner;
    private final Validator validator;
    private final Intermediates intermediates;
    private final Pushes pushes;
    private final Map<String, Map<String, Path>> restored = new ConcurrentHashMap<>();

    Pass(String migration, Workspace workspace, String base, Counsel counsel) {
        this.migration = migration;
        this.counsel = counsel;
        this.bench = new Bench(workspace, base);
        try {
            this.assessment = PlanAgent.assess(bench);
            this.agenda = new Agenda(assessment.plan(), counsel.has(AgentRole.TESTING));
            this.sources = new SourceFiles(bench, assessment.sources());
            this.pushes = new Pushes(workspace.git(), base, migration);
            this.runner = PipelineKinds.runner(bench.config(), bench.project());
            this.validator =
                    new Validator(bench.code(), bench.config(), runner, assessment.engine(), counsel, bench.scratch());
        } catch (RuntimeException e) {
            bench.close();
            throw e;
        }
        this.intermediates = new Intermediates(this);
    }

    String migration() {
        return migration;
    }

    Bench bench() {
        return bench;
    }

    Plan plan() {
        return assessment.plan();
    }

    Agenda agenda() {
        return agenda;
    }

    ScriptRunner runner() {
        return runner;
    }

    Validator validator() {
        return validator;
    }

    Intermediates intermediates() {
        return intermediates;
    }

    Pushes pushes() {
        return pushes;
    }

    boolean hasModel() {
        return Stream.of(AgentRole.values()).anyMatch(counsel::has);
    }

    /** For other code than the default branch's, or another way to run it. It uses no model, and the caller closes it. */
    Validator validator(Tree code, ScriptRunner way) {
        return new Validator(code, bench.config(), way, assessment.engine(), Counsel.NONE, bench.scratch());
    }

    /** {@code outputsOf} gives the tables of each script that comes before it. */
    Assignment assignment(String node, Function<String, Map<String, Path>> outputsOf, List<String> guidance) {
        return new Assignment(
                MigrationIds.caseOf(migration, node),
                node,
                agenda.step(node).path(),
                inputs(node, outputsOf),
                expected(node),
                assessment.mapping(node).orElse(null),
                guidance);
    }

    Map<String, Path> inputs(String node, Function<String, Map<String, Path>> outputsOf) {
        Plan.Step step = agenda.step(node);
        Map<String, Path> inputs = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        agenda.after(node).forEach(upstream -> inputs.putAll(outputsOf.apply(upstream)));
        for (String table : sourcesOf(step)) {
            if (!inputs.containsKey(table)) {
                sources.of(table).ifPresent(file -> inputs.put(table, file));
            }
        }
        return inputs;
    }

    /** A Spark script's merge or append starts from the source that is named like its target, and a name that it works out may be any source's. */
    private List<String> sourcesOf(Plan.Step step) {
        if (bench.config().kind() != PipelineConfig.Kind.PYSPARK) {
            return step.reads();
        }
        boolean readsAnything = bench.code().has(step.path())
                && !ScriptTables.of(bench.config(), bench.code(), step.path())
                        .unresolved()
                        .isEmpty();
        Stream<String> reads = readsAnything ? assessment.sources().keySet().stream() : step.reads().stream();
        return Stream.concat(reads, step.outputs().stream().map(Plan.Output::table))
                .toList();
    }

    /** By the table that the script writes. */
    Map<String, Path> expected(String node) {
        Map<String, Path> expected = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Plan.Output output : agenda.step(node).outputs()) {
            Optional.ofNullable(output.expected())
                    .map(assessment.expected()::get)
                    .ifPresent(file -> expected.put(output.table(), file));
        }
        return expected;
    }

    /** The legacy system's tables, in a form that a script can read in place of this one's outputs. */
    Map<String, Path> legacyOutputs(String node) {
        Map<String, Path> tables = expected(node);
        tables.replaceAll((table, file) -> sources.asParquet(file));
        return tables;
    }

    /** Runs a script with its fix, if it has one, and judges nothing. */
    Outcome run(Assignment assignment, Validation.@Nullable Fix fix, Path folder) {
        Assignment unjudged = new Assignment(
                assignment.id(),
                assignment.node(),
                assignment.path(),
                assignment.inputs(),
                Map.of(),
                assignment.mapping(),
                List.of());
        if (fix == null) {
            return validator.validate(unjudged, folder);
        }
        Tree code = fix.appliedTo(bench.code(), assignment.path());
        try (Validator fixed = validator(fix.byModel() ? code.asUntrusted() : code, runner)) {
            return fixed.validate(unjudged, folder);
        }
    }

    /** What a script that has had its turn hands on. It is run again if that was on another machine, or the files are gone. */
    Map<String, Path> outputsOf(String node, Casebook book, OutputStore store) {
        ScriptOutcome outcome = book.outcome(node).orElseThrow();
        return store.find(outcome)
                .or(() -> Optional.ofNullable(restored.get(node)))
                .orElseGet(() -> {
                    Assignment assignment = assignment(node, upstream -> outputsOf(upstream, book, store), List.of());
                    Outcome again = run(
                            assignment, outcome.validation().fix(), Folders.createInside(bench.scratch(), "restored"));
                    if (again.outputs().isEmpty()) {
                        throw new OutsideFailureException(
                                "The outputs of " + node + " are gone, and it did not run again");
                    }
                    restored.put(node, again.outputs());
                    return again.outputs();
                });
    }

    @Override
    public void close() {
        try (bench;
                validator) {
            runner.close();
        }
    }
}
