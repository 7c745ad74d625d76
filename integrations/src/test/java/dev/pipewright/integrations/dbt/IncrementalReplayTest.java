package dev.pipewright.integrations.dbt;

import static dev.pipewright.integrations.dbt.DbtFixture.replacing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class IncrementalReplayTest {
    private static final String PROJECT = """
            --- analytics/dbt_project.yml
            name: clicks
            profile: log
            --- analytics/profiles.yml
            log: {target: dev, outputs: {dev: {type: duckdb, path: ":memory:"}}}
            --- analytics/seeds/raw_events.csv
            id
            1
            2
            --- analytics/models/events.sql
            {{ config(materialized='incremental') }}
            select id from {{ source('landing', 'raw_events') }}
            {% if is_incremental() %} where id >= (select max(id) from {{ this }}) {% endif %}
            --- analytics/models/promised.sql
            select 'text' as id
            --- analytics/snapshots/history.sql
            {% snapshot history %}
            {{ config(unique_key='id', strategy='check', check_cols='all') }} select * from {{ ref('events') }}
            {% endsnapshot %}
            --- analytics/snapshots/grades.yml
            snapshots:
              - name: grades
                relation: ref('raw_events')
                config: {unique_key: id, strategy: check, check_cols: [grade]}
            --- analytics/models/properties.yml
            sources: [{name: landing, schema: main, tables: [{name: raw_events}]}]
            models:
              - name: events
                columns: [{name: id, data_tests: [unique]}, {name: gone, data_tests: [{not_null: {config: {enabled: false}}}]}]
              - name: promised
                config: {contract: {enforced: true}}
                columns: [{name: id, data_type: integer}]
            """;

    @Test
    void runsIncrementalModelsAgainOnTopOfThePreviousRun(@TempDir Path folder) {
        try (DbtFixture log = new DbtFixture(folder, DbtFixture.tree(PROJECT), PipelineConfig.Dbt.DEFAULTS, Map.of())) {
            TableSet before =
                    TableSet.build(folder, duck -> duck.execute("create table events as from (values (0), (1)) t(id)"));
            Run previous = new Run(new Graph(List.of()), before, before, Map.of(), List.of(), List.of());
            Disk.write(log.workTree.resolve("analytics/seeds/raw_events.csv"), "id\n1\n2\n3\n");

            Run run = log.pipeline.replay(new Replay(log.code, new Inputs.Today(), true, previous));

            assertThat(run.graph().readBy("events")).containsExactly("raw_events");
            assertThat(log.rows(run.outputs(), "events")).containsExactly("1", "2", "3");
            assertThat(log.rows(run.outputs(), Run.incremental("events"))).containsExactly("0", "1", "1", "2", "3");
            assertThat(log.rows(run.outputs(), "history")).hasSize(3).allMatch(row -> row.contains("|2000-01-01"));
            assertThat(run.checks())
                    .filteredOn(check -> !check.passed())
                    .extracting(CheckResult::name)
                    .containsExactly("unique_events_id (incremental run)");
            assertThat(run.compiled().get("events"))
                    .contains("from \"raw_events\"")
                    .doesNotContain("max(id)");
            assertThat(run.compiled().get(Run.incremental("events"))).contains("max(id)");
            assertThat(run.errors()).containsOnlyKeys("promised", "grades");
            assertThat(run.errors().get("grades")).contains("incremental run", "\"grade\"");
            assertThat(run.errors().get("promised")).contains("contract");

            Tree broken = replacing(log.code, "analytics/models/events.sql", "max(id)", "max(idd)");
            Run committed = log.pipeline.replay(new Replay(broken, new Inputs.Earlier(null), false, null));

            assertThat(log.rows(committed.outputs(), "events")).containsExactly("1", "2");
            assertThat(committed.errors().get("events")).contains("incremental run", "idd");
        }
    }
}
