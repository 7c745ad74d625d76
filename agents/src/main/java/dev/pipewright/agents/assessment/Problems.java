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

    Problems(PipelineConfig config, Stock stock, List<Step> steps, List<Plan.Unconverted> unconverted) {
        this.config = config;
        this.stock = stock;
        this.steps = steps;
        this.unconverted = unconverted;
    }

    List<Problem> of(List<Wiring> scripts, Order order, Exports exports, Matches matches) {
        order.cycles().forEach(cycle -> cycle(cycle, order.round(cycle)));
        missingInputs();
        scripts.stream().filter(script -> !script.unresolved().isEmpty()).forEach(this::unknownTable);
        writtenTwice();
        unmatchedOutputs();
        exports.problems().forEach(text -> found.add(new Problem(Kind.EXPORT, List.of(), text)));
        matches.ties().forEach(this::tie);
        return found;
    }

    private void unknownTable(Wiring script) {
        found.add(new Problem(
                Kind.UNKNOWN_TABLE,
                List.of(script.name()),
                "%s names a table only as it runs, in %s, so its place in the order may be wrong. If a parameter holds the name, set it in %s."
                        .formatted(
                                script.name(),
                                Words.shorten(Words.oneLine(script.unresolved().get(0)), 120),
                                PipelineConfig.FILE)));
    }

    private void tie(String script, List<String> mappings) {
        found.add(new Problem(
                Kind.EXPORT,
                List.of(script),
                "%s fits %s equally well, so none is used for it. Name its mapping in a comment."
                        .formatted(script, Words.list(mappings))));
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
                    : hint(table, known)
                            .filter(meant -> !meant.equalsIgnoreCase(table))
                            .map(meant -> "Is " + meant + " meant?")
                            .orElse("Add it to " + sources() + ".");
            found.add(new Problem(
                    Kind.MISSING_INPUT,
                    readers,
                    "%s is read by %s, but no earlier script writes it and the sources lack it. %s"
                            .formatted(table, Words.list(readers), advice)));
        });
    }

    private void writtenTwice() {
        scriptsBy(Problems::written).forEach((table, writers) -> {
            if (writers.size() > 1) {
                found.add(new Problem(
                        Kind.WRITTEN_TWICE,
                        writers,
                        "%s is written by %s, so what it holds depends on their order. To check each by itself, save the legacy table as each left it, under that script's name."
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
        steps.stream().flatMap(Problems::written).forEach(unclaimed::remove);
        List<String> unchecked = steps.stream()
                .filter(step -> !step.hasExpected())
                .map(Step::node)
                .toList();
        if (!unchecked.isEmpty()) {
            found.add(new Problem(
                    Kind.NO_EXPECTED_OUTPUT,
                    unchecked,
                    "The folder %s has no legacy output for %s, so only the legacy output of a reader can tell whether that is right. Add a Parquet or CSV file, named after the script or its table."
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
