package dev.pipewright.agents.proof;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.proof.Proof.Condition;
import dev.pipewright.agents.proof.Proof.Step;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the gate asks, beyond its replays, of a patch that is marked as untrusted. */
record Distrust(Investigation investigation, Patch patch) {
    private static final int MAX_UNCALLED_FOR_LITERALS = 5;
    private static final Pattern ONLY_A_COUNT = Pattern.compile(
            "[\\d,]+ (failing )?rows?(, against .*)?|Got \\d+ results?, configured to \\w+ if \\S+ ?\\d+");

    /** Reasons not even to run it. */
    List<String> objections() {
        if (!patch.code().isUntrusted()) {
            return List.of();
        }
        Tree base = investigation.bench().code();
        ReferenceCode reference = ReferenceCode.of(investigation, patch);
        List<String> objections = new ArrayList<>();
        for (String path : investigation.bench().changedLogic(base, patch.code())) {
            List<String> added = jinja(patch.code(), path);
            jinja(base, path).forEach(added::remove);
            jinja(reference.healthy(), path).forEach(added::remove);
            added.stream()
                    .distinct()
                    .forEach(word ->
                            objections.add("It adds Jinja's %s to %s, which can do in production what no replay shows"
                                    .formatted(word, path)));
        }
        long literals = new Overfitting(investigation)
                .uncalledFor(reference.code(), patch.code()).stream()
                        .filter(Term::isLiteral)
                        .count();
        if (literals > MAX_UNCALLED_FOR_LITERALS) {
            objections.add(
                    "It changes %d literal values that nothing in the sources calls for, as if to write today's answers into the code"
                            .formatted(literals));
        }
        return objections;
    }

    /** The gate's last step, which holds only if the patch would do on other rows what it did on these. */
    Step beyondTodaysRows(Step nothingHidden, Run today) {
        if (!patch.code().isUntrusted() || nothingHidden.result() != Proof.Result.PASSED) {
            return nothingHidden;
        }
        Tree reference = ReferenceCode.of(investigation, patch).code();
        List<String> terms = new Overfitting(investigation)
                .uncalledFor(reference, patch.code()).stream()
                        .map(term -> term.isLiteral() || term.role() == Term.Role.JINJA
                                ? RowValues.mark(Words.shorten(term.text(), 40))
                                : "'" + term.text() + "'")
                        .toList();
        List<String> reasons = new ArrayList<>();
        if (!terms.isEmpty()) {
            reasons.add("it adds or removes " + Words.list(terms) + ", which nothing in the evidence calls for");
        }
        if (investigation.baseline().isPresent()) {
            Run referenceRun = investigation
                    .bench()
                    .build(reference, investigation.inputs().restored());
            reasons.addAll(new Origins(investigation, reference, referenceRun).strayReads(patch.code(), today));
        }
        return reasons.isEmpty()
                ? nothingHidden
                : Step.unchecked(
                        Condition.NOTHING_HIDDEN,
                        "Today's rows do not show what the patch would do on others: "
                                + String.join("; ", reasons.subList(0, Math.min(4, reasons.size()))) + ".");
    }

    /** Its author can put any value into an error, dressed as a name. */
    String quote(Symptom symptom) {
        return symptom.check() != null
                        && ONLY_A_COUNT.matcher(symptom.check().detail()).matches()
                ? symptom.text()
                : quote(symptom.text());
    }

    /** Text that the patch's replay had a say in. */
    String quote(String text) {
        if (!patch.code().isUntrusted()) {
            return text;
        }
        Set<String> names = new HashSet<>();
        Run current = investigation.current();
        for (Node node : current.graph().nodes()) {
            names.add(node.name().toLowerCase(Locale.ROOT));
            current.columns(node.name())
                    .orElse(List.of())
                    .forEach(column -> names.add(column.name().toLowerCase(Locale.ROOT)));
        }
        patch.code().paths().stream()
                .filter(path -> investigation.bench().pipeline().isLogic(patch.code(), path))
                .flatMap(path -> Term.of(patch.code().text(path)).stream())
                .filter(term -> !term.isLiteral())
                .forEach(term -> names.add(term.text()));
        return RowValues.markAllBut(
                text, name -> names.contains(name) || names.containsAll(List.of(name.split("\\.", -1))));
    }

    private static List<String> jinja(Tree code, String path) {
        return ActingJinja.in(code.has(path) ? code.text(path) : "");
    }
}
