package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.spark.SqlText.Range;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes the values of widgets and parameters into SQL, so that it shows its tables. */
final class SqlParameters {
    /** PowerCenter's {@code $$name} stays, since production would not fill it in either. */
    private static final Pattern VARIABLE =
            Pattern.compile("\\$\\{(?:(?:var|hivevar|hiveconf|env):)?([\\w.]+)\\}|(?<![$\\w])\\$([A-Za-z_]\\w*)");

    private static final Pattern ARGUMENT = Pattern.compile("(?i)\\bgetArgument\\(\\s*['\"](\\w+)['\"]\\s*\\)");

    private SqlParameters() {}

    /** {@code setting} is asked about a {@code ${name}} that has no value. */
    static String filled(String text, Map<String, String> values, Function<String, Optional<String>> setting) {
        String substituted = VARIABLE.matcher(text)
                .replaceAll(use -> Matcher.quoteReplacement(
                        Optional.ofNullable(values.get(use.group(1) == null ? use.group(2) : use.group(1)))
                                .or(() -> Optional.ofNullable(use.group(1)).flatMap(setting))
                                .orElse(use.group())));
        SqlText sql = new SqlText(ARGUMENT.matcher(substituted).replaceAll(":$1"));
        Map<Range, String> edits = new HashMap<>();
        for (int at = 0; at < sql.end(); at++) {
            // A colon also follows a cast's own, a JSON column and the name of a struct's field.
            boolean belongsToLast = sql.touchesNext(at - 1) && (sql.isName(at - 1) || sql.is(at - 1, ":", ")", "]"));
            String value =
                    sql.is(at, ":") && sql.touchesNext(at) && !belongsToLast ? values.get(sql.token(at + 1)) : null;
            if (value != null) {
                edits.put(new Range(at, at + 2), SqlText.literal(value));
            }
        }
        return sql.edited(edits);
    }
}
