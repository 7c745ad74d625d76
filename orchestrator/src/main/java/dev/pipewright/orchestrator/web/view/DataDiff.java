package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.proof.ComparedTable;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.integrations.text.Words;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One of the gate's comparisons of output tables, with those that differ first. */
public record DataDiff(String title, String summary, boolean agrees, List<Table> tables) {
    public record Table(
            String name,
            boolean agrees,
            String referenceRows,
            String patchedRows,
            String onlyInReference,
            String onlyInPatched,
            List<String> columns,
            List<String> samples) {}

    static List<DataDiff> of(Proof proof) {
        return proof.compared().stream()
                .collect(Collectors.groupingBy(ComparedTable::condition, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(group -> of(group.getKey(), group.getValue()))
                .toList();
    }

    private static DataDiff of(Proof.Condition condition, List<ComparedTable> compared) {
        long differing = compared.stream().filter(table -> !table.sameRows()).count();
        String tables = Words.count(compared.size(), "table");
        return new DataDiff(
                condition == Proof.Condition.SAME_ANSWERS ? "On the reference run's rows" : "On all of today's rows",
                differing == 0
                        ? "all %s of %s agree"
                                .formatted(
                                        Words.count(
                                                compared.stream()
                                                        .mapToLong(ComparedTable::referenceRows)
                                                        .sum(),
                                                "row"),
                                        tables)
                        : "rows differ in %d of %s".formatted(differing, tables),
                differing == 0,
                compared.stream()
                        .sorted(Comparator.comparing(ComparedTable::sameRows))
                        .map(DataDiff::table)
                        .toList());
    }

    private static Table table(ComparedTable table) {
        Stream<String> columns = table.differingColumns().entrySet().stream()
                .map(column -> column.getKey() + " (" + Formats.number(column.getValue()) + ")");
        return new Table(
                table.table(),
                table.sameRows(),
                Formats.number(table.referenceRows()),
                Formats.number(table.patchedRows()),
                Formats.number(table.onlyInReference()),
                Formats.number(table.onlyInPatched()),
                Stream.concat(columns, table.schemaDifferences().stream()).toList(),
                table.samples().stream()
                        .map(sample -> sample.replaceAll("^‹|›$", "")
                                .replaceFirst("^only left:", "reference:")
                                .replaceFirst("^only right:", "with fix: "))
                        .toList());
    }
}
