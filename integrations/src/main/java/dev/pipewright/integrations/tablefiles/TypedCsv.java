package dev.pipewright.integrations.tablefiles;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A CSV file with the types that DuckDB finds in the whole of it, except that it never guesses the order of a date. */
final class TypedCsv {
    private static final String EITHER_ORDER = "^\\s*(0?[1-9]|1[0-2])[-/. ](0?[1-9]|1[0-2])[-/. ]\\d";

    private TypedCsv() {}

    static String relation(Duck duck, Path file, Path scratch, Consumer<String> undecidedDates) {
        CleanCsv csv = CleanCsv.of(file, scratch, CsvOptions.DETECT, true);
        try {
            return typed(duck, csv.commaSeparated() ? csv : withDecimalPoints(duck, csv), undecidedDates);
        } catch (QueryException e) {
            throw TableFiles.unreadable(file, e);
        }
    }

    static String asText(Duck duck, Path file, Path scratch) {
        CleanCsv csv = CleanCsv.of(file, scratch, CsvOptions.DETECT, true);
        return csv.asText(duck.texts("select HasHeader from " + csv.call("sniff_csv", "sample_size = -1"))
                .contains("true"));
    }

    /** The result names every type, so that no later query pays for sniffing again. */
    private static String typed(Duck duck, CleanCsv csv, Consumer<String> undecidedDates) {
        List<List<@Nullable String>> sniffed = duck.rows("""
                select c.name, c.type, HasHeader, DateFormat, TimestampFormat
                from (select unnest(Columns) as c, * from %s)""".formatted(csv.call("sniff_csv", "sample_size = -1")));
        List<@Nullable String> file = sniffed.get(0);
        boolean header = Boolean.parseBoolean(file.get(2));
        String formats = format("dateformat", file.get(3)) + format("timestampformat", file.get(4));
        boolean yearFirst =
                Stream.of(file.get(3), file.get(4)).allMatch(format -> format == null || format.startsWith("%Y"));
        List<String> columns = new ArrayList<>();
        for (List<@Nullable String> column : sniffed) {
            String name = requireNonNull(column.get(0));
            String type = requireNonNull(column.get(1));
            boolean doubtful = !yearFirst && (type.equals("DATE") || type.startsWith("TIMESTAMP"));
            boolean undecided = doubtful && readsBothWays(duck, csv.asText(header), name);
            if (undecided) {
                undecidedDates.accept(name);
            }
            boolean asText = undecided
                    || (type.equals("DATE") && mixesFormats(duck, csv.asText(header), name, file.get(3)))
                    || (type.equals("TIMESTAMP") && mixesFormats(duck, csv.asText(header), name, file.get(4)));
            columns.add(Sql.literal(name) + ": " + Sql.literal(asText ? "VARCHAR" : type));
        }
        return csv.call(
                "read_csv",
                "auto_detect = false, hive_partitioning = false, header = %s, columns = {%s}%s"
                        .formatted(header, String.join(", ", columns), formats));
    }

    private static String format(String option, @Nullable String format) {
        return format == null || format.isEmpty() ? "" : ", " + option + " = " + Sql.literal(format);
    }

    private static boolean readsBothWays(Duck duck, String text, String column) {
        return duck.texts("select 1 from %s where not regexp_matches(%s, '%s') limit 1"
                        .formatted(text, Sql.identifier(column), EITHER_ORDER))
                .isEmpty();
    }

    /** The sniffer accepts ISO dates beside those of another format, and the reader then refuses them. */
    private static boolean mixesFormats(Duck duck, String text, String column, @Nullable String format) {
        if (format == null || format.isEmpty() || format.startsWith("%Y-%m-%d")) {
            return false;
        }
        return !duck.texts("select 1 from %1$s where %2$s is not null and try_strptime(%2$s, %3$s) is null limit 1"
                        .formatted(text, Sql.identifier(column), Sql.literal(format)))
                .isEmpty();
    }

    private static CleanCsv withDecimalPoints(Duck duck, CleanCsv csv) {
        NotationSurvey survey = new NotationSurvey(duck, csv, csv.asText(true), CsvOptions.DETECT);
        String converted = survey.columns().stream()
                .filter(column -> survey.kind(column) == Notation.Kind.NUMBER
                        && survey.notation(column) == Notation.DECIMAL_COMMA)
                .map(column ->
                        Notation.DECIMAL_COMMA.standardize(Sql.identifier(column)) + " as " + Sql.identifier(column))
                .collect(joining(", "));
        if (converted.isEmpty()) {
            return csv;
        }
        Path copy = csv.path().resolveSibling("decimal-points.csv");
        duck.execute("copy (select * replace (%s) from %s) to %s (header)"
                .formatted(converted, csv.asText(true), Sql.literal(copy.toString())));
        return new CleanCsv(csv.original(), copy, false, true, csv.emptyRows(), csv.firstLine());
    }
}
