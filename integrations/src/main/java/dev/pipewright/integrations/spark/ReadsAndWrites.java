package dev.pipewright.integrations.spark;

import static dev.pipewright.integrations.spark.SqlText.literal;
import static dev.pipewright.integrations.spark.SqlText.quoted;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads and writes of DataFrames. Whatever format and place a script names, it gets a table by name. */
final class ReadsAndWrites {
    private static final Set<String> NOT_FOR_THE_PARSER =
            Set.of("path", "format", "schema", "basepath", "pathglobfilter");

    private final Job job;
    private final ScratchTables tables;
    private final boolean local;

    ReadsAndWrites(Job job, ScratchTables tables, boolean local) {
        this.job = job;
        this.tables = tables;
        this.local = local;
    }

    /** The query that gives the rows. */
    String read(Chain chain) {
        if (chain.query().isPresent()) {
            tables.note("A query meant for another database ran on Spark, whose dialect may differ.");
            return tables.redirected(chain.query().get());
        }
        return named(chain).stream()
                .map(name -> "SELECT * FROM (%s) AS %s".formatted(rows(chain, name), quoted(name.table())))
                .collect(Collectors.joining(" UNION ALL "));
    }

    private String rows(Chain chain, TableName name) {
        if (!chain.namesFiles() && tables.isTemporaryView(name)) {
            return "SELECT * FROM " + quoted(name.table());
        }
        boolean csv = chain.namesFiles() && chain.format().equals("csv");
        Optional<Path> file = csv && local ? tables.csv(name, chain) : Optional.empty();
        if (file.isPresent()) {
            return parsed(chain, file.get());
        }
        View table = csv && !chain.isOn("inferSchema") && chain.option("schema").isEmpty()
                ? tables.readUnparsed(name)
                : tables.read(name);
        if (!chain.option("schema").isEmpty()) {
            View wanted = tables.define("SELECT wanted.* FROM (SELECT from_json('', %s) AS wanted)"
                    .formatted(literal(chain.option("schema"))));
            return csv
                    ? byPosition(table, wanted)
                    : select(wanted.selectList(column -> ScratchTables.from(table, column)), table);
        }
        // Each read has columns of its own, so that two of one table can be joined.
        String rows = select(
                table.selectList(column -> (csv && !chain.isOn("inferSchema") ? "CAST(%s AS string)" : "%s")
                        .formatted(quoted(column.name()))),
                table);
        return !csv || chain.isOn("header")
                ? rows
                : "SELECT * FROM (%s) AS unnamed(%s)"
                        .formatted(
                                rows,
                                IntStream.range(0, table.columns().size())
                                        .mapToObj(at -> "_c" + at)
                                        .collect(Collectors.joining(", ")));
    }

    /** By Spark's own reader, with the script's options. */
    private String parsed(Chain chain, Path file) {
        String view = tables.newViewName();
        String options = chain.options().entrySet().stream()
                .filter(option -> !NOT_FOR_THE_PARSER.contains(option.getKey().toLowerCase(Locale.ROOT)))
                .map(option -> ", " + literal(option.getKey()) + " " + literal(option.getValue()))
                .collect(Collectors.joining());
        String columns = chain.option("schema").isEmpty() ? "" : "(" + chain.option("schema") + ")";
        job.order(
                "run",
                Map.of(
                        "sql",
                        "CREATE TEMP VIEW %s %s USING csv OPTIONS (path %s%s)"
                                .formatted(view, columns, literal(file.toString()), options)));
        return "SELECT * FROM " + view;
    }

    /** As a CSV reader binds a schema, with a null for what does not fit. */
    private static String byPosition(View table, View wanted) {
        return select(
                wanted.selectList(column -> {
                    int at = wanted.columns().indexOf(column);
                    String value =
                            at < table.columns().size() ? quoted(table.names().get(at)) : "NULL";
                    return "try_cast(CAST(%s AS string) AS %s)".formatted(value, column.type());
                }),
                table);
    }

    private static String select(String values, View table) {
        return "SELECT " + values + " FROM " + table.name();
    }

    void write(Chain chain, View rows) {
        if (chain.format().equals("noop")) {
            return;
        }
        TableName name = named(chain).get(0);
        if (!chain.format().isEmpty() && !Chain.FILE_FORMATS.contains(chain.format())) {
            tables.note("What the script writes as " + chain.format() + " was kept as Parquet in scratch space.");
        }
        Optional<String> replacing = chain.replacing();
        if (replacing.isPresent() && chain.insertsByPosition()) {
            tables.insertByPosition(name, rows, replacing.get());
        } else if (replacing.isPresent()) {
            tables.insert(name, rows, replacing.get());
        } else if (!chain.option("mode").equalsIgnoreCase("ignore") || !tables.exists(name)) {
            tables.replace(name, rows);
        }
    }

    private static List<TableName> named(Chain chain) {
        if (chain.tables().isEmpty()) {
            throw new ScriptFault(
                    "A replay has tables and files, and this " + chain.format() + " reader or writer names neither");
        }
        return chain.tables();
    }
}
