package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One entry of dbt's manifest: a source, seed, model, snapshot or test. */
record Resource(JsonNode json) {
    String id() {
        return text("unique_id");
    }

    boolean isSource() {
        return is("source");
    }

    boolean isSeed() {
        return is("seed");
    }

    boolean isSnapshot() {
        return is("snapshot");
    }

    boolean isModel() {
        return is("model") || isSnapshot();
    }

    boolean isTest() {
        return is("test") || is("unit_test");
    }

    boolean isEphemeral() {
        return json.at("/config/materialized").asText().equals("ephemeral");
    }

    boolean isIncremental() {
        return json.at("/config/materialized").asText().equals("incremental");
    }

    /** A snapshot with a list of {@code check_cols}, which dbt looks for only once its table exists. */
    boolean checksListedColumns() {
        return isSnapshot() && json.at("/config/check_cols").isArray();
    }

    /** dbt-duckdb's {@code external} materialization. */
    boolean writesFile() {
        return json.at("/config/materialized").asText().equals("external");
    }

    /** Whether a build creates its relation. */
    boolean isWritten() {
        return isSeed() || (isModel() && !isEphemeral());
    }

    /** A dbt-duckdb source that is read from files. */
    boolean isExternal() {
        return isSource()
                && (relationName().startsWith("'")
                        || (relationName().contains("(") && !relationName().endsWith("\"")));
    }

    /** A dbt-duckdb source that Python code fills while dbt runs, over whatever we put there. */
    boolean isLoadedByPlugin() {
        return isSource()
                && (json.path("meta").has("plugin") || json.path("config").has("plugin"));
    }

    /** A versioned model is named as its file is by default. */
    String name() {
        return text("name") + (json.hasNonNull("version") && is("model") ? "_v" + text("version") : "");
    }

    String qualifiedName() {
        return (isSource() ? text("source_name") : packageName()) + "." + name();
    }

    String packageName() {
        return text("package_name");
    }

    /** From its package's folder. */
    String file() {
        return text("original_file_path");
    }

    /** The SQL that {@code ref()} or {@code source()} gives for it. */
    String relationName() {
        return text("relation_name");
    }

    Relation relation() {
        return new Relation(text("database"), text("schema"), text(isSource() ? "identifier" : "alias"));
    }

    /** Equal for resources that are the same data. */
    String location() {
        return isExternal() ? relationName() : relation().key();
    }

    List<String> dependsOn() {
        return Yamls.texts(json.at("/depends_on/nodes"));
    }

    String compiledCode() {
        return text("compiled_code");
    }

    /** Such as {@code unique}, {@code singular} or {@code unit_test}. */
    String testType() {
        return is("unit_test") ? "unit_test" : json.at("/test_metadata/name").asText("singular");
    }

    @Nullable
    String testedColumn() {
        JsonNode column =
                json.hasNonNull("column_name") ? json.get("column_name") : json.at("/test_metadata/kwargs/column_name");
        return column.isTextual() ? column.asText().replaceAll("^[\"`](.*)[\"`]$", "$1") : null;
    }

    boolean warnsOnly() {
        return json.at("/config/severity").asText().equalsIgnoreCase("warn");
    }

    String text(String field) {
        return json.hasNonNull(field) ? json.get(field).asText() : "";
    }

    private boolean is(String type) {
        return text("resource_type").equals(type);
    }
}
