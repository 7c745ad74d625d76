package dev.pipewright.integrations.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A table as a script names it. Tables are told apart by the bare name; the schema matters only where two share one.
 *
 * @param schema in lower case; for a path, a slash and the folder above; empty when there is none
 */
record TableName(String schema, String table) {
    private static final Set<String> FORMATS = Set.of("parquet", "delta", "csv", "json", "orc", "text", "avro");
    private static final Pattern PART = Pattern.compile("`[^`]*`|[^.]+");
    private static final Pattern AFTER_STEM =
            Pattern.compile("[_-]?(\\*|\\d{4}-?\\d\\d-?\\d\\d).*|(\\.\\p{Alpha}\\w*)+$");
    private static final Pattern NO_NAME = Pattern.compile("\\P{L}*|.*[=:].*|part(-.*)?|latest|current");

    static TableName of(String dotted) {
        return of(PART.matcher(dotted.strip())
                .results()
                .map(part -> part.group().replaceAll("^[`\"\\[]|[`\"\\]]$", ""))
                .toList());
    }

    static TableName of(List<String> parts) {
        String table = parts.isEmpty() ? "" : parts.get(parts.size() - 1);
        String schema = parts.size() < 2 ? "" : parts.get(parts.size() - 2).toLowerCase(Locale.ROOT);
        return FORMATS.contains(schema) && table.matches(".*[/.].*") ? ofPath(table) : new TableName(schema, table);
    }

    /** By the last part that is no pattern, partition or date. */
    static TableName ofPath(String path) {
        List<String> stems = new ArrayList<>();
        for (String part : path.split("[/\\\\]", -1)) {
            stems.add(AFTER_STEM.matcher(part).replaceFirst(""));
        }
        stems.removeIf(NO_NAME.asMatchPredicate());
        String folder =
                stems.size() < 2 ? "" : "/" + stems.get(stems.size() - 2).toLowerCase(Locale.ROOT);
        return new TableName(folder, stems.isEmpty() ? path : stems.get(stems.size() - 1));
    }

    String key() {
        return table.toLowerCase(Locale.ROOT);
    }

    /** {@code raw.orders} is not {@code clean.orders}, but either may be {@code orders}, or a folder of that name. */
    boolean mayBe(TableName other) {
        return key().equals(other.key())
                && (schema.isEmpty()
                        || other.schema.isEmpty()
                        || schema.equals(other.schema)
                        || isPath() != other.isPath());
    }

    private boolean isPath() {
        return schema.startsWith("/");
    }
}
