package dev.pipewright.integrations.spark;

import static dev.pipewright.integrations.spark.SqlText.quoted;

import dev.pipewright.integrations.spark.SqlText.Range;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a script's SQL on its scratch tables. Only queries, temporary views and settings reach Spark: nothing may touch a catalog. */
final class StatementRunner {
    private static final String[] AFTER_TYPE = {
        "NOT", "COMMENT", "GENERATED", "DEFAULT", "PRIMARY", "REFERENCES", "CONSTRAINT", "MASK"
    };

    private final Job job;
    private final ScratchTables tables;

    StatementRunner(Job job, ScratchTables tables) {
        this.job = job;
        this.tables = tables;
    }

    /** What is left for the bridge to do: a query, a {@link Merge}, or nothing. */
    Object run(String written, Map<String, String> values) {
        SqlText whole = new SqlText(SqlParameters.filled(
                written,
                values,
                name -> Optional.ofNullable(
                        job.order("setting", Map.of("name", name)).textValue())));
        if (whole.statements().size() != 1) {
            throw refusal(whole);
        }
        Range only = whole.statements().get(0);
        SqlStatement statement = SqlStatement.of(whole.inPlace(only.start(), only.end()));
        SqlText sql = statement.sql();
        switch (statement.kind()) {
            case QUERY -> {
                return Map.of("query", tables.redirected(sql.text()));
            }
            case MERGE, UPDATE, DELETE -> {
                checkSyntax(sql);
                return Merge.of(statement, tables::redirected);
            }
            case SETTING -> job.order("run", Map.of("sql", tables.redirected(sql.text())));
            case CREATE_VIEW -> createView(statement);
            case CREATE_TABLE -> createTable(statement);
            case INSERT -> insert(statement);
            case TRUNCATE ->
                tables.target(statement.table())
                        .ifPresent(table -> tables.replace(statement.table(), tables.define(table.all() + " LIMIT 0")));
            case DROP -> tables.drop(statement.table());
            case NO_EFFECT -> {}
            case UNKNOWN -> throw refusal(sql);
        }
        return Map.of();
    }

    /** We run only parts of such a statement, and a mistake in the rest must not pass. */
    private void checkSyntax(SqlText sql) {
        if (sql.find(0, sql.end(), "{") == sql.end()) {
            job.order("parse", Map.of("sql", sql.text()));
        }
    }

    private ScriptFault refusal(SqlText sql) {
        checkSyntax(sql);
        return new ScriptFault(
                "A replay cannot run this statement: " + sql.slice(0, 8).replaceAll("\\s+", " "));
    }

    private void createView(SqlStatement statement) {
        List<String> names = columnsNamedBy(statement);
        String columns =
                names.isEmpty() ? "" : names.stream().map(SqlText::quoted).collect(Collectors.joining(", ", "(", ")"));
        String sql = "CREATE OR REPLACE TEMP VIEW %s %s AS %s"
                .formatted(quoted(statement.table().table()), columns, content(statement));
        job.order("run", Map.of("sql", sql));
        tables.addTemporaryView(statement.table());
    }

    /** The names that a CREATE gives to the columns of its query; none if it leaves that to the query. */
    private static List<String> columnsNamedBy(SqlStatement statement) {
        return statement.body() < statement.sql().end()
                ? listed(statement.sql(), statement.target().after())
                : List.of();
    }

    private void createTable(SqlStatement statement) {
        if (statement.ifAbsent() && tables.exists(statement.table())) {
            return;
        }
        View rows = tables.define(content(statement));
        List<String> names = columnsNamedBy(statement);
        tables.replace(
                statement.table(), names.isEmpty() ? rows : tables.define("SELECT * FROM " + rows.renamed(names)));
    }

    private String content(SqlStatement statement) {
        SqlText sql = statement.sql();
        int after = statement.target().after();
        if (statement.body() < sql.end()) {
            return tables.redirected(sql.inPlace(statement.body(), sql.end()));
        }
        Optional<TableName> copied = statement.copied();
        if (copied.isPresent()) {
            return "SELECT * FROM " + quoted(tables.viewOf(copied.get())) + (sql.is(after, "LIKE") ? " LIMIT 0" : "");
        }
        if (!sql.is(after, "(")) {
            throw refusal(sql);
        }
        List<String> columns = declared(sql, after + 1, sql.closing(after));
        int partitions = sql.find(after, sql.end(), "PARTITIONED") + 2;
        // Hive's form declares further columns there, where the other only names some.
        if (sql.is(partitions, "(") && sql.isName(partitions + 2)) {
            columns.addAll(declared(sql, partitions + 1, sql.closing(partitions)));
        }
        return "SELECT " + String.join(", ", columns) + " LIMIT 0";
    }

    /** A typed null for each column that is declared in this range. */
    private List<String> declared(SqlText sql, int start, int end) {
        if (sql.find(start, end, "GENERATED", "DEFAULT") < end) {
            tables.note("Identity, generated and default values of columns were not filled in.");
        }
        List<String> columns = new ArrayList<>();
        int from = start;
        int depth = 0;
        for (int at : Stream.concat(sql.outermost(start, end).stream(), Stream.of(end))
                .toList()) {
            depth += sql.is(at, "<") ? 1 : sql.is(at, ">") ? -1 : 0;
            if (at == end || (sql.is(at, ",") && depth == 0)) {
                if (!sql.is(from, "CONSTRAINT", "PRIMARY", "FOREIGN")) {
                    columns.add("CAST(NULL AS %s) AS %s"
                            .formatted(sql.slice(from + 1, sql.find(from + 1, at, AFTER_TYPE)), sql.token(from)));
                }
                from = at + 1;
            }
        }
        return columns;
    }

    /** The first word of each item in the parentheses that open here; none if there are none. */
    private static List<String> listed(SqlText sql, int opening) {
        return sql.is(opening, "(")
                ? sql.split(opening + 1, sql.closing(opening), ",").stream()
                        .map(item -> sql.unquoted(item.start()))
                        .toList()
                : List.of();
    }

    private void insert(SqlStatement statement) {
        SqlText sql = statement.sql();
        checkSyntax(sql);
        int at = statement.target().after();
        String replacing = String.valueOf(sql.is(statement.verb() + 1, "OVERWRITE"));
        Map<String, String> partition = Map.of();
        if (sql.is(at, "PARTITION")) {
            partition = sql.assignments(at + 2, sql.closing(at + 1));
            at = sql.closing(at + 1) + 1;
        }
        List<String> names = statement.startsQuery(at + 1) ? List.of() : listed(sql, at);
        at = names.isEmpty() ? at : sql.closing(at) + 1;
        boolean byName = sql.is(at, "BY");
        at = sql.skip(at, "BY", "NAME");
        if (sql.is(at, "REPLACE")) {
            int body = sql.find(at, sql.end(), "SELECT", "WITH", "TABLE", "VALUES");
            replacing = tables.redirected(sql.slice(at + 2, body));
            at = body;
        }
        View rows = tables.define(tables.redirected(
                statement.verb() > 0
                        ? sql.inPlace(0, statement.verb()) + " " + sql.slice(at, sql.end())
                        : sql.inPlace(at, sql.end())));
        StringBuilder fixed = new StringBuilder();
        for (Map.Entry<String, String> column : partition.entrySet()) {
            fixed.append(", %s AS %s".formatted(column.getValue(), quoted(column.getKey())));
            replacing += " AND %s = %s".formatted(quoted(column.getKey()), column.getValue());
        }
        String from = rows.renamed(
                byName
                        ? rows.names()
                        : columnsOf(statement.table(), names, partition.keySet())
                                .orElse(rows.names()));
        tables.insert(statement.table(), tables.define("SELECT *" + fixed + " FROM " + from), replacing);
    }

    /** The columns that an INSERT's values go to; empty where neither it nor a table says. */
    private Optional<List<String>> columnsOf(TableName table, List<String> listed, Collection<String> fixed) {
        Optional<View> target = tables.target(table);
        for (String name : listed) {
            if (target.isPresent() && target.get().column(name).isEmpty()) {
                throw new ScriptFault(
                        "[UNRESOLVED_COLUMN] A column with name " + quoted(name) + " cannot be resolved.");
            }
        }
        return !listed.isEmpty()
                ? Optional.of(listed)
                : target.map(view -> view.names().stream()
                        .filter(name -> fixed.stream().noneMatch(name::equalsIgnoreCase))
                        .toList());
    }
}
