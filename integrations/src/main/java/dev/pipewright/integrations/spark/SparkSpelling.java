package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.spark.SqlText.Range;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Respells for Spark the standard SQL in which conversions are written. */
final class SparkSpelling {
    private static final Map<String, String> MASKS = Map.ofEntries(
            Map.entry("YYYY", "yyyy"),
            Map.entry("YY", "yy"),
            Map.entry("Month", "MMMM"),
            Map.entry("Mon", "MMM"),
            Map.entry("DD", "dd"),
            Map.entry("Day", "EEEE"),
            Map.entry("Dy", "EEE"),
            Map.entry("HH24", "HH"),
            Map.entry("HH12", "hh"),
            Map.entry("MI", "mm"),
            Map.entry("SS", "ss"),
            Map.entry("US", "SSSSSS"),
            Map.entry("AM", "a"));
    private static final Pattern MASK_PART =
            Pattern.compile("\"[^\"]*\"|YYYY|YY|Month|Mon|MM|DD|Day|Dy|HH24|HH12|MI|SS|US|AM");
    private static final Pattern STRING = Pattern.compile("'((?:[^']++|'')*+)'");

    /** Replays run in UTC, where a time with a zone and one without are the same. */
    private static final Map<String, String> WORDS = Map.of(
            " at time zone 'UTC'", "",
            " as varchar)", " as string)",
            " as double precision)", " as double)",
            " as timestamptz)", " as timestamp)",
            " as timestamp with time zone)", " as timestamp)",
            "extract(epoch from ", "unix_timestamp(",
            "to_char(", "date_format(");

    private SparkSpelling() {}

    static String of(String standard) {
        String text = STRING.matcher(standard)
                .replaceAll(string ->
                        Matcher.quoteReplacement(SqlText.literal(string.group(1).replace("''", "'"))));
        for (Map.Entry<String, String> word : WORDS.entrySet()) {
            text = text.replace(word.getKey(), word.getValue());
        }
        SqlText sql = new SqlText(text);
        Map<Range, String> masks = new HashMap<>();
        for (int at = 0; at < sql.end(); at++) {
            int mask = sql.is(at, "to_timestamp", "date_format") && sql.is(at + 1, "(") ? sql.closing(at + 1) - 1 : -1;
            if (sql.is(mask - 1, ",")) {
                masks.put(
                        new Range(mask, mask + 1),
                        SqlText.literal(MASK_PART
                                .matcher(sql.unquoted(mask))
                                .replaceAll(part -> MASKS.getOrDefault(
                                        part.group(), part.group().replace('"', '\'')))));
            }
        }
        return sql.edited(masks);
    }

    static String name(String column) {
        return column.matches("[A-Za-z_]\\w*") ? column : SqlText.quoted(column);
    }
}
