package dev.pipewright.integrations.spark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.data.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A temporary view in a script's session. The types of its columns are spelled as Spark spells them. */
record View(String name, List<Column> columns) {
    static View of(String name, JsonNode pairs) {
        List<Column> columns = new ArrayList<>();
        pairs.forEach(pair ->
                columns.add(new Column(pair.path(0).asText(), pair.path(1).asText())));
        return new View(name, columns);
    }

    List<String> names() {
        return columns.stream().map(Column::name).toList();
    }

    Optional<Column> column(String wanted) {
        return columns.stream()
                .filter(column -> column.name().equalsIgnoreCase(wanted))
                .findFirst();
    }

    /** A value for each of its columns, under the column's name. */
    String selectList(Function<Column, String> value) {
        return columns.stream()
                .map(column -> value.apply(column) + " AS " + SqlText.quoted(column.name()))
                .collect(Collectors.joining(", "));
    }

    String all() {
        return "SELECT * FROM " + SqlText.quoted(name);
    }

    /** What can follow {@code FROM} and gives its columns these names, by position. */
    String renamed(List<String> names) {
        if (names.size() != columns.size()) {
            throw new ScriptFault(
                    "[INSERT_COLUMN_ARITY_MISMATCH] The numbers of columns differ. Table columns: %s. Data columns: %s."
                            .formatted(String.join(", ", names), String.join(", ", names())));
        }
        return "%s AS renamed(%s)"
                .formatted(
                        SqlText.quoted(name),
                        names.stream().map(SqlText::quoted).collect(Collectors.joining(", ")));
    }
}
