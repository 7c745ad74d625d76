package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.scripts.OpeningComment;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** A script's documentation: what it is for, its components, and which inputs each column comes from. */
final class ScriptPage {
    private ScriptPage() {}

    static String of(Script script, Assignment assignment, Map<String, List<Column>> outputs, List<String> checks) {
        String text = script.text();
        Mapping mapping = script.mapping();
        ColumnFlow flow = new ColumnFlow(text);
        Markdown page = new Markdown()
                .heading(2, "Purpose")
                .paragraph(purpose(script, assignment))
                .paragraph("Defined in " + script.path()
                        + (mapping == null ? "." : ", converted from the mapping " + mapping.name() + "."))
                .section("Inputs", script.inputs().keySet())
                .section(
                        "Parameters",
                        script.parameters().keySet().stream()
                                .filter(text::contains)
                                .sorted()
                                .toList());
        if (!text.isBlank()) {
            page.heading(2, "Components")
                    .table(
                            List.of("Component", "Type", "From line"),
                            Components.of(script.path(), text).stream()
                                    .map(component -> List.of(
                                            component.name(),
                                            component.type(),
                                            String.valueOf(component.span().line(text))))
                                    .toList());
        }
        Map<String, List<String>> origins = origins(script, flow);
        outputs.forEach((table, columns) -> page.heading(2, "Output " + table)
                .table(
                        List.of("Column", "Type", "Computed from, going by names"),
                        columns.stream()
                                .map(column -> List.of(
                                        column.name(),
                                        column.type(),
                                        String.join(
                                                ", ",
                                                origins.getOrDefault(
                                                        column.name().toLowerCase(Locale.ROOT), List.of()))))
                                .toList()));
        List<String> compared = assignment.expected().keySet().stream()
                .map(table -> "The rows of " + table + " equal the legacy output's")
                .toList();
        return page.section(
                        "Checks",
                        Stream.concat(compared.stream(), checks.stream()).toList())
                .toString();
    }

    private static String purpose(Script script, Assignment assignment) {
        String written = OpeningComment.of(script.text());
        return written.isEmpty()
                ? "Builds " + assignment.node()
                        + (script.inputs().isEmpty()
                                ? ""
                                : " from " + Words.list(script.inputs().keySet())) + "."
                : Words.shorten(written, 1_000);
    }

    private static Map<String, List<String>> origins(Script script, ColumnFlow flow) {
        Map<String, List<String>> origins = new HashMap<>();
        script.inputs()
                .forEach((table, columns) -> columns.forEach(column -> flow.reach(List.of(column.name()))
                        .forEach(name -> origins.computeIfAbsent(name, key -> new ArrayList<>())
                                .add(table + "." + column.name()))));
        return origins;
    }
}
