package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig.Dbt;
import dev.pipewright.integrations.config.PipelineConfig.Folder;
import dev.pipewright.integrations.config.PipelineConfig.Kind;
import dev.pipewright.integrations.config.PipelineConfig.LastGood;
import dev.pipewright.integrations.config.PipelineConfig.Postgres;
import dev.pipewright.integrations.config.PipelineConfig.Sources;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Reads {@code pipewright.yml}. All its mistakes are reported at once, each with its line and what was probably meant. */
public final class ConfigFile {
    public static final List<String> KEYS = Keys.TOP.names();
    private static final Duration DEFAULT_TIME_LIMIT = Duration.ofMinutes(15);

    private ConfigFile() {}

    /** Also says when what a person sees in the work tree is not what the default branch has. */
    public static PipelineConfig read(GitRepository git) {
        Tree committed = git.commits().tree(git.base());
        if (!committed.has(PipelineConfig.FILE)) {
            throw new BadInputException(Whereabouts.whyMissing(committed, git.defaultBranch(), git.workTree()));
        }
        try {
            return read(committed);
        } catch (BadInputException mistakes) {
            throw Whereabouts.uncommittedEdits(committed, git.defaultBranch(), git.workTree())
                    .map(note -> new BadInputException(mistakes.getMessage() + "\n" + note, mistakes))
                    .orElse(mistakes);
        }
    }

    public static PipelineConfig read(Tree defaultBranch) {
        return read(yamlIn(defaultBranch));
    }

    static Yaml yamlIn(Tree defaultBranch) {
        if (!defaultBranch.has(PipelineConfig.FILE)) {
            throw new BadInputException(Whereabouts.whyMissing(defaultBranch, "", Optional.empty()));
        }
        return Yaml.parse(PipelineConfig.FILE, SourceText.decodeMixed(defaultBranch.bytes(PipelineConfig.FILE)));
    }

    public static PipelineConfig parse(String text) {
        return read(Yaml.parse(PipelineConfig.FILE, text));
    }

    static PipelineConfig read(Yaml file) {
        Mistakes mistakes = new Mistakes();
        PipelineConfig config = read(new Section(file, mistakes).allowing(KEYS));
        mistakes.throwIfAny();
        return config;
    }

    private static PipelineConfig read(Section root) {
        if (!root.has("kind")) {
            root.refuse("the file needs 'kind', one of sql, dbt, pyspark");
        }
        // Where the kind is wrong, the one that needs no other key causes no further complaint.
        Kind kind = root.optional("kind", value -> value.choice(Kind.class)).orElse(Kind.DBT);
        if (kind != Kind.DBT && !root.has("sources")) {
            root.refuse("the file needs 'sources', the folder of the Parquet or CSV files that the models read");
        }
        return new PipelineConfig(
                kind,
                root.optional("models", ConfigFile::folder).orElse("models"),
                root.optional("sources", value -> sources(root, value)).orElse(null),
                root.section("last_good", Keys.LAST_GOOD)
                        .map(ConfigFile::lastGood)
                        .orElse(new LastGood(null, null)),
                root.section("dbt", Keys.DBT).map(ConfigFile::dbt).orElse(Dbt.DEFAULTS),
                CheckEntries.read(root),
                root.optional("time_limit_seconds", value -> Duration.ofSeconds(value.wholeNumber(1)))
                        .orElse(DEFAULT_TIME_LIMIT),
                OnCallEntries.read(root),
                root.optional("expected", ConfigFile::folder).orElse(PipelineConfig.EXPECTED),
                root.optional("mappings", ConfigFile::paths).orElse(List.of()),
                root.optional("parameters", Parameters::read).orElse(Parameters.NONE),
                root.byName("spark", ConfigFile::sparkSetting));
    }

    private static List<String> paths(Yaml value) {
        return (value.isList() ? value.items() : List.of(value))
                .stream().map(ConfigFile::folder).toList();
    }

    private static String sparkSetting(Yaml setting) {
        if (!setting.name().startsWith("spark.sql.")) {
            throw setting.mistake(
                    "'" + setting.name() + "' is not a setting of a session; those begin with spark.sql.");
        }
        return setting.text();
    }

    private static Sources sources(Section root, Yaml value) {
        if (value.isMapping()) {
            Section connection = root.open(value, Keys.SOURCES);
            return new Postgres(
                    connection.required("postgres_url_env", Yaml::text).orElse(""),
                    connection.text("schema").orElse("public"));
        }
        if (value.text().contains("://")) {
            throw value.mistake(
                    "a connection is a secret; write 'sources: {postgres_url_env: NAME}' and put the URL in that environment variable");
        }
        return new Folder(folder(value));
    }

    private static LastGood lastGood(Section entry) {
        return new LastGood(
                entry.text("ref").orElse(null),
                entry.optional("sources", ConfigFile::folder).orElse(null));
    }

    private static Dbt dbt(Section entry) {
        return new Dbt(
                entry.optional("project", ConfigFile::folder).orElse(""),
                entry.text("target").orElse(null),
                entry.text("scratch_target").orElse(null),
                entry.optional("environment", Yaml::texts).orElse(List.of()));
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
