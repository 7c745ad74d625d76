package dev.pipewright.orchestrator.cli;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.diff.DiffOptions;
import dev.pipewright.integrations.diff.SavedTables;
import dev.pipewright.integrations.diff.SavedTables.Comparison;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.tablefiles.CsvOptions;
import dev.pipewright.integrations.tablefiles.CsvOptions.DateOrder;
import dev.pipewright.integrations.tablefiles.CsvOptions.DecimalMark;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Exits with 0 when two tables are the same and with 1 when they differ. */
@Command(
        name = "diff",
        sortOptions = false,
        description = "Compare two Parquet or CSV files, or tables, in any row order.",
        footer = "%nExits with 0 if they are the same, and with 1 if they differ.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields
public final class DiffCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            index = "0",
            paramLabel = "A",
            description = "A file, a folder of Parquet files, FILE.duckdb:TABLE, or postgresql://HOST/DB#SCHEMA.TABLE.")
    private String left;

    @Parameters(index = "1", paramLabel = "B", description = "The table to compare it with.")
    private String right;

    @Option(
            names = "--key",
            paramLabel = "COL",
            split = ",",
            description = "Pair differing rows by these columns, to show what changed.")
    private List<String> key = new ArrayList<>();

    @Option(names = "--tolerance", paramLabel = "COL=N", description = "Numbers in COL are equal when at most N apart.")
    private List<String> tolerances = new ArrayList<>();

    @Option(names = "--ignore", paramLabel = "COL", split = ",", description = "Leave these columns out.")
    private List<String> ignored = new ArrayList<>();

    @Option(names = "--json", description = "Print the result as one JSON document.")
    private boolean json;

    @Option(names = "--encoding", paramLabel = "NAME", description = "The code page of a CSV file that is not Unicode.")
    private @Nullable String encoding;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            description = "What separates CSV fields: one character, or tab.")
    private @Nullable String delimiter;

    @Option(names = "--header-line", paramLabel = "N", description = "The line of the CSV header; 0 if there is none.")
    private @Nullable Integer headerLine;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            description = "The decimal mark, where 1,234 leaves it open.")
    private @Nullable String decimalMark;

    @Option(names = "--date-order", paramLabel = "dmy|mdy", description = "How to read a date such as 01/02/2024.")
    private @Nullable String dateOrder;

    @Override
    public Integer call() {

        Path scratch = Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")), "pipewright-diff");
        // What spills can be as large as the tables, so Ctrl-C must not leave it behind.
        Thread cleanUp = new Thread(() -> Folders.delete(scratch));
        Runtime.getRuntime().addShutdownHook(cleanUp);
        try {
            Comparison comparison = SavedTables.compare(left, right, diffOptions(), csvOptions(), scratch);
            PrintWriter out = spec.commandLine().getOut();
            out.println(json ? DiffReport.json(comparison) : DiffReport.text(comparison));
            out.flush();
            comparison.notes().forEach(spec.commandLine().getErr()::println);
            return comparison.same() ? 0 : 1;
        } finally {
            Folders.delete(scratch);
            Runtime.getRuntime().removeShutdownHook(cleanUp);
        }
    }

    private DiffOptions diffOptions() {
        DiffOptions options = DiffOptions.EXACT.withKey(stripped(key)).ignoring(stripped(ignored));
        for (String tolerance : tolerances) {
            int sign = tolerance.lastIndexOf('=');
            String amount = tolerance.substring(sign + 1).strip();
            if (sign < 1 || !amount.matches("-?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")) {
                throw new BadInputException(
                        "--tolerance takes a column and a number, as in amount=0.01, not " + tolerance + ".");
            }
            options = options.withTolerance(tolerance.substring(0, sign).strip(), Double.parseDouble(amount));
        }
        return options;
    }

    private CsvOptions csvOptions() {
        if (headerLine != null && headerLine < 0) {
            throw new BadInputException(
                    "--header-line takes a line number, or 0 for no header, not " + headerLine + ".");
        }
        return new CsvOptions(
                encoding == null ? null : charset(encoding),
                delimiter == null ? null : character(delimiter),
                headerLine,
                decimalMark == null ? null : choice("--decimal", decimalMark, DecimalMark.values()),
                dateOrder == null ? null : choice("--date-order", dateOrder, DateOrder.values()));
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(
                    "There is no encoding " + name + "; windows-1252 and shift_jis are examples.", e);
        }
    }

    private static Character character(String name) {
        if (name.equalsIgnoreCase("tab") || name.equals("\\t")) {
            return '\t';
        }
        if (!name.matches("[^\" \r\n]") || name.length() != 1) {
            throw new BadInputException(
                    "--delimiter takes tab or one character other than a quote or space, not '" + name + "'.");
        }
        return name.charAt(0);
    }

    private static <E extends Enum<E>> E choice(String option, String given, E[] choices) {
        String names = Stream.of(choices)
                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                .collect(joining(" or "));
        return Stream.of(choices)
                .filter(choice -> choice.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> new BadInputException("%s takes %s, not %s.".formatted(option, names, given)));
    }

    private static List<String> stripped(List<String> names) {
        return names.stream().map(String::strip).toList();
    }
}
