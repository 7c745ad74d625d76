package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.spark.SqlText.Range;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A MERGE, UPDATE or DELETE taken apart for the bridge, which runs it as joins.
 *
 * @param source the query of the source; empty for an UPDATE or a DELETE, whose rows are all "not matched by source"
 */
record Merge(String table, String alias, String source, String sourceAlias, String on, List<Clause> clauses) {
    private static final String NOT_IN_SOURCE = "NotMatchedBySource";

    /** {@code values} is null to delete, and empty to take every column from the source. */
    record Clause(String when, String condition, @Nullable Map<String, String> values) {}

    /** {@code redirect} points a piece of SQL at the script's tables. */
    static Merge of(SqlStatement statement, UnaryOperator<String> redirect) {
        return new Parts(statement, statement.sql(), redirect).merge();
    }

    private record Parts(SqlStatement statement, SqlText sql, UnaryOperator<String> redirect) {
        Merge merge() {
            int after = statement.target().after();
            int named = TableMentions.alias(sql, after).orElse(-1);
            String alias = named < 0 ? statement.table().table() : sql.unquoted(named);
            String table = SqlText.quoted(statement.table().schema()) + "."
                    + SqlText.quoted(statement.table().table());
            if (statement.kind() != SqlStatement.Kind.MERGE) {
                int where = sql.find(after, sql.end(), "WHERE");
                Map<String, String> values = statement.kind() == SqlStatement.Kind.UPDATE
                        ? assignments(sql.find(after, where, "SET") + 1, where)
                        : null;
                return new Merge(
                        table,
                        alias,
                        "",
                        "",
                        "true",
                        List.of(new Clause(NOT_IN_SOURCE, condition(where, sql.end()), values)));
            }
            int using = sql.find(after, sql.end(), "USING");
            int on = sql.find(using, sql.end(), "ON");
            int first = sql.find(on, sql.end(), "WHEN");
            return new Merge(
                    table,
                    alias,
                    redirect.apply(sql.slice(0, statement.verb()) + " SELECT * FROM " + sql.slice(using + 1, on)),
                    sql.unquoted(on - 1),
                    condition(on, first),
                    sql.split(first, sql.end(), "WHEN").stream()
                            .map(this::clause)
                            .toList());
        }

        private Clause clause(Range range) {
            int then = sql.find(range.start(), range.end(), "THEN");
            int guard = sql.find(range.start(), then, "AND");
            String when = sql.is(range.start(), "MATCHED")
                    ? "Matched"
                    : sql.is(guard - 1, "SOURCE") ? NOT_IN_SOURCE : "NotMatched";
            Map<String, String> values = sql.is(then + 1, "UPDATE") ? assignments(then + 3, range.end()) : null;
            if (sql.is(then + 1, "INSERT")) {
                values = new LinkedHashMap<>();
                int given = sql.find(then, range.end(), "VALUES");
                List<Range> columns = sql.split(then + 3, given - 1, ",");
                List<Range> sources = sql.split(given + 2, range.end() - 1, ",");
                if (columns.size() != sources.size()) {
                    throw new ScriptFault(
                            "[INSERT_COLUMN_ARITY_MISMATCH] The INSERT of a MERGE must list as many columns as values.");
                }
                for (int at = 0; at < columns.size(); at++) {
                    values.put(
                            sql.slice(columns.get(at).start(), columns.get(at).end()),
                            value(sources.get(at).start(), sources.get(at).end()));
                }
            }
            return new Clause(when, condition(guard, then), values);
        }

        private Map<String, String> assignments(int start, int end) {
            Map<String, String> values = new LinkedHashMap<>();
            sql.assignments(start, end).forEach((column, value) -> values.put(column, redirect.apply(value)));
            return values;
        }

        private String condition(int keyword, int end) {
            return keyword < end ? value(keyword + 1, end) : "true";
        }

        private String value(int start, int end) {
            return redirect.apply(sql.slice(start, end));
        }
    }
}
