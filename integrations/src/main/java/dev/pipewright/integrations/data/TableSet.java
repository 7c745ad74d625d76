package dev.pipewright.integrations.data;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.files.Folders;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;

/** Finished tables in the main schema of a closed DuckDB file. Table names ignore case. */
public record TableSet(Path file, Map<String, List<Column>> tables) {
    public TableSet {
        Map<String, List<Column>> sorted = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        tables.forEach((name, columns) -> sorted.put(name, List.copyOf(columns)));
        tables = Collections.unmodifiableMap(sorted);
    }

    /** Makes a new file in the folder and lets {@code fill} create its tables. */
    public static TableSet build(Path folder, Consumer<Duck> fill) {
        Path file = Folders.createInside(folder, "tables").resolve("pipewright_tables.duckdb");
        try (Duck duck = Duck.open(file)) {
            fill.accept(duck);
            return new TableSet(file, duck.tables());
        }
    }

    /** The same in a database that {@code open} puts in the sandbox. What it says it built is not taken on trust. */
    public static TableSet buildIn(Function<Path, Duck> open, Path folder, Consumer<Duck> fill) {
        Path file = Folders.createInside(folder, "tables").resolve("pipewright_tables.duckdb");
        try (Duck duck = open.apply(file)) {
            fill.accept(duck);
        }
        try (Duck duck = Duck.inMemory(folder)) {
            duck.execute("attach %s as built (read_only); use built; set enable_external_access = false"
                    .formatted(Sql.literal(file.toString())));
            return new TableSet(file, duck.tables());
        }
    }

    /** Makes a new file in the folder from queries on an open database, by table name. */
    public static TableSet export(Duck duck, Path folder, Map<String, String> queries) {
        Path file = Folders.createInside(folder, "tables").resolve("pipewright_tables.duckdb");
        Map<String, List<Column>> tables = new HashMap<>();
        duck.execute("attach " + Sql.literal(file.toString()) + " as pipewright_export");
        // Each transaction waits for the disk, so there is only one.
        duck.execute("begin");
        try {
            queries.forEach((name, query) -> {
                String table = "pipewright_export.main." + Sql.identifier(name);
                duck.execute("create table " + table + " as " + query);
                tables.put(name, duck.columns(table));
            });
        } finally {
            try {
                duck.execute(tables.size() == queries.size() ? "commit" : "rollback");
            } finally {
                duck.execute("detach pipewright_export");
            }
        }
        return new TableSet(file, tables);
    }

    /** For each table a query on this database that gives all of it, in a map that may be changed and exported. */
    public Map<String, String> queries(Duck duck) {
        Map<String, String> queries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        tables.keySet().forEach(table -> queries.put(table, "select * from " + duck.relation(this, table)));
        return queries;
    }

    public boolean has(String table) {
        return tables.containsKey(table);
    }

    public List<Column> columns(String table) {
        return requireNonNull(tables.get(table), () -> "No table " + table);
    }
}
