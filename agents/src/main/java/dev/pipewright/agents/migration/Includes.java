package dev.pipewright.agents.migration;

import dev.pipewright.events.Digest;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.spark.ScriptParts;
import dev.pipewright.integrations.spark.SparkScripts;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The other files of a repository that a script's output may depend on. */
final class Includes {
    private static final Pattern DBT_SETTINGS =
            Pattern.compile("(.*/)?(dbt_project|profiles|packages|dependencies|package-lock)\\.yml");
    private static final Pattern MACRO_OR_SOURCES = Pattern.compile("(?m)\\{%[-+]?\\s*macro\\s|^sources\\s*:");

    private final Tree code;
    private final PipelineConfig config;
    private final ScriptParts parts;

    /** The same for every model, so the repository is read once. */
    private final String ofDbtProject;

    Includes(Tree code, PipelineConfig config) {
        this.code = code;
        this.config = config;
        this.parts = new ScriptParts(config);
        this.ofDbtProject = config.kind() == PipelineConfig.Kind.DBT
                ? code.only(this::servesAllDbtModels).id()
                : "";
    }

    String digestFor(String script) {
        if (config.kind() != PipelineConfig.Kind.PYSPARK || !code.has(script)) {
            return ofDbtProject;
        }
        return SparkScripts.visibleTo(config, code, script).paths().stream()
                .sorted()
                .map(path -> path + Digest.of(code.bytes(path)))
                .collect(Collectors.joining());
    }

    /** The modules and SQL files that run as a part of a script. */
    List<String> partsOf(String script) {
        return config.kind() == PipelineConfig.Kind.PYSPARK && code.has(script) ? parts.of(code, script) : List.of();
    }

    List<String> otherUsers(String script, String part) {
        return parts.otherUsers(code, script, part);
    }

    private boolean servesAllDbtModels(String path) {
        return DBT_SETTINGS.matcher(path).matches()
                || (path.matches(".*\\.(sql|ya?ml)")
                        && MACRO_OR_SOURCES.matcher(code.text(path)).find());
    }
}
