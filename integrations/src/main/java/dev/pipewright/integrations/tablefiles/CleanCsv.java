package dev.pipewright.integrations.tablefiles;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.tablefiles.CsvRecords.Dialect;
import dev.pipewright.integrations.tablefiles.CsvRecords.Quoting;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A CSV file's table as standard UTF-8 with commas: the file itself if it is that already, otherwise a copy.
 *
 * @param commaSeparated how the original was saved, which tells what a comma in a number is likely to mean
 * @param emptyRows how many rows without any value were left out
 * @param firstLine the line of the original on which the table starts
 */
public record CleanCsv(
        Path original, Path path, boolean compressed, boolean commaSeparated, long emptyRows, long firstLine) {
    private static final Dialect STANDARD = new Dialect(',', Quoting.DOUBLED, false);

    public static CleanCsv of(Path file, Path scratch, CsvOptions options) {
        return of(file, scratch, options, false);
    }

    /** @param blankIsNull whether, in a table of one column, a blank line between values is a null, as for DuckDB */
    static CleanCsv of(Path file, Path scratch, CsvOptions options, boolean blankIsNull) {
        try {
            TextFile text = TextFile.open(file, options.encoding());
            BadInputException failure = null;
            for (Quoting quoting : Quoting.values()) {
                try {
                    CsvLayout layout = CsvLayout.detect(text, quoting, options);
                    // Only tab-separated files commonly go without quoting; elsewhere a stray quote is damage.
                    if (quoting != Quoting.NONE || layout.dialect().delimiter() == '\t') {
                        return isClean(text, layout)
                                ? new CleanCsv(file, file, text.compressed(), true, 0, 1)
                                : copy(text, layout, scratch, blankIsNull && layout.width() == 1);
                    }
                } catch (BadInputException e) {
                    failure = requireNonNullElse(failure, e);
                }
            }
            throw requireNonNull(failure);
        } catch (IOException e) {
            throw new BadInputException("Cannot read %s: %s.".formatted(file, e), e);
        }
    }

    /** SQL that reads every cell as text, or as null where it is empty. */
    public String asText(boolean header) {
        return call("read_csv", "all_varchar = true, hive_partitioning = false, header = " + header);
    }

    /** As {@link #asText} with a header, but two quotes are empty text. A copy has lost that difference. */
    public String withEmptyText() {
        return call(
                "read_csv", "all_varchar = true, hive_partitioning = false, header = true, allow_quoted_nulls = false");
    }

    /** False where a plain heading shows that quotes were written only where they were needed. */
    public boolean mayQuoteAllText() {
        try (InputStream in = Files.newInputStream(path)) {
            return compressed || new String(in.readNBytes(4), UTF_8).contains("\"");
        } catch (IOException e) {
            throw new BadInputException("Cannot read %s: %s.".formatted(original, e), e);
        }
    }

    /** Leaves DuckDB nothing to guess about the dialect: it would drop a row that starts with # as a comment. */
    String call(String function, String options) {
        return "%s(%s, delim = ',', quote = '\"', escape = '\"', comment = '', skip = 0, compression = '%s', %s)"
                .formatted(function, TableFiles.pathLiteral(path), compressed ? "gzip" : "none", options);
    }

    private static boolean isClean(TextFile text, CsvLayout layout) throws IOException {
        if (!text.charset().equals(UTF_8) || !layout.dialect().equals(STANDARD) || layout.firstLine() != 1) {
            return false;
        }
        try (CsvRecords records = new CsvRecords(text, STANDARD)) {
            while (records.next()) {
                if (records.width() != layout.width() || records.isBlank() || !records.isRegular()) {
                    return false;
                }
            }
            return true;
        }
    }

    private static CleanCsv copy(TextFile text, CsvLayout layout, Path scratch, boolean keepBlanks) throws IOException {
        Path copy = Folders.createInside(scratch, "csv").resolve("clean.csv");
        long emptyRows = 0;
        long blankLines = 0;
        try (CsvRecords records = new CsvRecords(text, layout.dialect());
                Writer out = Files.newBufferedWriter(copy)) {
            while (records.next()) {
                if (records.line() < layout.firstLine() || isComment(records, layout)) {
                    continue;
                }
                if (records.isBlank()) {
                    emptyRows += records.width() >= layout.width() ? 1 : 0;
                    blankLines++;
                    continue;
                }
                for (; keepBlanks && blankLines > 0; blankLines--) {
                    out.write('\n');
                }
                write(out, cells(records, layout.width()));
            }
        }
        return new CleanCsv(
                text.path(), copy, false, layout.dialect().delimiter() == ',', emptyRows, layout.firstLine());
    }

    private static boolean isComment(CsvRecords records, CsvLayout layout) {
        return records.width() == 1
                && layout.width() > 1
                && records.cells().get(0).startsWith("#");
    }

    private static List<String> cells(CsvRecords records, int width) {
        List<String> cells = records.cells();
        if (cells.size() < width || (cells.size() > width && new HeadRow(records.line(), cells).extent() > width)) {
            throw records.malformed(
                    "has %s %s where the header has %s; correct the file or, for diff, give --delimiter or --header-line"
                            .formatted(cells.size(), cells.size() == 1 ? "field" : "fields", width));
        }
        return cells.subList(0, width);
    }

    private static void write(Writer out, List<String> cells) throws IOException {
        StringBuilder row = new StringBuilder();
        for (String cell : cells) {
            row.append(row.isEmpty() ? "\"" : ",\"")
                    .append(cell.replace("\"", "\"\""))
                    .append('"');
        }
        out.append(row.append('\n'));
    }
}
