package dev.pipewright.integrations.diff;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.tablefiles.CsvOptions;
import dev.pipewright.integrations.tablefiles.UnknownEncodingException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Compares tables that a user names: Parquet and CSV files, and tables in DuckDB and PostgreSQL. */
public final class SavedTables {
    private final Duck duck;
    private final Path scratch;
    private final CsvOptions csv;

    /** The notes say what was not looked at. */
    public record Comparison(Difference difference, List<String> notes) {
        public Comparison {
            notes = List.copyOf(notes);
        }

        /** A missing column is a difference; a type that holds the same values is not. */
        public boolean same() {
            return difference.sameRows() && difference.unmatchedColumns().isEmpty();
        }
    }

    SavedTables(Duck duck, Path scratch, CsvOptions csv) {
        this.duck = duck;
        this.scratch = scratch;
        this.csv = csv;
    }

    public static Comparison compare(String left, String right, DiffOptions options, CsvOptions csv, Path scratch) {
        try (Duck duck = Duck.inMemory(scratch)) {
            return new SavedTables(duck, scratch, csv).compare(left, right, options);
        } catch (QueryException e) {
            // Damage in the middle of a file shows only when it is read.
            if (String.valueOf(e.getMessage())
                    .matches("(?s)(Invalid Input Error|Invalid Error|IO Error: .*read|Conversion Error).*")) {
                throw new BadInputException(
                        "Cannot read the tables: "
                                + String.valueOf(e.getMessage())
                                        .lines()
                                        .findFirst()
                                        .orElse(""),
                        e);
            }
            throw e;
        }
    }

    private Comparison compare(String leftName, String rightName, DiffOptions options) {
        Operand left;
        Operand right;
        try {
            left = Operand.open(duck, leftName, "left_side", scratch, csv);
        } catch (UnknownEncodingException e) {
            right = Operand.open(duck, rightName, "right_side", scratch, csv);
            return compare(openLike(right, e, leftName, "left_side"), right, options);
        }
        try {
            right = Operand.open(duck, rightName, "right_side", scratch, csv);
        } catch (UnknownEncodingException e) {
            right = openLike(left, e, rightName, "right_side");
        }
        return compare(left, right, options);
    }

    private Comparison compare(Operand left, Operand right, DiffOptions options) {
        List<String> notes = new ArrayList<>();
        for (Operand side : List.of(left, right)) {
            if (side instanceof Operand.Csv text && text.file().firstLine() > 1) {
                notes.add("The table in %s starts on line %s; what is above it was not compared."
                        .formatted(text.file().original(), text.file().firstLine()));
            }
        }
        boolean typed = !(left instanceof Operand.Csv || right instanceof Operand.Csv);
        Optional<Difference> quick = left instanceof Operand.Parquet one && right instanceof Operand.Parquet other
                ? LargeParquetDiff.compare(duck, one.file(), other.file(), options)
                : Optional.empty();
        Difference difference = quick.orElseGet(() -> TableDiff.compare(
                duck,
                CsvReading.relation(duck, left, right, options),
                CsvReading.relation(duck, right, left, options),
                typed ? options : options.ignoringTypes()));
        if (!difference.sameRows()
                && difference.differingColumns().isEmpty()
                && options.key().isEmpty()) {
            notes.add("Give --key to see which columns differ.");
        }
        return new Comparison(difference, notes);
    }

    /** Reads a file in the code page in which it uses only letters that the other table has. */
    Operand openLike(Operand other, UnknownEncodingException doubt, String name, String alias) {
        String headings =
                duck.columns(other.relation()).stream().map(Column::name).collect(joining());
        List<String> letters = duck.texts(
                "select distinct unnest(regexp_extract_all(concat(*columns(*)), '[^\\x00-\\x7F]')) from (select columns(*)::varchar from %s)"
                        .formatted(other.relation()));
        Charset codePage =
                doubt.codePageWithin(headings + String.join("", letters)).orElseThrow(() -> doubt);
        return Operand.open(duck, name, alias, scratch, csv.withEncoding(codePage));
    }
}
