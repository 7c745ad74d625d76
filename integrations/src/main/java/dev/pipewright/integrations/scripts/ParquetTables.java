package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Tables travel between scripts as Parquet files. */
public final class ParquetTables {
    private ParquetTables() {}

    /** What can follow {@code from} and reads the file, or the folder of parts. */
    public static String relation(Duck duck, Path file) {
        return TableFiles.relation(duck, file, file.toAbsolutePath().resolveSibling(""));
    }

    public static Path write(Duck duck, String relation, Path file) {
        return write(duck, relation, file, Map.of());
    }

    /** {@code casts} gives the type to write in place of one that the reader does not know. */
    public static Path write(Duck duck, String relation, Path file, Map<String, String> casts) {
        Map<String, String> types = new HashMap<>(casts);
        // DuckDB's sums of integers would be written as doubles, and lose digits.
        types.put("HUGEINT", "DECIMAL(38,0)");
        String columns = duck.columns(relation).stream()
                .map(column -> types.containsKey(column.type())
                        ? "cast(%1$s as %2$s) as %1$s"
                                .formatted(Sql.identifier(column.name()), types.get(column.type()))
                        : Sql.identifier(column.name()))
                .collect(Collectors.joining(", "));
        duck.execute("copy (select %s from %s) to %s (format parquet, use_tmp_file false)"
                .formatted(columns, relation, Sql.literal(file.toAbsolutePath().toString())));
        return file;
    }

    /** Copies the files into a new database in the folder. */
    public static TableSet load(Map<String, Path> files, Path folder) {
        return TableSet.build(
                folder,
                duck -> files.forEach((table, file) -> duck.execute(
                        "create table %s as from %s".formatted(Sql.identifier(table), relation(duck, file)))));
    }
}
