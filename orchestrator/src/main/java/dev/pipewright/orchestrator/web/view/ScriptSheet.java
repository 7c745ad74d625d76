package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.assessment.PlanText;
import dev.pipewright.agents.migration.Lead;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.web.graph.Vertex;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One script of a migration, as its page and the report show it.
 *
 * @param number its place in the plan, from 1
 * @param link to its page, or its part of the report
 * @param caseId the incident that has its issues and its own request
 */
public record ScriptSheet(
        int number,
        String link,
        Plan.Step step,
        Validation validation,
        @Nullable String caseId) {
    /** How one table differs from the legacy output. */
    public record Table(
            String name,
            String legacyRows,
            String rows,
            String onlyInLegacy,
            String onlyHere,
            List<String> columns,
            List<String> samples) {}

    /** {@code title} says of which version of the script. */
    public record Comparison(String title, List<Table> tables) {}

    public String node() {
        return step.node();
    }

    public String status() {
        return validation.status().label();
    }

    public boolean isEscalated() {
        return validation.status() == Status.ESCALATED;
    }

    public boolean hadItsTurn() {
        return validation.status() != Status.WAITING && validation.status() != Status.RUNNING;
    }

    /** Until it has run, the plan's risks stand in for findings. */
    public boolean hasRun() {
        return validation.status().isValidated() || validation.trials() > 0;
    }

    public String summary() {
        return validation.summary().isEmpty() ? step.obstacle().orElse("") : validation.summary();
    }

    public String after() {
        return Words.list(step.after());
    }

    public String reads() {
        return Words.list(step.reads());
    }

    public String check() {
        return PlanText.checkOf(step.outputs());
    }

    public List<Lead> findings() {
        return validation.findings().stream()
                .filter(lead -> lead.verdict() != Lead.Verdict.CLEARED)
                .sorted(Comparator.comparing(Lead::verdict).thenComparing(Lead::line))
                .toList();
    }

    public List<Lead> cleared() {
        return validation.findings().stream()
                .filter(lead -> lead.verdict() == Lead.Verdict.CLEARED)
                .toList();
    }

    public List<FileDiff> diff() {
        Validation.Fix fix = validation.fix();
        return fix == null ? List.of() : FileDiff.parse(step.path(), fix.diff());
    }

    public List<Comparison> comparisons() {
        Map<String, Difference> after = validation.after().equals(validation.before()) ? Map.of() : validation.after();
        String before = validation.fix() != null
                ? "What differed before the fix"
                : after.isEmpty() ? "What differs" : "What differs as committed";
        return Stream.of(
                        comparison("What still differs after the closest attempt", after),
                        comparison(before, validation.before()))
                .filter(comparison -> !comparison.tables().isEmpty())
                .toList();
    }

    Vertex vertex() {
        List<String> reads =
                Stream.concat(step.after().stream(), step.cycle().stream()).toList();
        if (validation.status() == Status.WAITING && step.obstacle().isPresent()) {
            return step.cycle().isEmpty()
                    ? new Vertex(node(), reads, Vertex.Tone.WARNING, "input missing", link)
                    : new Vertex(node(), reads, Vertex.Tone.BAD, "on a cycle", link);
        }
        return new Vertex(node(), reads, toneOf(validation.status()), status(), link);
    }

    static Vertex.Tone toneOf(Status status) {
        return switch (status) {
            case WAITING -> Vertex.Tone.PLAIN;
            case RUNNING -> Vertex.Tone.BUSY;
            case MATCHES -> Vertex.Tone.GOOD;
            case FIXED -> Vertex.Tone.MENDED;
            case ESCALATED -> Vertex.Tone.BAD;
            case BLOCKED -> Vertex.Tone.WARNING;
        };
    }

    private static Comparison comparison(String title, Map<String, Difference> tables) {
        return new Comparison(
                title,
                tables.entrySet().stream()
                        .map(table -> table(table.getKey(), table.getValue()))
                        .toList());
    }

    private static Table table(String name, Difference difference) {
        Stream<String> columns = difference.differingColumns().entrySet().stream()
                .map(column -> column.getKey() + " (" + Formats.number(column.getValue()) + ")");
        return new Table(
                name,
                Formats.number(difference.leftRows()),
                Formats.number(difference.rightRows()),
                Formats.number(difference.onlyLeft()),
                Formats.number(difference.onlyRight()),
                Stream.concat(columns, difference.schemaDifferences().stream()).toList(),
                difference.samples().stream()
                        .map(sample -> sample.replaceAll("[‹›]", "")
                                .replaceFirst("^only left:", "legacy:")
                                .replaceFirst("^only right:", "script:")
                                .replaceFirst("^changed", "legacy -> script, at"))
                        .toList());
    }
}
