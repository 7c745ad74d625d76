package dev.pipewright.integrations.diff;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.tablefiles.CsvOptions;
import dev.pipewright.integrations.tablefiles.TableFiles;
import dev.pipewright.integrations.tablefiles.UnknownEncodingException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A saved table, Parquet or CSV, that is read once and is the left side of many comparisons with Parquet results. */
public final class ReferenceTable {
    private static final DiffOptions OPTIONS = DiffOptions.EXACT.withFloatNoise();

    private final Duck duck;
    private final Path file;
    private final String alias;
    private final Path scratch;
    private final Distances distances;
    private final Map<List<Column>, String> readings = new HashMap<>();
    private @Nullable Operand opened;
    private boolean tellsEmptyFromNull = true;

    /**
     * @param alias for its tables in this database
     * @param isNatural whether a column was handed on from the sources, which makes it a better key than a generated one
     */
    public ReferenceTable(Duck duck, Path file, String alias, Path scratch, Predicate<String> isNatural) {
        this.duck = duck;
        this.file = file;
        this.alias = alias;
        this.scratch = scratch;
        this.distances = new Distances(duck, isNatural);
    }

    /** Floats agree within one part in 10^9. Once a {@link #distance} has suggested a key, changed rows are paired by it. */
    public Difference compare(Path result) {
        return against(result, (left, right) -> {
            List<String> key = distances.key().stream()
                    .filter(name -> duck.columns(right).stream()
                            .anyMatch(column ->
                                    column.name().equalsIgnoreCase(name) && !new TypeName(column.type()).isFloat()))
                    .toList();
            return TableDiff.compare(
                    duck,
                    left,
                    right,
                    (opened instanceof Operand.Csv ? OPTIONS.ignoringTypes() : OPTIONS).withKey(key));
        });
    }

    public Distance distance(Path result) {
        return against(result, (left, right) -> distances.of(Alignment.of(duck, left, right, OPTIONS)));
    }

    /** The columns in which a result that was compared has empty text, if this table cannot say whether that should be null. */
    public List<String> undecided(Path result) {
        if (tellsEmptyFromNull) {
            return List.of();
        }
        String rows = TableFiles.relation(duck, result, scratch);
        List<String> found = duck.columns(rows).stream()
                .filter(column -> column.type().equals("VARCHAR"))
                .map(column -> "select %s where exists (from %s where %s = '')"
                        .formatted(Sql.literal(column.name()), rows, Sql.identifier(column.name())))
                .toList();
        return found.isEmpty() ? List.of() : duck.texts(String.join(" union all ", found) + " order by 1");
    }

    private <T> T against(Path result, BiFunction<String, String, T> comparison) {
        Operand right = new Operand.Typed(TableFiles.relation(duck, result, scratch));
        try {
            Operand left = open(right);
            return comparison.apply(
                    left instanceof Operand.Csv csv ? reading(csv, right) : left.relation(),
                    tellsEmptyFromNull ? right.relation() : CsvReading.relation(duck, right, left, OPTIONS));
        } catch (QueryException e) {
            throw TableFiles.unreadable(file, e);
        }
    }

    /** How cells are read depends on the result's types, and how many empty rows count on its rows. */
    private String reading(Operand.Csv csv, Operand result) {
        if (csv.file().emptyRows() > 0) {
            return CsvReading.againstTyped(duck, csv, result.relation(), OPTIONS);
        }
        String table = alias + "_" + readings.size();
        return readings.computeIfAbsent(duck.columns(result.relation()), columns -> {
            duck.execute("create table %s as from %s"
                    .formatted(table, CsvReading.againstTyped(duck, csv, result.relation(), OPTIONS)));
            duck.execute("create or replace table %s as from %s"
                    .formatted(table, LosslessCasts.toward(duck, table, columns)));
            return table;
        });
    }

    private Operand open(Operand result) {
        if (opened == null) {
            Operand saved;
            try {
                saved = Operand.open(duck, file.toString(), alias, scratch, CsvOptions.DETECT);
            } catch (UnknownEncodingException doubt) {
                saved = new SavedTables(duck, scratch, CsvOptions.DETECT)
                        .openLike(result, doubt, file.toString(), alias);
            }
            if (saved instanceof Operand.Csv csv) {
                CsvNulls nulls = CsvNulls.read(duck, csv);
                saved = nulls.table();
                tellsEmptyFromNull = nulls.distinct();
            }
            opened = saved;
        }
        return opened;
    }
}
