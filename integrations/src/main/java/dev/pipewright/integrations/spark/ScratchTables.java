package dev.pipewright.integrations.spark;

import static dev.pipewright.integrations.spark.SqlText.quoted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The only tables that a script has: those given to it and those that it writes. Each is a file that Spark sees as a view. */
final class ScratchTables implements AutoCloseable {
    private static final class Stored {
        TableName name;
        final Path file;
        String schema = "";

        @Nullable
        View view;

        Stored(TableName name, Path file) {
            this.name = name;
            this.file = file;
        }
    }

    private final Job job;
    private final Bridge bridge;
    private final InputFiles files;
    private final Map<String, Stored> inputs = new HashMap<>();
    private final Map<String, Stored> written = new LinkedHashMap<>();
    private final Set<String> temporaryViews = new HashSet<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final List<Path> created = new ArrayList<>();
    private int views;

    ScratchTables(Job job, Bridge bridge, InputFiles files, Map<String, Path> given) {
        this.job = job;
        this.bridge = bridge;
        this.files = files;
        given.forEach((table, file) ->
                inputs.put(table.toLowerCase(Locale.ROOT), new Stored(new TableName("", table), file)));
    }

    void note(String sentence) {
        notes.add(sentence);
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    boolean wrote() {
        return !written.isEmpty();
    }

    void addTemporaryView(TableName name) {
        temporaryViews.add(name.key());
    }

    boolean isTemporaryView(TableName name) {
        // The bridge makes a view of a DataFrame that is passed to spark.sql.
        return name.schema().matches("|global_temp")
                && (temporaryViews.contains(name.key()) || name.key().startsWith("pipewright_frame_"));
    }

    boolean exists(TableName name) {
        return isTemporaryView(name) || find(name).isPresent();
    }

    boolean dropTemporaryView(TableName name) {
        return isTemporaryView(name) && temporaryViews.remove(name.key());
    }

    void drop(TableName name) {
        if (!dropTemporaryView(name)) {
            find(name).ifPresent(table -> List.of(written, inputs).forEach(tables -> tables.remove(name.key(), table)));
        }
    }

    /** How SQL can name a table or a temporary view. */
    String viewOf(TableName name) {
        return isTemporaryView(name) ? name.table() : read(name).name();
    }

    String redirected(String sql) {
        return TableMentions.redirected(sql, this::viewOf);
    }

    View read(TableName name) {
        return load(claim(name));
    }

    /** For a cluster, whose CSV reader cannot see our files. */
    View readUnparsed(TableName name) {
        Stored table = claim(name);
        return load(
                inputs.containsValue(table) && !TableFiles.isParquet(table.file)
                        ? new Stored(name, stage(files.parquetOfText(table.file), ".parquet"))
                        : table);
    }

    /** A file for Spark's CSV reader, if the table is an input that is CSV or all text. */
    Optional<Path> csv(TableName name, Chain reader) {
        return Optional.of(claim(name))
                .filter(inputs::containsValue)
                .flatMap(table ->
                        TableFiles.isParquet(table.file) ? files.csv(table.file, reader) : Optional.of(table.file))
                .map(file -> stage(file, file.toString().endsWith(".gz") ? ".csv.gz" : ".csv"));
    }

    /** The rows that a write adds to or changes. */
    Optional<View> target(TableName name) {
        Optional<View> target = find(name).map(this::load);
        if (target.isEmpty()) {
            note(name.table() + " is not among the inputs, so it started empty.");
        }
        return target;
    }

    String newViewName() {
        return "pipewright_" + views++;
    }

    View define(String sql) {
        String name = newViewName();
        return View.of(name, job.order("define", Map.of("view", name, "sql", sql)));
    }

    void replace(TableName name, View rows) {
        boolean untyped =
                rows.columns().stream().anyMatch(column -> column.type().equals("void"));
        // Parquet has no type for a bare NULL.
        String typed = rows.selectList(
                column -> column.type().equals("void") ? "CAST(NULL AS string)" : quoted(column.name()));
        save(name, untyped ? "SELECT " + typed + " FROM " + quoted(rows.name()) : rows.all());
    }

    /**
     * Columns go by name.
     *
     * @param replacing the condition on the rows that make way; {@code false} to keep all
     */
    void insert(TableName name, View rows, String replacing) {
        View target = target(name).orElse(null);
        if (target == null) {
            replace(name, rows);
            return;
        }
        View both = new View(
                "",
                Stream.concat(
                                target.columns().stream(),
                                rows.columns().stream()
                                        .filter(column ->
                                                target.column(column.name()).isEmpty()))
                        .toList());
        save(
                name,
                "SELECT %s FROM %s WHERE NOT coalesce((%s), false) UNION ALL SELECT %s FROM %s"
                        .formatted(
                                both.selectList(column -> from(target, column)),
                                target.name(),
                                replacing,
                                both.selectList(column -> from(rows, column)),
                                rows.name()));
    }

    void insertByPosition(TableName name, View rows, String replacing) {
        insert(
                name,
                target(name)
                        .map(target -> define("SELECT * FROM " + rows.renamed(target.names())))
                        .orElse(rows),
                replacing);
    }

    static String from(View view, Column wanted) {
        return "CAST(%s AS %s)"
                .formatted(
                        view.column(wanted.name()).isPresent() ? quoted(wanted.name()) : "NULL",
                        wanted.type().equals("void") ? "string" : wanted.type());
    }

    /** At once, as a real write is, so that an error is raised where the script expects it. */
    private void save(TableName name, String sql) {
        Path file = bridge.work().resolve(job.name() + "-" + created.size() + ".parquet");
        created.add(file);
        Stored table = new Stored(name, file);
        table.schema =
                job.order("save", Map.of("sql", sql, "file", file.toString())).asText();
        View earlier = find(name).map(replaced -> replaced.view).orElse(null);
        written.remove(name.key());
        written.put(name.key(), table);
        if (earlier != null && !temporaryViews.isEmpty()) {
            // A view that was defined in SQL shows the table as it is now.
            load(table, earlier.name());
        }
    }

    /** A script that turns {@code raw.orders} into {@code clean.orders} has two tables of one name. */
    private Optional<Stored> find(TableName name) {
        return namesakes(name).filter(table -> table.name.mayBe(name)).findFirst();
    }

    private Stream<Stored> namesakes(TableName name) {
        return Stream.of(written.get(name.key()), inputs.get(name.key())).filter(Objects::nonNull);
    }

    private Stored claim(TableName name) {
        Stored table = find(name)
                .or(() -> namesakes(name).findFirst())
                .orElseThrow(() -> new ScriptFault(
                        "[TABLE_OR_VIEW_NOT_FOUND] The table or view " + quoted(name.table()) + " cannot be found."));
        if (table.name.schema().isEmpty()) {
            table.name = new TableName(name.schema(), table.name.table());
        }
        return table;
    }

    private View load(Stored table) {
        return table.view != null ? table.view : load(table, newViewName());
    }

    private View load(Stored table, String view) {
        boolean given = inputs.containsValue(table);
        Path file = given ? stage(files.parquet(table.file), ".parquet") : table.file;
        JsonNode loaded = job.order(
                "load",
                Map.of(
                        "view",
                        view,
                        "file",
                        file.toString(),
                        "schema",
                        given ? files.schema(table.file) : table.schema));
        if (given) {
            files.remember(table.file, loaded.path("schema").asText());
        }
        table.view = View.of(view, loaded.path("columns"));
        return table.view;
    }

    private Path stage(Path input, String ending) {
        Path copy = bridge.given().resolve(job.name() + "-" + created.size() + ending);
        created.add(copy);
        try {
            return Files.copy(input, copy);
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot copy " + input + " for Spark: " + e, e);
        }
    }

    /** Copies what was written into the folder, in the order of the last writes. A link is not followed. */
    Map<String, Path> collect(Path folder) {
        Map<String, Path> outputs = new LinkedHashMap<>();
        for (Stored table : written.values()) {
            if (!Files.isRegularFile(table.file, LinkOption.NOFOLLOW_LINKS)) {
                throw new ScriptFault("The script removed or replaced the file that holds " + table.name.table());
            }
            Path copy = Folders.create(folder).toAbsolutePath().resolve("output-" + outputs.size() + ".parquet");
            try (InputStream content = Files.newInputStream(table.file, LinkOption.NOFOLLOW_LINKS)) {
                Files.copy(content, copy, StandardCopyOption.REPLACE_EXISTING);
            } catch (IOException e) {
                throw new OutsideFailureException("Cannot keep the table " + table.name.table() + ": " + e, e);
            }
            outputs.put(table.name.table(), copy);
        }
        return outputs;
    }

    @Override
    public void close() {
        created.forEach(Folders::delete);
    }
}
