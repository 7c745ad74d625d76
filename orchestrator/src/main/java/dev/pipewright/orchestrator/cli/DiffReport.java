package dev.pipewright.orchestrator.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.diff.SavedTables.Comparison;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The result of {@code diff}, for people and for programs. */
final class DiffReport {
    private DiffReport() {}

    /** Written field by field, since starting Jackson's mapper takes a tenth of a large comparison's time. */
    static String json(Comparison comparison) {
        Difference difference = comparison.difference();
        StringWriter document = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(document)) {
            // Escaped, the document is right whatever encoding the terminal has.
            json.setHighestNonEscapedChar(Byte.MAX_VALUE);
            json.writeStartObject();
            json.writeBooleanField("same", comparison.same());
            json.writeNumberField("only_left", difference.onlyLeft());
            json.writeNumberField("only_right", difference.onlyRight());
            json.writeNumberField("left_rows", difference.leftRows());
            json.writeNumberField("right_rows", difference.rightRows());
            writeTexts(json, "schema_differences", difference.schemaDifferences());
            json.writeObjectFieldStart("differing_columns");
            for (Map.Entry<String, Long> column : difference.differingColumns().entrySet()) {
                json.writeNumberField(column.getKey(), column.getValue());
            }
            json.writeEndObject();
            writeTexts(json, "samples", difference.samples());
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return document.toString();
    }

    private static void writeTexts(JsonGenerator json, String field, List<String> texts) throws IOException {
        json.writeFieldName(field);
        json.writeArray(texts.toArray(String[]::new), 0, texts.size());
    }

    static String text(Comparison comparison) {
        Difference difference = comparison.difference();
        List<String> lines = new ArrayList<>(List.of(verdict(comparison)));
        lines.addAll(difference.schemaDifferences());
        if (!difference.differingColumns().isEmpty()) {
            lines.add(difference.differingColumns().entrySet().stream()
                    .map(column -> column.getKey() + " (" + rows(column.getValue()) + ")")
                    .collect(joining(", ", "Columns that differ: ", ".")));
        }
        difference.samples().forEach(sample -> lines.add("  " + sample));
        return lines.stream().map(line -> line.replaceAll("\\p{Cc}", "?")).collect(joining("\n"));
    }

    private static String verdict(Comparison comparison) {
        Difference difference = comparison.difference();
        if (comparison.same()) {
            return "The tables are the same: %s.".formatted(rows(difference.leftRows()));
        }
        if (difference.sameRows()) {
            return "The tables differ in their columns; those they share agree in %s."
                    .formatted(rows(difference.leftRows()));
        }
        return String.format(
                Locale.ROOT,
                "The tables differ: %,d of %s only on the left, %,d of %s only on the right.",
                difference.onlyLeft(),
                rows(difference.leftRows()),
                difference.onlyRight(),
                rows(difference.rightRows()));
    }

    private static String rows(long count) {
        return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? "row" : "rows");
    }
}
