package dev.pipewright.integrations.diff;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.tablefiles.CsvOptions;
import dev.pipewright.integrations.tablefiles.Notation;
import dev.pipewright.integrations.tablefiles.NotationSurvey;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A CSV file with its nulls read as its writer meant them, where the file shows that.
 *
 * @param distinct whether empty text and null are then different things
 */
record CsvNulls(Operand.Csv table, boolean distinct) {
    private static final String MARKERS = "('NULL', '\\N', '(null)')";
    private static final String NUMBER_OR_DATE = "-?\\d*[.,]?\\d+|\\d{4}-\\d\\d-\\d\\d.*";

    static CsvNulls read(Duck duck, Operand.Csv csv) {
        Optional<String> marker = marker(duck, csv);
        if (marker.isPresent()) {
            duck.execute("create or replace table %1$s as select nullif(columns(*), %2$s) from %1$s"
                    .formatted(csv.relation(), Sql.literal(marker.get())));
            return new CsvNulls(
                    new Operand.Csv(
                            csv.relation(),
                            csv.file(),
                            new NotationSurvey(duck, csv.file(), csv.relation(), CsvOptions.DETECT)),
                    false);
        }
        boolean distinct = quotesEmptyText(duck, csv);
        if (distinct) {
            duck.execute("create or replace table %s as from %s"
                    .formatted(csv.relation(), csv.file().withEmptyText()));
        }
        return new CsvNulls(csv, distinct);
    }

    /** A word stands for null where it comes among numbers or dates, and no such column has an empty cell. */
    private static Optional<String> marker(Duck duck, Operand.Csv csv) {
        return duck
                .texts("""
                select max(marker) from (
                    select max(cell) filter (cell in %2$s) as marker, count(*) > count(cell) as has_gaps
                    from (select unnest(range(%4$d)) as nth, unnest([*columns(*)]) as cell from %1$s) group by nth
                    having bool_and(regexp_full_match(cell, '%3$s')) filter (cell not in %2$s))
                having not bool_or(has_gaps)""".formatted(
                                csv.relation(),
                                MARKERS,
                                NUMBER_OR_DATE,
                                csv.survey().columns().size()))
                .stream()
                .findFirst();
    }

    /** Spark, PostgreSQL and DuckDB write nothing for null and two quotes for empty text. Others quote both, or neither. */
    private static boolean quotesEmptyText(Duck duck, Operand.Csv csv) {
        List<String> columns = csv.survey().columns();
        if (!csv.file().path().equals(csv.file().original()) || columns.size() < 2) {
            return false;
        }
        String cells = "(select unnest([%s]) as is_text, unnest([*columns(*)]) as cell from %s)"
                .formatted(
                        columns.stream()
                                .map(column -> String.valueOf(csv.survey().kind(column) == Notation.Kind.TEXT))
                                .collect(Collectors.joining(", ")),
                        csv.file().withEmptyText());
        return duck.number(
                        "select (bool_and(is_text) filter (cell = '') and (bool_or(cell is null) or %s))::int from %s"
                                .formatted(!csv.file().mayQuoteAllText(), cells))
                == 1;
    }
}
