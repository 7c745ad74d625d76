package dev.pipewright.integrations.kinds;

import dev.pipewright.integrations.checks.CheckedPipeline;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.dbt.DbtPipeline;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.scripts.DbtScripts;
import dev.pipewright.integrations.scripts.ScriptRunner;
import dev.pipewright.integrations.scripts.SqlScripts;
import dev.pipewright.integrations.spark.SparkPipeline;
import dev.pipewright.integrations.spark.SparkScripts;
import dev.pipewright.integrations.sqlkind.SqlPipeline;

/** The one place that knows every kind of pipeline. */
public final class PipelineKinds {
    private PipelineKinds() {}

    public static Pipeline open(PipelineConfig config, Project project) {
        Pipeline kind = switch (config.kind()) {
            case SQL -> new SqlPipeline(config, project);
            case DBT -> new DbtPipeline(config, project);
            case PYSPARK -> new SparkPipeline(config, project);
        };
        return new CheckedPipeline(kind, config, project.scratch());
    }

    /** Runs the nodes of such a pipeline one at a time. */
    public static ScriptRunner runner(PipelineConfig config, Project project) {
        return switch (config.kind()) {
            case SQL -> new SqlScripts(config, project);
            case DBT -> new DbtScripts(new DbtPipeline(config, project));
            case PYSPARK -> new SparkScripts(config, project);
        };
    }
}
