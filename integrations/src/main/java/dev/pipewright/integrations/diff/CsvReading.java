package dev.pipewright.integrations.diff;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.tablefiles.Notation;
import dev.pipewright.integrations.tablefiles.Notation.Kind;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Decides how to read the cells of a CSV file, given what it is compared with. Cells stay text throughout, so no digit
 * is lost to a guessed type; they are only respelled.
 */
final class CsvReading {
    private CsvReading() {}

    /** SQL for {@code side}, fit to be compared with the same for {@code other}. */
    static String relation(Duck duck, Operand side, Operand other, DiffOptions options) {
        if (side instanceof Operand.Csv csv) {
            String rows = other instanceof Operand.Csv twin
                    ? againstCsv(duck, csv, twin, options)
                    : againstTyped(duck, csv, other.relation(), options);
            // Respelling costs more than storing, and the comparison reads its tables several times.
            String table = csv.relation() + "_respelled";
            duck.execute("create table %s as from %s".formatted(table, rows));
            return table;
        }
        return other instanceof Operand.Csv ? withoutEmptyText(duck, side.relation()) : side.relation();
    }

    private static String againstCsv(Duck duck, Operand.Csv csv, Operand.Csv twin, DiffOptions options) {
        return project(
                csv,
                options,
                column -> twin.survey().columns().stream()
                        .filter(column::equalsIgnoreCase)
                        .findFirst()
                        .map(partner -> cell(duck, csv, column, twin, partner, options))
                        .orElse(Sql.identifier(column)));
    }

    private static String cell(
            Duck duck, Operand.Csv csv, String column, Operand.Csv twin, String partner, DiffOptions options) {
        Kind own = csv.survey().kind(column);
        Kind theirs = twin.survey().kind(partner);
        String cell = Sql.identifier(column);
        boolean clash = own != theirs && own != Kind.TEXT && theirs != Kind.TEXT;
        boolean measured = options.tolerances().containsKey(column);
        if (clash || (!measured && isOpen(csv, column) && isOpen(twin, partner))) {
            return cell;
        }
        // One odd cell must not keep the others from being read like their partners.
        Notation notation = own == Kind.TEXT
                ? twin.survey().notation(partner)
                : csv.survey().notation(column);
        String standard = notation.standardize(cell);
        return switch (notation.kind()) {
            case TEXT, TRUTH -> standard;
            case NUMBER -> Spelling.numberIn(duck, csv.relation(), standard);
            case DATE -> Spelling.moment(standard);
        };
    }

    /** Where both files leave a column open, its text is compared. Between commas, "1,2" may be a list. */
    private static boolean isOpen(Operand.Csv csv, String column) {
        return csv.survey().kind(column) == Kind.TEXT
                || csv.survey().isAmbiguous(column)
                || (csv.file().commaSeparated() && csv.survey().notation(column) == Notation.DECIMAL_COMMA);
    }

    static String againstTyped(Duck duck, Operand.Csv csv, String typed, DiffOptions options) {
        Map<String, Kind> kinds = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        duck.columns(typed).forEach(column -> kinds.put(column.name(), kind(new TypeName(column.type()))));
        String rows = project(csv, options, column -> {
            Kind kind = csv.survey().kind(column);
            String cell = Sql.identifier(column);
            return kind == kinds.get(column) ? csv.survey().notation(column).standardize(cell) : cell;
        });
        if (csv.file().emptyRows() == 0) {
            return rows;
        }
        // A row of nulls is saved as an empty row, so empty rows count as far as the other side has rows of nulls.
        long nullRows = duck.number(
                "select count(*) from %s where columns(*) is null".formatted(withoutEmptyText(duck, typed)));
        return "(from %s union all select %s from range(%s))"
                .formatted(
                        rows,
                        String.join(
                                ", ", Collections.nCopies(csv.survey().columns().size(), "null")),
                        Math.min(nullRows, csv.file().emptyRows()));
    }

    private static Kind kind(TypeName type) {
        if (type.isNumber()) {
            return Kind.NUMBER;
        }
        if (type.isMoment()) {
            return Kind.DATE;
        }
        return type.is("BOOLEAN") ? Kind.TRUTH : Kind.TEXT;
    }

    /** CSV cannot be relied on to tell empty text from null. */
    private static String withoutEmptyText(Duck duck, String typed) {
        String columns = duck.columns(typed).stream()
                .map(column -> (column.type().equals("VARCHAR") ? "nullif(%1$s, '') as %1$s" : "%s")
                        .formatted(Sql.identifier(column.name())))
                .collect(joining(", "));
        return "(select %s from %s)".formatted(columns, typed);
    }

    private static String project(Operand.Csv csv, DiffOptions options, UnaryOperator<String> cell) {
        String columns = csv.survey().columns().stream()
                .map(column -> (options.ignored().contains(column) ? "null" : cell.apply(column)) + " as "
                        + Sql.identifier(column))
                .collect(joining(", "));
        return "(select %s from %s)".formatted(columns, csv.relation());
    }
}
