package dev.pipewright.orchestrator.legacy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A row of a flat file. As in Oracle, an empty value is null. */
record Row(Map<String, String> cells) {
    Row() {
        this(Map.of());
    }

    /** No value of the example holds a comma or a quote. */
    static List<Row> read(Path file) throws IOException {
        List<String> lines = Files.readAllLines(file);
        String[] header = lines.get(0).split(",", -1);
        return lines.stream()
                .skip(1)
                .map(line -> {
                    String[] values = line.replace("\"", "").split(",", -1);
                    Row row = new Row();
                    for (int index = 0; index < header.length; index++) {
                        row = row.with(header[index], values[index]);
                    }
                    return row;
                })
                .toList();
    }

    static String csv(List<Row> rows) {
        return rows.stream()
                .map(row -> String.join(",", row.cells.values()) + "\n")
                .collect(Collectors.joining(
                        "", String.join(",", rows.get(0).cells.keySet()) + "\n", ""));
    }

    String text(String column) {
        return requireNonNull(cells.get(column), column);
    }

    boolean isNull(String column) {
        return text(column).isEmpty();
    }

    BigDecimal number(String column) {
        return new BigDecimal(text(column));
    }

    /** A comparison with null is not true. */
    boolean exceeds(String column, int limit) {
        return !isNull(column) && number(column).compareTo(BigDecimal.valueOf(limit)) > 0;
    }

    Row with(String column, @Nullable Object value) {
        Map<String, String> more = new LinkedHashMap<>(cells);
        more.put(column, Objects.toString(value, ""));
        return new Row(more);
    }

    Row only(String... columns) {
        Row row = new Row();
        for (String column : columns) {
            row = row.with(column, text(column));
        }
        return row;
    }
}
