package dev.pipewright.agents.migration.run;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.investigation.Lazy;
import dev.pipewright.agents.migration.Assignment;
import dev.pipewright.agents.migration.Examination;
import dev.pipewright.agents.migration.Outcome;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.migration.Validator;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Judges the scripts that have no legacy output by their witnesses: the nearest readers that have one. Where a witness
 * differs and no change of its own helps, each script above it is searched with the witness's output as the measure.
 */
final class Intermediates {
    /** A proven change of {@code node}, which makes the witness match. */
    private record Mend(String node, Validation validation) {}

    private final Pass pass;
    private final Map<String, Lazy<Map<String, Path>>> given = new ConcurrentHashMap<>();
    private final Map<String, Lazy<String>> digests = new ConcurrentHashMap<>();
    private final Map<String, Lazy<Boolean>> agreeing = new ConcurrentHashMap<>();
    private final Map<String, Lazy<Optional<Mend>>> mends = new ConcurrentHashMap<>();

    Intermediates(Pass pass) {
        this.pass = pass;
    }

    /** A fix that makes one witness match and spoils none that matched. It always waits for review. */
    Optional<Validation> fixOf(String node) {
        return pass.agenda().witnesses(node).stream()
                .flatMap(witness -> once(mends, witness, this::inquire).stream())
                .filter(mend -> mend.node().equals(node))
                .map(Mend::validation)
                .filter(fixed -> spoilsNone(node, fixed, false))
                .findFirst();
    }

    /** The same for a text that a person wrote. */
    Optional<Validation> prove(String node, Pushes.Push push) {
        return pass.agenda().witnesses(node).stream()
                .flatMap(witness ->
                        through(
                                witness,
                                node,
                                push.onModel(),
                                examination -> examination.prove(push.text(), push.onModel()))
                                .stream())
                .findFirst()
                .filter(fixed -> spoilsNone(node, fixed, push.onModel()));
    }

    /** Its result rests on its witnesses, and on all that they vouch for, as much as on itself. */
    Validation stamped(Validation result, Assignment assignment) {
        return Validations.stamped(result, stampOf(assignment));
    }

    boolean holds(Validation earlier, Assignment assignment) {
        return stampOf(assignment).equals(earlier.stamp());
    }

    private Validation.Stamp stampOf(Assignment assignment) {
        String around = pass.agenda().witnesses(assignment.node()).stream()
                .map(witness -> once(digests, witness, this::digestOf))
                .collect(Collectors.joining());
        return new Validation.Stamp(Digest.of(pass.validator().digest(assignment) + around), "", "");
    }

    /** Runs nothing. */
    private String digestOf(String witness) {
        return Digest.of(withThoseItVouchesFor(witness).stream()
                .map(node -> pass.validator().digest(pass.assignment(node, pass::expected, List.of())))
                .collect(Collectors.joining()));
    }

    private List<String> withThoseItVouchesFor(String witness) {
        return Stream.concat(pass.agenda().vouchedFor(witness).stream(), Stream.of(witness))
                .toList();
    }

    private Optional<Mend> inquire(String witness) {
        List<String> unchecked = pass.agenda().vouchedFor(witness);
        Optional<String> broken =
                unchecked.stream().filter(node -> outputsOf(node).isEmpty()).findFirst();
        if (broken.isEmpty() && (agrees(witness) || mendsItself(witness))) {
            return Optional.empty();
        }
        return broken.map(List::of).orElse(unchecked).stream()
                .flatMap(node ->
                        through(witness, node, false, Examination::test).map(fixed -> new Mend(node, fixed)).stream())
                .findFirst();
    }

    private boolean agrees(String witness) {
        return once(agreeing, witness, node -> {
            try (Examination examination = pass.validator().examine(assignment(node), folder())) {
                return matches(examination);
            }
        });
    }

    private boolean mendsItself(String witness) {
        try (Validator rules = pass.validator(pass.bench().code(), pass.runner())) {
            return rules.validate(assignment(witness), folder())
                    .validation()
                    .status()
                    .isValidated();
        }
    }

    private boolean spoilsNone(String node, Validation fixed, boolean untrusted) {
        Tree changed = requireNonNull(fixed.fix())
                .appliedTo(pass.bench().code(), pass.agenda().step(node).path());
        Tree code = untrusted ? changed.asUntrusted() : changed;
        return pass.agenda().witnesses(node).stream()
                .filter(this::agrees)
                .allMatch(witness -> relayed(code, witness, node, Intermediates::matches));
    }

    private static boolean matches(Examination examination) {
        return !examination.needsTesting() && examination.test().validation().status() == Status.MATCHES;
    }

    private Optional<Validation> through(
            String witness, String node, boolean onModel, Function<Examination, Outcome> work) {
        return Optional.of(relayed(pass.bench().code(), witness, node, work).validation())
                .filter(result -> result.status() == Status.FIXED)
                .map(fixed -> Validations.summarised(
                        fixed,
                        "It has no legacy output, so it was judged by that of " + witness + ". " + fixed.summary()))
                .map(fixed -> Validations.forReview(fixed, onModel));
    }

    /** Examines a script with the witness's legacy output as its own. */
    private <T> T relayed(Tree code, String witness, String node, Function<Examination, T> work) {
        Assignment own = assignment(node);
        Assignment judged = new Assignment(
                own.id(), node, own.path(), own.inputs(), pass.expected(witness), own.mapping(), List.of());
        try (Validator validator = pass.validator(code, new Relay(witness));
                Examination examination = validator.examine(judged, folder())) {
            return work.apply(examination);
        }
    }

    private Assignment assignment(String node) {
        return pass.assignment(node, this::outputsOf, List.of());
    }

    /** The legacy output where there is one, since that script's turn may not have come. Empty for a script that does not run. */
    private Map<String, Path> outputsOf(String script) {
        return once(
                given,
                script,
                node -> pass.agenda().step(node).hasExpected()
                        ? pass.legacyOutputs(node)
                        : pass.runner()
                                .run(pass.bench().code(), node, pass.inputs(node, this::outputsOf), folder())
                                .outputs());
    }

    private Path folder() {
        return Folders.createInside(pass.bench().scratch(), "relay");
    }

    private static <T> T once(Map<String, Lazy<T>> results, String node, Function<String, T> work) {
        return results.computeIfAbsent(node, first -> new Lazy<>(() -> work.apply(node)))
                .get();
    }

    /** Runs a script and all between it and the witness, and gives the witness's outputs as if they were its own. */
    private final class Relay implements ScriptRunner {
        private final String witness;

        Relay(String witness) {
            this.witness = witness;
        }

        @Override
        public ScriptResult run(Tree code, String node, Map<String, Path> inputs, Path folder) {
            ScriptResult last = pass.runner().run(code, node, inputs, Folders.createInside(folder, "step"));
            if (last.error() != null) {
                return last;
            }
            Map<String, Map<String, Path>> fresh = new HashMap<>(Map.of(node, last.outputs()));
            for (String next : withThoseItVouchesFor(witness)) {
                if (pass.agenda().after(next).stream().noneMatch(fresh::containsKey)) {
                    continue;
                }
                Map<String, Path> tables = pass.inputs(
                        next,
                        upstream -> Optional.ofNullable(fresh.get(upstream)).orElseGet(() -> outputsOf(upstream)));
                last = pass.runner().run(pass.bench().code(), next, tables, Folders.createInside(folder, "step"));
                if (last.error() != null) {
                    return ScriptResult.failed("In its reader " + next + ": " + last.error(), 0, last.notes());
                }
                fresh.put(next, last.outputs());
            }
            return last;
        }

        @Override
        public void close() {
            // The runner is the pass's.
        }
    }
}
