package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.ClassPath;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.data.Sql;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Production's dbt-duckdb target, turned into one with the same names whose files are all in scratch space. */
final class DuckTarget {
    private static final String PLUGIN = "pipewright_confinement";
    private static final Set<String> KEPT =
            Set.of("type", "database", "schema", "extensions", "disable_transactions", "module_paths");
    private static final Pattern REMOTE_PLUGIN = Pattern.compile("glue|sqlalchemy|postgres|motherduck|iceberg|gsheet");
    private static final Pattern PLACE_OR_ACCESS =
            Pattern.compile("(?i).*(director|path|file|s3_|azure|motherduck|proxy|external|lock|threads).*");
    private static final Pattern ATTACHING_HOOK = Pattern.compile(
            "(?i)\\battach\\s+(?:database\\s+)?(?:if\\s+not\\s+exists\\s+)?'([^'{:/~][^'{:]*)'(?:\\s+as\\s+(\\w+))?");

    private final Target production;
    private final Workspace workspace;

    /** A database and its file as the profile names it. One in memory gets a file too, so that we can read it after dbt. */
    record Database(String name, String path) {
        static Database of(String alias, String path) {
            if (FilePaths.isRemote(path)) {
                throw cannotCopy("The dbt profile uses " + path.replaceFirst("(?s):.*", ":"));
            }
            String name = alias.isEmpty() ? databaseName(path) : alias;
            return new Database(name, isInMemory(path) ? ".pipewright-in-memory/" + name + ".duckdb" : path);
        }
    }

    DuckTarget(Target production, Workspace workspace) {
        this.production = production;
        this.workspace = workspace;
    }

    static BadInputException cannotCopy(String what) {
        return new BadInputException(
                what
                        + ", which cannot be copied for a replay; set dbt.scratch_target in pipewright.yml to a target that replays may write to.");
    }

    static String databaseName(String path) {
        return isInMemory(path)
                ? "memory"
                : path.substring(path.lastIndexOf('/') + 1).replaceFirst("^\\.*([^.]*).*", "$1");
    }

    private static boolean isInMemory(String path) {
        return path.isEmpty() || path.startsWith(":memory:");
    }

    /** The main one first. */
    List<Database> databases() {
        List<Database> databases = new ArrayList<>(List.of(main()));
        production.settings().path("attach").forEach(attachment -> databases.add(attached(attachment)));
        for (String file : workspace.project().templates()) {
            ATTACHING_HOOK
                    .matcher(workspace.project().code().text(file))
                    .results()
                    .map(hook -> Database.of(requireNonNullElse(hook.group(2), ""), hook.group(1)))
                    .filter(database ->
                            databases.stream().noneMatch(known -> known.name().equals(database.name())))
                    .forEach(databases::add);
        }
        return databases;
    }

    private Database main() {
        if (production.settings().has("remote")) {
            throw cannotCopy("The dbt profile uses a remote DuckDB");
        }
        return Database.of("", production.text("", "path"));
    }

    private static Database attached(JsonNode attachment) {
        String type =
                attachment.path("type").asText(attachment.at("/options/type").asText("duckdb"));
        if (!type.equalsIgnoreCase("duckdb")) {
            throw cannotCopy("The dbt profile attaches a " + type + " database");
        }
        return Database.of(
                attachment.path("alias").asText(), attachment.path("path").asText());
    }

    /** The settings that shape results; not those that name places or give access. */
    Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>(Map.of("threads", "1"));
        for (String section : List.of("config_options", "settings")) {
            production.settings().path(section).forEachEntry((name, value) -> {
                boolean place = PLACE_OR_ACCESS.matcher(name).matches() && !name.equalsIgnoreCase("search_path");
                if (name.matches("\\w+")
                        && !name.startsWith("allow_")
                        && !place
                        && !ChildEnvironment.isSecretName(name)) {
                    settings.put(name, value.asText());
                }
            });
        }
        return settings;
    }

    Target scratch(DataFiles files) {
        ObjectNode target = production.settings().deepCopy().retain(KEPT);
        target.put("path", files.scratch(main().path()).toString()).put("threads", 1);
        settings().forEach(target.putObject("settings")::put);
        for (JsonNode attachment : production.settings().path("attach")) {
            Database database = attached(attachment);
            target.withArrayProperty("attach")
                    .addObject()
                    .put("path", files.scratch(database.path()).toString())
                    .put("alias", attachment.path("alias").asText(Sql.identifier(database.name())))
                    .put("read_only", attachment.path("read_only").asBoolean());
        }
        ArrayNode plugins = target.putArray("plugins");
        production
                .settings()
                .path("plugins")
                .valueStream()
                .filter(plugin ->
                        !REMOTE_PLUGIN.matcher(plugin.path("module").asText()).matches())
                .forEach(plugins::add);
        plugins.addObject().put("module", PLUGIN);
        target.withArrayProperty("module_paths").add(workspace.folder("plugin").toString());
        return new Target(production.name(), target);
    }

    /** Has DuckDB refuse every file outside the scratch copy but these. */
    void confine(Collection<String> alsoAllowed) {
        Path folder = workspace.folder("plugin");
        Disk.write(folder.resolve(PLUGIN + ".py"), ClassPath.text(DuckTarget.class, PLUGIN + ".py"));
        Disk.write(
                folder.resolve(PLUGIN + ".json"),
                Json.write(Map.of("directories", List.of(workspace.mirrorRoot().toString()), "paths", alsoAllowed)));
    }
}
