package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.Replacement;
import dev.pipewright.integrations.python.SparkNames;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.spark.SqlText.Range;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Gives a changed input its old shape where a script reads it, so that nothing below has to change. */
final class ScriptRewrite {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$?\\{([^{}]*)\\}|%s");

    private final Python python;
    private final Accesses accesses;
    private final String path;
    private final boolean listsColumns;
    private final List<Replacement> edits = new ArrayList<>();

    private ScriptRewrite(String path, Python python, Accesses accesses, boolean listsColumns) {
        this.path = path;
        this.python = python;
        this.accesses = accesses;
        this.listsColumns = listsColumns;
    }

    /**
     * The shorter way, then the one that lists every column. Neither is proven until it has been replayed.
     *
     * @param accesses those of {@code python}, which is the script as it is written
     */
    static List<String> candidates(
            String path, Python python, Accesses accesses, Catalog before, Catalog after, List<InputChange> changes) {
        return Stream.of(false, true)
                .map(listsColumns -> {
                    ScriptRewrite rewrite = new ScriptRewrite(path, python, accesses, listsColumns);
                    changes.forEach(change -> rewrite.restore(change, oldShape(change, before, after)));
                    return rewrite.text();
                })
                .distinct()
                .toList();
    }

    /** Each old column that can still be had, as an item of a select list. */
    private static List<String> oldShape(InputChange change, Catalog before, Catalog after) {
        List<String> today = after.columns(change.relation()).orElse(List.of());
        return before.columns(change.relation()).orElse(List.of()).stream()
                .flatMap(name -> change.columns().stream()
                        .filter(column -> column.name().equalsIgnoreCase(name))
                        .findFirst()
                        .map(ScriptRewrite::item)
                        .or(() -> today.stream()
                                .filter(name::equalsIgnoreCase)
                                .findFirst()
                                .map(SparkSpelling::name))
                        .stream())
                .toList();
    }

    private static String item(ColumnChange column) {
        return converted(column, column.readFrom()) + " AS " + SparkSpelling.name(column.name());
    }

    private static String converted(ColumnChange column, String from) {
        UnaryOperator<String> conversion = column.conversion();
        return conversion == null
                ? SparkSpelling.name(from)
                : SparkSpelling.of(conversion.apply(SparkSpelling.name(from)));
    }

    private void restore(InputChange change, List<String> oldShape) {
        if (!Cell.isPython(path)) {
            String code = Cell.in(path, python.text()).stream()
                    .map(cell -> cell.language().equals("sql")
                            ? cell.code()
                            : " ".repeat(cell.code().length()))
                    .collect(Collectors.joining());
            edits.addAll(inSql(code, 0, change, oldShape));
            return;
        }
        for (SparkSql sql : SparkSql.in(python)) {
            inSql(sql.sql(), sql.span().start(), change, oldShape)
                    .forEach(edit ->
                            sql.string().replace(edit.span(), edit.text()).ifPresent(edits::addAll));
        }
        for (Call read : accesses.framesOf(TableName.of(change.relation()))) {
            Optional.ofNullable(change.renamedTo())
                    .ifPresent(table ->
                            renameIn(read, TableName.of(change.relation()).table(), table));
            int end = read.span().end();
            edits.add(new Replacement(new Span(end, end), calls(change, oldShape)));
        }
    }

    private String calls(InputChange change, List<String> oldShape) {
        StringBuilder calls = new StringBuilder(change.deduplicate() ? ".distinct()" : "");
        if (listsColumns && !change.columns().isEmpty()) {
            return calls + oldShape.stream().map(Json::write).collect(Collectors.joining(", ", ".selectExpr(", ")"));
        }
        SparkNames names = new SparkNames(python);
        for (ColumnChange column : change.columns()) {
            if (!column.name().equals(column.readFrom())) {
                calls.append(".withColumnRenamed(%s, %s)"
                        .formatted(Json.write(column.readFrom()), Json.write(column.name())));
            }
            if (column.conversion() != null) {
                calls.append(".withColumn(%s, %s(%s))"
                        .formatted(
                                Json.write(column.name()),
                                names.spell("expr"),
                                Json.write(converted(column, column.name()))));
                edits.addAll(names.importing(List.of("expr")));
            }
        }
        return calls.toString();
    }

    private void renameIn(Call read, String table, String renamed) {
        Pattern word = Pattern.compile("(?i)(?<!\\w)" + Pattern.quote(table) + "(?!\\w)");
        read.walk()
                .flatMap(part -> part instanceof Call call ? call.arguments().stream() : Stream.empty())
                .flatMap(argument -> python.resolve(argument.value()).walk())
                .flatMap(part -> part instanceof Literal literal ? Stream.of(literal.string()) : Stream.empty())
                .forEach(string -> word.matcher(string.value())
                        .results()
                        .reduce((earlier, later) -> later)
                        .flatMap(found -> string.replace(new Span(found.start(), found.end()), renamed))
                        .ifPresent(edits::addAll));
    }

    /** {@code offset} is where the SQL stands in the script, for the variables that it may hold. */
    private List<Replacement> inSql(String text, int offset, InputChange change, List<String> oldShape) {
        SqlText sql = new SqlText(PLACEHOLDER
                .matcher(text)
                .replaceAll(found -> "_".repeat(found.group().length())));
        TableName table = TableName.of(change.relation());
        boolean hasStar = IntStream.range(0, sql.end())
                .anyMatch(at -> sql.is(at, "*") && sql.is(at - 1, "SELECT", "DISTINCT", ",", "."));
        boolean onlyRenames = change.columns().stream().allMatch(column -> column.conversion() == null);
        String list = change.columns().isEmpty()
                ? "*"
                : String.join(
                        ", ",
                        onlyRenames && !hasStar && !listsColumns
                                ? Stream.concat(
                                                Stream.of("*"),
                                                change.columns().stream().map(ScriptRewrite::item))
                                        .toList()
                                : oldShape);
        List<Replacement> found = new ArrayList<>();
        for (int at : TableMentions.positions(sql)) {
            int after = sql.name(at).after();
            Span name = sql.span(new Range(at, after));
            String written = PLACEHOLDER
                    .matcher(name.in(text))
                    .replaceAll(hole ->
                            Matcher.quoteReplacement(accesses.valueOf(requireNonNullElse(hole.group(1), ""), offset)));
            if (!new SqlText(written).name(0).name().key().equals(table.key())) {
                continue;
            }
            boolean wraps = change.deduplicate() || !change.columns().isEmpty();
            if (wraps) {
                found.add(new Replacement(
                        new Span(name.start(), name.start()),
                        "(SELECT " + (change.deduplicate() ? "DISTINCT " : "") + list + " FROM "));
            }
            String renamed = change.renamedTo();
            if (renamed != null) {
                found.add(new Replacement(sql.span(new Range(after - 1, after)), SparkSpelling.name(renamed)));
            }
            String alias = TableMentions.alias(sql, after).isPresent() ? "" : " " + SparkSpelling.name(table.table());
            found.add(new Replacement(new Span(name.end(), name.end()), (wraps ? ")" : "") + alias));
        }
        return found;
    }

    private String text() {
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (Replacement edit : edits.stream()
                .distinct()
                .sorted(Comparator.comparingInt(edit -> edit.span().start()))
                .toList()) {
            text.append(python.text(), copied, Math.max(copied, edit.span().start()))
                    .append(edit.text());
            copied = Math.max(copied, edit.span().end());
        }
        return text.append(python.text(), copied, python.text().length()).toString();
    }
}
