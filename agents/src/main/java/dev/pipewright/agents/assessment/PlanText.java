package dev.pipewright.agents.assessment;

import dev.pipewright.agents.assessment.Plan.Step;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A plan in words. */
public final class PlanText {
    /** How every output is checked. */
    public static final String CHECKING =
            "Each script runs on the sources and on the validated outputs of the scripts before it. "
                    + "What it writes must hold the same columns and rows as its legacy output: in any order, each row as often, "
                    + "and none left over on either side. A script without a legacy output is judged by those of its readers.";

    /** GitHub takes 65,536 characters, and a request says more than the plan. */
    private static final int LONGEST = 50_000;

    private static final int DETAILED = 40;
    private static final int MOST_ROWS = 400;
    private static final int BRIEF = 10;

    /** One known issue, wherever it is suspected. */
    public record Exposure(
            String knownIssue, Suspect.Kind category, int places, int withRemedy, List<String> scripts) {}

    private final Plan plan;
    private final int rows;
    private final Markdown out = new Markdown();

    private PlanText(Plan plan, int rows) {
        this.plan = plan;
        this.rows = rows;
    }

    /** Short enough for any forge: a larger plan loses its detail first, and then the ends of its lists. */
    public static String markdown(Plan plan) {
        String text = new PlanText(plan, MOST_ROWS).write(plan.steps().size() <= DETAILED);
        for (int rows = MOST_ROWS; text.length() > LONGEST && rows > 0; rows /= 2) {
            text = new PlanText(plan, rows).write(false);
        }
        return text;
    }

    /** For a terminal: the totals and the first problems. */
    public static String brief(Plan plan) {
        List<String> lines = new ArrayList<>(List.of(totals(plan)));
        plan.problems().stream().limit(BRIEF).forEach(problem -> lines.add("  " + Words.oneLine(problem.text())));
        if (plan.problems().size() > BRIEF) {
            lines.add("  And " + Words.count(plan.problems().size() - BRIEF, "more problem") + ".");
        }
        return String.join("\n", lines);
    }

    public static String totals(Plan plan) {
        long risks =
                plan.steps().stream().mapToLong(step -> step.risks().size()).sum();
        return String.format(
                Locale.ROOT,
                "%s in %s, %,d with a legacy output to compare with. %s, %s%s.",
                Words.count(plan.steps().size(), "script"),
                Words.count(plan.waves().size(), "wave"),
                plan.steps().stream().filter(Step::hasExpected).count(),
                Words.count(risks, "suspect place"),
                Words.count(plan.problems().size(), "problem"),
                plan.unconverted().isEmpty()
                        ? ""
                        : ", " + Words.count(plan.unconverted().size(), "mapping") + " without a script");
    }

    /** Those in the most scripts first. */
    public static List<Exposure> exposures(Plan plan) {
        Map<String, List<Plan.Risk>> risks = new TreeMap<>();
        Map<String, Set<String>> scripts = new HashMap<>();
        plan.steps()
                .forEach(step -> step.risks().forEach(risk -> {
                    risks.computeIfAbsent(risk.knownIssue(), id -> new ArrayList<>())
                            .add(risk);
                    scripts.computeIfAbsent(risk.knownIssue(), id -> new LinkedHashSet<>())
                            .add(step.node());
                }));
        return risks.entrySet().stream()
                .map(issue -> new Exposure(
                        issue.getKey(),
                        issue.getValue().get(0).category(),
                        issue.getValue().size(),
                        (int) issue.getValue().stream()
                                .filter(Plan.Risk::hasRemedy)
                                .count(),
                        List.copyOf(scripts.getOrDefault(issue.getKey(), Set.of()))))
                .sorted(Comparator.comparingInt(exposure -> -exposure.scripts().size()))
                .toList();
    }

    /** What each of these tables is held to, in a few words. */
    public static String checkOf(List<Plan.Output> outputs) {
        return outputs.stream()
                .map(output -> (outputs.size() > 1 ? output.table() + ": " : "")
                        + (output.expected() == null ? "no legacy output" : "legacy " + output.expected()))
                .collect(Collectors.joining("; "));
    }

    private String write(boolean detailed) {
        out.heading(1, "Migration plan").paragraph(totals(plan));
        table(
                "Problems",
                "",
                List.of("Kind", "What, and how to mend it"),
                plan.problems(),
                problem -> List.of(problem.kind().label(), problem.text()));
        table(
                "Order",
                "A script starts when those that it comes after are validated. " + CHECKING,
                List.of("Wave", "Script", "After", "Compared with", "Components", "Risks"),
                plan.steps(),
                step -> List.of(
                        String.valueOf(step.wave()),
                        step.node(),
                        Words.list(step.after()),
                        checkOf(step.outputs()),
                        String.valueOf(step.components().size()),
                        String.valueOf(step.risks().size())));
        table(
                "Risks",
                "Right code has such places too. A script is changed only if its output differs.",
                List.of("Known issue", "Category", "Places", "With a remedy", "Scripts"),
                exposures(plan),
                risk -> List.of(
                        risk.knownIssue(),
                        risk.category().label(),
                        String.valueOf(risk.places()),
                        String.valueOf(risk.withRemedy()),
                        Words.list(risk.scripts())));
        table(
                "Mappings without a script",
                "With a model configured, each is drafted and then validated like any other script.",
                List.of("Mapping", "Script", "Reads", "Compared with"),
                plan.unconverted(),
                mapping -> List.of(
                        mapping.mapping(), mapping.path(), Words.list(mapping.reads()), checkOf(mapping.outputs())));
        if (detailed && !plan.steps().isEmpty()) {
            out.heading(2, "Scripts");
            plan.steps().forEach(this::detail);
        }
        return out.toString();
    }

    private void detail(Step step) {
        out.heading(3, step.node())
                .paragraph("%s%s reads %s and writes %s."
                        .formatted(
                                step.path(),
                                step.mapping() == null ? "" : ", converted from " + step.mapping() + ",",
                                step.reads().isEmpty() ? "no table" : Words.list(step.reads()),
                                Words.list(step.outputs().stream()
                                        .map(Plan.Output::table)
                                        .toList())))
                .table(
                        List.of("Line", "Component", "Type", "Risks"),
                        step.components().stream()
                                .map(part -> List.of(
                                        String.valueOf(part.line()),
                                        part.name(),
                                        part.type().replace('_', ' '),
                                        step.risks().stream()
                                                .filter(risk -> risk.component().equals(part.name()))
                                                .map(Plan.Risk::knownIssue)
                                                .distinct()
                                                .collect(Collectors.joining(", "))))
                                .toList());
    }

    private <T> void table(
            String title, String lead, List<String> header, List<T> items, Function<T, List<String>> row) {
        if (items.isEmpty()) {
            return;
        }
        out.heading(2, title)
                .paragraph(lead)
                .table(header, items.stream().limit(rows).map(row).toList());
        if (items.size() > rows) {
            out.paragraph(String.format(
                    Locale.ROOT,
                    "And %,d more. The migration's page and the JSON of the plan have them all.",
                    items.size() - rows));
        }
    }
}
