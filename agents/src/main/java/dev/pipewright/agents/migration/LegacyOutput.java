package dev.pipewright.agents.migration;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.diff.ReferenceTable;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** What the old system wrote for one script. Only comparisons and the gate read its values. */
final class LegacyOutput {
    private final Map<String, ReferenceTable> tables = new LinkedHashMap<>();
    private final Map<Map<String, Path>, Map<String, Difference>> compared = new HashMap<>();

    LegacyOutput(Duck duck, Assignment assignment, Schemas schemas, Path scratch) {
        assignment
                .expected()
                .forEach((table, file) -> tables.put(
                        table,
                        new ReferenceTable(duck, file, "legacy_" + tables.size(), scratch, schemas::isInputColumn)));
    }

    /** A missing column is a difference; another type that holds the same values is not. */
    boolean matches(Map<String, Path> outputs) {
        Map<String, Difference> differences = compare(outputs);
        boolean same = differences.values().stream().allMatch(LegacyOutput::isNone);
        if (same) {
            compared.put(outputs, differences);
        }
        return same;
    }

    static boolean isNone(Difference difference) {
        return difference.sameRows() && difference.unmatchedColumns().isEmpty();
    }

    Distance distance(Map<String, Path> outputs) {
        return each(outputs, ReferenceTable::distance).values().stream().reduce(Distance.NONE, Distance::plus);
    }

    /** Of the tables that differ, with their samples marked as row values. */
    Map<String, Difference> differences(Map<String, Path> outputs) {
        Map<String, Difference> differences = new LinkedHashMap<>(compare(outputs));
        differences.values().removeIf(LegacyOutput::isNone);
        differences.replaceAll((table, difference) -> Differences.marked(difference));
        return differences;
    }

    long rows(Map<String, Path> outputs) {
        return compare(outputs).values().stream()
                .mapToLong(Difference::leftRows)
                .sum();
    }

    /** What a match of these outputs leaves open. */
    List<String> caveats(Map<String, Path> outputs) {
        List<String> notes = new ArrayList<>();
        compare(outputs).forEach((table, difference) -> {
            if (difference.leftRows() == 0) {
                notes.add("The legacy output of " + table + " has no rows, so its match shows little.");
            }
            difference
                    .schemaDifferences()
                    .forEach(sentence -> notes.add("In " + table + ": " + Differences.named(sentence)));
        });
        each(outputs, ReferenceTable::undecided).forEach((table, columns) -> {
            if (!columns.isEmpty()) {
                notes.add("The CSV file of %s does not tell empty text from null, so the empty text in %s is unchecked."
                        .formatted(table, Words.list(columns)));
            }
        });
        Set<Path> checked = tables.keySet().stream().map(outputs::get).collect(Collectors.toSet());
        outputs.forEach((table, file) -> {
            if (checked.add(file)) {
                notes.add("It also writes " + table + ", which has no legacy output and was not compared.");
            }
        });
        return notes;
    }

    private Map<String, Difference> compare(Map<String, Path> outputs) {
        Map<String, Difference> known = compared.get(outputs);
        return known == null ? each(outputs, ReferenceTable::compare) : known;
    }

    private <T> Map<String, T> each(Map<String, Path> outputs, BiFunction<ReferenceTable, Path, T> question) {
        Map<String, T> answers = new LinkedHashMap<>();
        tables.forEach((table, reference) -> {
            Path output = outputs.get(table);
            if (output != null) {
                answers.put(table, question.apply(reference, output));
            }
        });
        return answers;
    }
}
