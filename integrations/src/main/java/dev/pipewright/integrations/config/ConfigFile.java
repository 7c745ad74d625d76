package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig.Dbt;
import dev.pipewright.integrations.config.PipelineConfig.Folder;
import dev.pipewright.integrations.config.PipelineConfig.Kind;
import dev.pipewright.integrations.config.PipelineConfig.LastGood;
import dev.pipewright.integrations.config.PipelineConfig.Postgres;
import dev.pipewright.integrations.config.PipelineConfig.Sources;
import dev.pipewright.integrations.files.Tree;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Reads {@code pipewright.yml}. A mistake is reported with its line and, where one is near, the intended key. */
public final class ConfigFile {
    public static final List<String> KEYS = List.of(
            "kind",
            "models",
            "sources",
            "last_good",
            "checks",
            "expected",
            "mappings",
            "parameters",
            "spark",
            "dbt",
            "time_limit_seconds",
            "owner",
            "severity",
            "retry",
            "nodes",
            "routes",
            "schedule",
            "limits",
            "row_values");
    private static final Duration DEFAULT_TIME_LIMIT = Duration.ofMinutes(15);

    private ConfigFile() {}

    public static PipelineConfig read(Tree defaultBranch) {
        if (!defaultBranch.has(PipelineConfig.FILE)) {
            throw new BadInputException("The default branch has no " + PipelineConfig.FILE
                    + "; run 'pipewright init' in the repository and commit the file");
        }
        return parse(defaultBranch.text(PipelineConfig.FILE));
    }

    public static PipelineConfig parse(String text) {
        Yaml root = Yaml.parse(PipelineConfig.FILE, text);
        root.entries(KEYS);
        Kind kind = Kind.valueOf(
                root.required("kind").choice(List.of("sql", "dbt", "pyspark")).toUpperCase(Locale.ROOT));
        Optional<Yaml> sources = kind != Kind.DBT ? Optional.of(root.required("sources")) : root.optional("sources");
        return new PipelineConfig(
                kind,
                root.optional("models").map(ConfigFile::folder).orElse("models"),
                sources.map(ConfigFile::sources).orElse(null),
                root.optional("last_good").map(ConfigFile::lastGood).orElse(new LastGood(null, null)),
                root.optional("dbt").map(ConfigFile::dbt).orElse(Dbt.DEFAULTS),
                root.optional("checks").map(CheckEntries::read).orElse(Map.of()),
                root.optional("time_limit_seconds")
                        .map(value -> Duration.ofSeconds(value.wholeNumber(1)))
                        .orElse(DEFAULT_TIME_LIMIT),
                OnCallEntries.read(root),
                root.optional("expected").map(ConfigFile::folder).orElse(PipelineConfig.EXPECTED),
                root.optional("mappings").map(ConfigFile::paths).orElse(List.of()),
                root.optional("parameters").map(Parameters::read).orElse(Parameters.NONE),
                root.optional("spark").map(ConfigFile::spark).orElse(Map.of()));
    }

    private static List<String> paths(Yaml value) {
        return (value.isList() ? value.items() : List.of(value))
                .stream().map(ConfigFile::folder).toList();
    }

    private static Map<String, String> spark(Yaml value) {
        Map<String, String> settings = new HashMap<>();
        value.entries().forEach((name, setting) -> {
            if (!name.startsWith("spark.sql.")) {
                throw setting.mistake("'" + name + "' is not a setting of a session; those begin with spark.sql.");
            }
            settings.put(name, setting.text());
        });
        return settings;
    }

    private static Sources sources(Yaml value) {
        if (!value.isMapping()) {
            if (value.text().contains("://")) {
                throw value.mistake(
                        "a connection is a secret; write 'sources: {postgres_url_env: NAME}' and put the URL in that environment variable");
            }
            return new Folder(folder(value));
        }
        value.entries(List.of("postgres_url_env", "schema"));
        return new Postgres(
                value.required("postgres_url_env").text(),
                value.optional("schema").map(Yaml::text).orElse("public"));
    }

    private static LastGood lastGood(Yaml value) {
        value.entries(List.of("ref", "sources"));
        return new LastGood(
                value.optional("ref").map(Yaml::text).orElse(null),
                value.optional("sources").map(ConfigFile::folder).orElse(null));
    }

    private static Dbt dbt(Yaml value) {
        value.entries(List.of("project", "target", "scratch_target", "environment"));
        return new Dbt(
                value.optional("project").map(ConfigFile::folder).orElse(""),
                value.optional("target").map(Yaml::text).orElse(null),
                value.optional("scratch_target").map(Yaml::text).orElse(null),
                value.optional("environment").map(Yaml::texts).orElse(List.of()));
    }

    /** With forward slashes and nothing redundant; empty for the repository's root. */
    private static String folder(Yaml value) {
        try {
            return Path.of(value.text().strip().replace('\\', '/')).normalize().toString();
        } catch (IllegalArgumentException e) {
            throw value.mistake(value.name() + " is not a usable path: " + e.getMessage());
        }
    }
}
