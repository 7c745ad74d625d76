package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.spark.SqlText.Named;
import dev.pipewright.integrations.spark.SqlText.Range;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;

/** Finds the tables that Spark SQL reads, even where it does not parse. */
final class TableMentions {
    private static final Set<String> ENDS_FROM = Set.of(
            "WHERE GROUP ORDER HAVING LIMIT UNION EXCEPT INTERSECT MINUS WINDOW QUALIFY CLUSTER DISTRIBUTE SORT SELECT OFFSET VIEW VALUES WITH WHEN SET"
                    .split(" "));
    private static final Set<String> JOINS =
            Set.of("ON USING JOIN INNER LEFT RIGHT FULL CROSS NATURAL SEMI ANTI LATERAL PIVOT UNPIVOT".split(" "));

    /** What is open inside one pair of parentheses. */
    private static final class Level {
        boolean selects;
        boolean inFrom;
    }

    private TableMentions() {}

    static List<TableName> in(SqlText sql) {
        return positions(sql).stream().map(at -> sql.name(at).name()).toList();
    }

    /** The text, reading a view in place of each table, under the table's bare name. */
    static String redirected(String text, Function<TableName, String> viewOf) {
        SqlText sql = new SqlText(text);
        Map<Range, String> edits = new HashMap<>();
        Set<List<String>> qualified = new HashSet<>();
        Set<Integer> starts = new LinkedHashSet<>(positions(sql));
        for (int at : starts) {
            Named table = sql.name(at);
            boolean keepsName = alias(sql, table.after()).isEmpty()
                    && !sql.is(at - 1, "TABLE")
                    && !sql.is(table.after(), "TABLESAMPLE");
            edits.put(
                    new Range(at, table.after()),
                    SqlText.quoted(viewOf.apply(table.name()))
                            + (keepsName ? " AS " + SqlText.quoted(table.name().table()) : ""));
            qualified.add(List.of(table.name().schema(), table.name().key()));
        }
        // A column may be written as catalog.schema.table.column.
        for (int at = 0; at < sql.end(); at++) {
            List<String> parts = starts.contains(at) || sql.is(at - 1, ".") ? List.of() : sql.parts(at);
            for (int dropped = 1; dropped < Math.min(3, parts.size()); dropped++) {
                if (qualified.contains(List.of(
                        parts.get(dropped - 1).toLowerCase(Locale.ROOT),
                        parts.get(dropped).toLowerCase(Locale.ROOT)))) {
                    edits.put(new Range(at, at + 2 * dropped + 1), sql.token(at + 2 * dropped));
                    break;
                }
            }
        }
        return sql.edited(edits);
    }

    /** The position of the alias that follows a table here. */
    static OptionalInt alias(SqlText sql, int afterTable) {
        int at = sql.skip(afterTable, "AS");
        return sql.isName(at)
                        && (at > afterTable || !(ENDS_FROM.contains(sql.word(at)) || JOINS.contains(sql.word(at))))
                ? OptionalInt.of(at)
                : OptionalInt.empty();
    }

    static List<Integer> positions(SqlText sql) {
        List<Integer> found = new ArrayList<>();
        Deque<Level> levels = new ArrayDeque<>(List.of(new Level()));
        boolean expected = false;
        boolean merges = false;
        for (int at = 0; at < sql.end(); at++) {
            if (sql.is(at, "(")) {
                levels.push(new Level());
                levels.element().inFrom = expected;
            } else if (expected || !(sql.is(at - 1, ".") || sql.is(at + 1, "."))) {
                if (expected && namesTable(sql, at)) {
                    found.add(at);
                }
                if (sql.is(at, ")") && levels.size() > 1) {
                    levels.pop();
                }
                expected = opensTable(sql, at, levels.element()) || (merges && sql.is(at, "USING"));
                merges = (merges && !expected) || (sql.is(at, "MERGE") && sql.is(at + 1, "INTO"));
            }
        }
        return found;
    }

    private static boolean opensTable(SqlText sql, int at, Level level) {
        level.selects |= sql.is(at, "SELECT");
        boolean compares = sql.is(at - 1, "DISTINCT") && sql.is(at - 2, "IS", "NOT");
        boolean opens = sql.is(at, "JOIN") || (sql.is(at, "FROM") && (level.selects || at == 0) && !compares);
        // A WHEN may also belong to a CASE in the condition of a join.
        boolean ends = ENDS_FROM.contains(sql.word(at)) && !sql.is(at, "WHEN");
        level.inFrom = opens || (level.inFrom && !ends);
        return opens
                || (sql.is(at, "TABLE") && sql.is(at - 1, "", "(", "AS", "UNION", "ALL"))
                || (sql.is(at, ",") && level.inFrom);
    }

    private static boolean namesTable(SqlText sql, int at) {
        Named table = sql.name(at);
        return sql.isName(at)
                && !sql.is(at, "SELECT", "WITH", "VALUES", "LATERAL", "TABLE", "FROM")
                && !sql.is(table.after(), "(")
                && !(table.after() == at + 1 && isCte(sql, at));
    }

    /** A CTE is not seen in its own body, unless it is recursive, nor outside the parentheses around it. */
    private static boolean isCte(SqlText sql, int use) {
        boolean recursive = false;
        for (int at = 1; at < use; at++) {
            recursive |= sql.is(at - 1, "RECURSIVE");
            if (sql.is(at - 1, "WITH", "RECURSIVE", ",") && sql.unquoted(at).equalsIgnoreCase(sql.unquoted(use))) {
                int as = sql.is(at + 1, "(") ? sql.closing(at + 1) + 1 : at + 1;
                if (sql.is(as, "AS")
                        && sql.is(as + 1, "(")
                        && sql.find(at, use, ")") == use
                        && (recursive || sql.closing(as + 1) < use)) {
                    return true;
                }
            }
        }
        return false;
    }
}
