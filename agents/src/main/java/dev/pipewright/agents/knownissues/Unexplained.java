package dev.pipewright.agents.knownissues;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.proof.Reproduction;
import dev.pipewright.events.Category;
import dev.pipewright.events.Signal;
import dev.pipewright.events.decode.Events;
import dev.pipewright.events.errors.Reading;
import dev.pipewright.integrations.config.Misfits;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The findings of last resort, which say what was seen and that no rule accounts for it. */
public final class Unexplained {
    public static final String OBSERVED = "unexplained";
    public static final String NOT_REPRODUCED = "not-reproduced";
    private static final int LISTED = 5;

    private Unexplained() {}

    /** The replay shows a fault. */
    static Finding observed(Investigation investigation) {
        List<Symptom> symptoms = investigation.symptoms();
        if (symptoms.isEmpty()) {
            String source = investigation.sources().stream()
                    .map(SourceDrift::source)
                    .findFirst()
                    .orElse(investigation.signals().get(0).subject());
            return new Finding(
                    OBSERVED,
                    Category.QUALITY_FAILURE,
                    source,
                    "",
                    "A change in " + source + " changes the pipeline's answers.",
                    Stream.concat(Stream.of(Reproduction.of(investigation).evidence()), changes(investigation))
                            .toList(),
                    "Look at the affected models before the next run.",
                    List.of(),
                    investigation.affectedBy(List.of(source)));
        }
        Symptom first = symptoms.get(0);
        List<String> evidence = new ArrayList<>();
        symptoms.stream().limit(LISTED).forEach(symptom -> evidence.add(symptom.text()));
        Optional.ofNullable(first.check())
                .ifPresent(check -> check.sample().forEach(row -> evidence.add("Failing row: " + RowValues.mark(row))));
        Bench bench = investigation.bench();
        evidence.addAll(new Misfits(bench.workspace().git(), bench.code()).checkedColumns(investigation.current()));
        changes(investigation).forEach(evidence::add);
        evidence.addAll(investigation.baselineProblems());
        String nextStep = investigation.baseline().isEmpty()
                ? "No last good run is known, so the data could not be compared. Mend this by hand, or send the DDL if upstream renamed something; then run 'pipewright snapshot' so that next time it can be."
                : nextStep(first.category(), first.node(), true);
        String column = first.column();
        Optional<SourceDrift> shrunk = lostKeys(investigation, first);
        if (shrunk.isPresent()) {
            String source = shrunk.get().source();
            return SourceFindings.of(
                    investigation,
                    OBSERVED,
                    first.category(),
                    source,
                    "%s has lost %s, and %s"
                            .formatted(
                                    source,
                                    Words.count(
                                            shrunk.get().oldRows()
                                                    - shrunk.get().pairedRows(),
                                            "key"),
                                    Words.sentence(first.text())),
                    evidence,
                    "Ask the owner of " + source
                            + " to restore the missing rows, or to confirm that they are meant to be gone.");
        }
        return new Finding(
                OBSERVED,
                first.category(),
                first.node(),
                requireNonNullElse(column, ""),
                Words.sentence(first.text()),
                evidence,
                nextStep,
                column == null ? List.of() : CodeSpan.naming(investigation, List.of(first.node()), column),
                investigation.affectedBy(symptoms.stream().map(Symptom::node).toList()));
    }

    /** A lookup that finds nothing, below a source that lost rows and gained none. */
    private static Optional<SourceDrift> lostKeys(Investigation investigation, Symptom symptom) {
        String test = symptom.check() == null ? "" : symptom.check().test();
        if (!test.matches(".*(not_null|relationships).*")) {
            return Optional.empty();
        }
        Set<String> upstream = investigation.scope().graph().withUpstream(List.of(symptom.node()));
        return investigation.sources().stream()
                .filter(source -> upstream.contains(source.source()) || test.contains("relationships"))
                .filter(source -> source.repeats().identifies()
                        && source.rows() < source.oldRows()
                        && source.rows() == source.pairedRows())
                .findFirst();
    }

    /** The replay shows nothing, so all that is known is what the event said. */
    public static Finding notReproduced(Investigation investigation, String root) {
        Signal signal = investigation.signals().stream()
                .min(Comparator.comparing((Signal one) -> one instanceof Signal.SchemaChanged)
                        .thenComparing(one -> investigation
                                .current()
                                .graph()
                                .resolve(one.subject())
                                .filter(node -> node.name().equals(root))
                                .isEmpty()))
                .orElseThrow();
        Reading reading = Reports.read(signal);
        if (root.equals(Events.UNKNOWN_NODE)) {
            return ofAWholeRun(reading);
        }
        boolean isKnown = investigation.current().graph().node(root).isPresent();
        List<String> evidence = new ArrayList<>(List.of(
                "The event said: " + reading.line(),
                isKnown
                        ? "On a replay, the default branch runs and passes its checks on today's inputs."
                        : "This repository has no node of that name, so nothing could be replayed."));
        changes(investigation).forEach(evidence::add);
        String summary = "%s was reported (%s), and %s."
                .formatted(
                        root,
                        RowValues.shorten(reading.line(), 120),
                        isKnown ? "a replay does not show it" : "this repository has no code for it");
        return new Finding(
                NOT_REPRODUCED,
                reading.category(),
                root,
                "",
                summary,
                evidence,
                nextStep(reading.category(), root, false),
                List.of(),
                investigation.affectedBy(List.of(root)));
    }

    /** Such as dbt without its packages, or unable to connect. */
    private static Finding ofAWholeRun(Reading reading) {
        return new Finding(
                NOT_REPRODUCED,
                reading.category(),
                Events.UNKNOWN_NODE,
                "",
                "A run failed without naming a model (%s), and no model fails that way in a replay."
                        .formatted(RowValues.shorten(reading.line(), 200)),
                List.of("The event said: " + reading.line()),
                reading.category() == Category.UNKNOWN
                        ? "Look at how that run is set up: its packages, profile, variables and branch. Then run it again."
                        : nextStep(reading.category(), "the pipeline", false),
                List.of(),
                List.of());
    }

    private static Stream<String> changes(Investigation investigation) {
        return investigation.sources().stream()
                .flatMap(source ->
                        source.profileChanges().stream().limit(LISTED).map(change -> source.source() + ": " + change));
    }

    private static String nextStep(Category category, String node, boolean reproduced) {
        return switch (category) {
            case PERMISSION ->
                "Ask whoever manages access to restore the rights that " + node + " runs with, then run it again.";
            case TRANSIENT -> "Run " + node + " again.";
            case RESOURCE -> "Give " + node + " more memory, time or quota, or less to do, then run it again.";
            case MISSING_INPUT, MISSING_RELATION ->
                "Find out why the input of " + node + " has not arrived, then run it again.";
            case QUALITY_FAILURE, BAD_VALUE, NULL_VIOLATION, DUPLICATE_KEY, DIVISION_BY_ZERO ->
                "Find out whether the offending rows are right: if not, have upstream correct them; if so, change "
                        + node + " or its check to allow for them.";
            case MISSING_COLUMN, AMBIGUOUS_COLUMN, TYPE_MISMATCH, SYNTAX_ERROR, UNKNOWN_FUNCTION, UNKNOWN ->
                reproduced
                        ? "The owner of " + node
                                + " has to mend it by hand: the replay shows the fault, and neither a commit nor a change in the sources accounts for it."
                        : "The owner of " + node
                                + " has to look, starting with whether production runs the default branch on the same inputs.";
        };
    }
}
