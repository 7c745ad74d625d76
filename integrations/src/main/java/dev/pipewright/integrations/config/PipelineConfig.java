package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checks.Check;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The content of {@code pipewright.yml}.
 *
 * @param sources a folder of files or a PostgreSQL connection; null where dbt's own declarations say it
 * @param timeLimit for one replay
 * @param expected the folder of a migration's legacy outputs, which need not exist
 * @param mappings PowerCenter exports, as files or folders; empty when none is named
 * @param spark the settings of production's Spark sessions
 */
public record PipelineConfig(
        Kind kind,
        String models,
        @Nullable Sources sources,
        LastGood lastGood,
        Dbt dbt,
        Map<String, List<Check>> checks,
        Duration timeLimit,
        OnCall onCall,
        String expected,
        List<String> mappings,
        Parameters parameters,
        Map<String, String> spark) {
    public static final String FILE = "pipewright.yml";
    static final String EXPECTED = "expected";

    public enum Kind {
        SQL,
        DBT,
        PYSPARK
    }

    public sealed interface Sources {}

    public record Folder(String path) implements Sources {}

    /** The URL is a secret, so the file names the environment variable that holds it. */
    public record Postgres(String urlVariable, String schema) implements Sources {
        public String url(Map<String, String> environment) {
            String url = environment.get(urlVariable);
            if (url == null) {
                throw new BadInputException(
                        FILE + " reads its sources from the connection in " + urlVariable + ", which is not set");
            }
            return url;
        }
    }

    /** Both are null when the last recorded snapshot is to be used. */
    public record LastGood(@Nullable String ref, @Nullable String sources) {}

    /**
     * Settings of the dbt kind.
     *
     * @param project the folder that holds {@code dbt_project.yml}; empty for the repository's root
     * @param target production's target; null for the profile's default
     * @param scratchTarget a target that replays may write to, for warehouses that we cannot copy
     * @param environment the variables that dbt may see
     */
    public record Dbt(
            String project,
            @Nullable String target,
            @Nullable String scratchTarget,
            List<String> environment) {
        public static final Dbt DEFAULTS = new Dbt("", null, null, List.of());

        public Dbt {
            environment = List.copyOf(environment);
        }
    }

    public PipelineConfig {
        checks = Collections.unmodifiableMap(new LinkedHashMap<>(checks));
        mappings = List.copyOf(mappings);
        spark = Map.copyOf(spark);
    }

    public PipelineConfig(
            Kind kind,
            String models,
            @Nullable Sources sources,
            LastGood lastGood,
            Dbt dbt,
            Map<String, List<Check>> checks,
            Duration timeLimit,
            OnCall onCall) {
        this(
                kind,
                models,
                sources,
                lastGood,
                dbt,
                checks,
                timeLimit,
                onCall,
                EXPECTED,
                List.of(),
                Parameters.NONE,
                Map.of());
    }
}
