package dev.pipewright.agents.inspection;

import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Confined;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sqlkind.Statements;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a stranger's SELECT on read-only copies, with no file or network, within limits of time, memory and rows. */
public record ScratchQuery(
        Path scratch, Run today, @Nullable Run lastGood, Disclosure disclosure) {
    static final int MAX_ROWS = 50;
    private static final int MAX_CELL = 200;
    private static final Duration TIME_LIMIT = Duration.ofSeconds(30);

    public String run(String sql) {
        String select = Statements.render(sql);
        try (Duck duck = Duck.inMemory(scratch)) {
            Map<String, String> relations = relations(duck);
            duck.execute("set memory_limit = '1GB'; set max_temp_directory_size = '2GB'");
            new Confined(duck, relations, TIME_LIMIT)
                    .execute("create temp table answer as select * from (\n" + select + "\n)");
            long rows = duck.number("select count(*) from answer");
            return new Markdown()
                    .table(
                            duck.columns("answer").stream()
                                    .map(column -> heading(column, sql))
                                    .toList(),
                            duck
                                    .rows("select left(columns(*)::varchar, %d) from answer limit %d"
                                            .formatted(MAX_CELL, MAX_ROWS))
                                    .stream()
                                    .map(row -> row.stream().map(this::cell).toList())
                                    .toList())
                    .paragraph(Words.count(rows, "row")
                            + (rows > MAX_ROWS ? ", of which " + MAX_ROWS + " are shown." : "."))
                    .paragraph(
                            disclosure == Disclosure.SHOWN
                                    ? ""
                                    : "This project masks values, so each is shown as its shape: 9 for a digit, A or a for a letter. To count something, filter for it and read the number of rows.")
                    .toString();
        } catch (QueryException e) {
            throw new BadInputException(
                    RowValues.markAllBut(String.valueOf(e.getMessage()), word -> isAName(word, sql)), e);
        }
    }

    private Map<String, String> relations(Duck duck) {
        Map<String, String> relations = today.relations(duck);
        today.inputs()
                .tables()
                .keySet()
                .forEach(table -> relations.putIfAbsent(table, duck.relation(today.inputs(), table)));
        if (lastGood != null) {
            lastGood.relations(duck).forEach((node, relation) -> relations.putIfAbsent(node + "__last_good", relation));
        }
        return relations;
    }

    /** A pivot makes headings of values. */
    private String heading(Column column, String sql) {
        return isAName(column.name(), sql) ? column.name() : cell(column.name());
    }

    private boolean isAName(String word, String sql) {
        return Schemas.mentions(sql, word)
                || today.graph().node(word).isPresent()
                || Stream.of(today.inputs(), today.outputs())
                        .flatMap(tables -> tables.tables().values().stream())
                        .flatMap(List::stream)
                        .anyMatch(known -> known.name().equalsIgnoreCase(word));
    }

    private String cell(@Nullable String value) {
        if (value == null) {
            return "NULL";
        }
        return disclosure == Disclosure.SHOWN
                ? value
                : value.replaceAll("\\p{N}", "9")
                        .replaceAll("[\\p{L}\\p{M}&&[^\\p{Lu}]]", "a")
                        .replaceAll("\\p{Lu}", "A")
                        .replaceAll("[^\\p{ASCII}\\p{Sc}]", "?");
    }
}
