package dev.pipewright.agents.assessment;

import dev.pipewright.agents.assessment.Plan.Problem;
import dev.pipewright.agents.assessment.Plan.Problem.Kind;
import dev.pipewright.agents.assessment.Plan.Step;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.powercenter.Exports;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/** What stands between a migration and its proof, and how to mend it. */
final class Problems {
    /** Each hint costs a look at every name. */
    private static final int HINTS = 25;

    private static final int LONGEST_ROUND = 12;

    private final PipelineConfig config;
    private final Stock stock;
    private final List<Step> steps;
    private final List<Plan.Unconverted> unconverted;
    private final List<Problem> found = new ArrayList<>();
    private int hints;

    private Problems(PipelineConfig config, Stock stock, List<Step> steps, List<Plan.Unconverted> unconverted) {
        this.config = config;
        this.stock = stock;
        this.steps = steps;
        this.unconverted = unconverted;
    }

    static List<Problem> of(
            PipelineConfig config,
            Stock stock,
            Order order,
            List<Step> steps,
            List<Plan.Unconverted> unconverted,
            Exports exports,
            Matches matches) {
        Problems problems = new Problems(config, stock, steps, unconverted);
        order.cycles().forEach(cycle -> problems.cycle(cycle, order.round(cycle)));
        problems.missingInputs();
        problems.writtenTwice();
        problems.unmatchedOutputs();
        exports.problems().forEach(text -> problems.found.add(new Problem(Kind.EXPORT, List.of(), text)));
        matches.ties()
                .forEach((script, mappings) -> problems.found.add(new Problem(
                        Kind.EXPORT,
                        List.of(script),
                        "%s fits %s equally well, so none is used for it. Name its mapping in a comment."
                                .formatted(script, Words.list(mappings)))));
        return problems.found;
    }

    private void cycle(List<String> members, List<String> round) {
        List<String> rest =
                Stream.concat(round.stream().skip(1), Stream.of(round.get(0))).toList();
        String way = round.size() == 1
                ? round.get(0) + " reads its own output"
                : round.size() > LONGEST_ROUND
                        ? Words.list(round) + " read each other in a ring"
                        : round.get(0) + " reads " + String.join(", which reads ", rest);
        String others =
                members.size() > round.size() ? " In all, " + Words.list(members) + " wait for each other." : "";
        found.add(
                new Problem(
                        Kind.CYCLE,
                        members,
                        way + "." + others
                                + " Break the cycle; if a read means the table as it was before the run, save that as a source under another name."));
    }

    private void missingInputs() {
        Map<String, String> mappings = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        unconverted.forEach(
                mapping -> mapping.outputs().forEach(output -> mappings.put(output.table(), mapping.mapping())));
        List<String> known = Stream.concat(
                        stock.given().stream(), steps.stream().flatMap(Problems::written))
                .toList();
        scriptsBy(step -> step.missing().stream()).forEach((table, readers) -> {
            String advice = mappings.containsKey(table)
                    ? "The mapping " + mappings.get(table) + " writes it, and has no script yet."
                    : hint(table, known).map(meant -> "Is " + meant + " meant?").orElse("Add it to " + sources() + ".");
            found.add(new Problem(
                    Kind.MISSING_INPUT,
                    readers,
                    "%s is read by %s, but no script writes it and the sources lack it. %s"
                            .formatted(table, Words.list(readers), advice)));
        });
    }

    private void writtenTwice() {
        scriptsBy(Problems::written).forEach((table, writers) -> {
            if (writers.size() > 1) {
                found.add(new Problem(
                        Kind.WRITTEN_TWICE,
                        writers,
                        "%s is written by %s, so what it holds depends on their order. Save the legacy table as each left it, under that script's name."
                                .formatted(table, Words.list(writers))));
            }
        });
    }

    private void unmatchedOutputs() {
        Set<String> unclaimed = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        unclaimed.addAll(stock.expected().keySet());
        Stream.concat(steps.stream().map(Step::outputs), unconverted.stream().map(Plan.Unconverted::outputs))
                .flatMap(List::stream)
                .map(Plan.Output::expected)
                .filter(Objects::nonNull)
                .forEach(unclaimed::remove);
        List<String> unchecked = steps.stream()
                .filter(step -> !step.hasExpected())
                .map(Step::node)
                .toList();
        if (!unchecked.isEmpty()) {
            found.add(new Problem(
                    Kind.NO_EXPECTED_OUTPUT,
                    unchecked,
                    "The folder %s has no legacy output for %s, so nothing can be proven there. Add a Parquet or CSV file, named after the script or its table."
                            .formatted(config.expected(), Words.list(unchecked))));
        }
        for (String table : unclaimed) {
            found.add(new Problem(
                    Kind.NO_SCRIPT,
                    List.of(),
                    "No script writes %s, which is among the legacy outputs. %s"
                            .formatted(
                                    table,
                                    hint(table, unchecked)
                                            .map(meant -> "Does it belong to " + meant + "?")
                                            .orElse("Its script may not be converted yet."))));
        }
    }

    private Optional<String> hint(String name, List<String> known) {
        return hints++ < HINTS ? Spelling.meant(name, known) : Optional.empty();
    }

    private String sources() {
        if (config.kind() == PipelineConfig.Kind.DBT) {
            return "the project, as a model, a seed or a source";
        }
        return config.sources() instanceof PipelineConfig.Folder folder
                ? "the folder " + folder.path()
                : "the source database";
    }

    private Map<String, List<String>> scriptsBy(Function<Step, Stream<String>> tables) {
        Map<String, List<String>> scripts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        steps.forEach(step -> tables.apply(step)
                .forEach(table -> scripts.computeIfAbsent(table, first -> new ArrayList<>())
                        .add(step.node())));
        return scripts;
    }

    private static Stream<String> written(Step step) {
        return step.outputs().stream().map(Plan.Output::table);
    }
}
