package dev.pipewright.integrations.dbt;

import static dev.pipewright.integrations.dbt.DbtFixture.replacing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresTables;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostgresReplayTest {
    private static final String PROJECT = """
            --- dbt_project.yml
            name: billing
            profile: billing
            --- profiles.yml
            billing:
              target: prod
              outputs:
                prod: &prod
                  type: postgres
                  host: 127.0.0.1
                  port: "{{ env_var('PGPORT') | as_number }}"
                  dbname: postgres
                  user: etl
                  password: "{{ env_var('PROD_PASSWORD') }}"
                  schema: marts
                ci: {<<: *prod, user: tester, password: testing, schema: trial}
                careless: {<<: *prod, user: tester, password: testing}
            --- models/properties.yml
            sources:
              - name: raw
                tables: [{name: invoices}, {name: salaries}, {name: refunds}]
            models:
              - name: ledger
                columns: [{name: memo, data_tests: [not_null]}]
            --- models/ledger.sql
            {{ config(materialized='incremental', grants={'select': ['tester']}) }}
            select id, raw.taxed(amount) as due, state, memo, tags from {{ source('raw', 'invoices') }}
            {% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}
            --- models/payroll.sql
            select * from {{ source('raw', 'salaries') }}
            --- models/returned.sql
            select * from {{ source('raw', 'refunds') }}
            --- models/ratio.sql
            select 1 / (id - 1) as ratio from {{ source('raw', 'invoices') }}
            """;

    @TempDir
    static Path folder;

    static EmbeddedPostgres production;

    @BeforeAll
    static void start() throws SQLException {
        production = EmbeddedPostgres.startDisposable(folder.resolve("production"));
        execute("""
                create role etl login password 'hunter2'; create role tester login password 'testing';
                grant create on database postgres to tester;
                create schema raw; create type raw.state as enum ('open', 'paid');
                create function raw.taxed(numeric) returns numeric language sql as 'select round($1 * 1.2, 2)';
                create table raw.invoices (id int, amount numeric(8, 2), state raw.state, memo text, tags text[]);
                insert into raw.invoices values (1, 10, 'paid', '', array['a"\\b', null]), (2, 20.5, 'open', null, '{}');
                create table raw.credit_notes as select 5 as id;
                grant usage on schema raw to etl, tester; grant select on all tables in schema raw to etl, tester;
                create table raw.salaries (amount int)""");
    }

    private static void execute(String sql) throws SQLException {
        try (Connection connection =
                        DriverManager.getConnection(production.jdbcUrl(), production.user(), production.password());
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @AfterAll
    static void productionWasOnlyRead() {
        try (EmbeddedPostgres server = production;
                PostgresTables tables = PostgresTables.open(
                        server.jdbcUrl() + "?user=" + server.user() + "&password=" + server.password())) {
            assertThat(tables.tables("marts")).isEmpty();
        }
    }

    private static DbtFixture billing(Tree code, String scratchTarget) {
        Map<String, String> environment = new HashMap<>(Map.of("PGPORT", "" + production.port()));
        if (scratchTarget == null) {
            environment.put("PROD_PASSWORD", "hunter2");
        }
        return new DbtFixture(
                Folders.createInside(folder, "case"),
                code,
                new PipelineConfig.Dbt("", null, scratchTarget, List.of()),
                environment);
    }

    private static void assertFindsEveryFault(DbtFixture billing, Run run) {
        assertThat(run.errors()).containsOnlyKeys("salaries", "returned", "ratio");
        assertThat(run.errors().get("salaries")).contains("permission denied for table salaries");
        assertThat(run.errors().get("returned")).contains("relation \"raw.refunds\" does not exist");
        assertThat(run.errors().get("ratio")).contains("division by zero");
        assertThat(run.inputs().tables()).containsOnlyKeys("invoices", "credit_notes");
        assertThat(run.inputs().columns("invoices"))
                .contains(new Column("id", "INTEGER"), new Column("amount", "DECIMAL(8,2)"));
        assertThat(billing.rows(run.outputs(), "ledger"))
                .satisfiesExactly(
                        first -> assertThat(first).matches("1\\|12\\.0+\\|paid\\|\\|.+"),
                        second -> assertThat(second).matches("2\\|24\\.60+\\|open\\|null\\|.+"));
    }

    @Test
    @Tag("long")
    void untrustedCodeReachesThePrivateServerAndOnlyTheReviewedSources() throws SQLException {
        Path planted = folder.resolve("planted.txt");
        Disk.write(planted, "s3cret");
        execute(
                "create schema hr; create table hr.people as select 1 as id; grant usage on schema hr to etl; grant select on hr.people to etl");
        Tree code = DbtFixture.tree(PROJECT).without("models/ledger.sql");
        try (DbtFixture billing = billing(code, null)) {
            Tree edited = code.asUntrusted()
                    .withText("models/hr.yml", "sources: [{name: hr, tables: [{name: people}]}]")
                    .withText("models/reads.sql", "select pg_read_file('" + planted + "') as text")
                    .withText(
                            "models/writes.sql",
                            "{{ config(post_hook=\"copy (select 1) to '" + planted + "'\") }} select 1 as one")
                    .withText("models/payroll.sql", "select * from {{ source('hr', 'people') }}")
                    .withText("models/returned.sql", "select id from {{ source('raw', 'invoices') }}");

            Run run = billing.pipeline.replay(new Replay(edited, new Inputs.Today(), false, null));

            assertThat(billing.rows(run.outputs(), "returned")).hasSize(2);
            assertThat(run.errors().get("people")).contains("The default branch does not read");
            assertThat(run.inputs().has("people")).isFalse();
            assertThat(run.errors().get("reads")).contains("permission denied");
            assertThat(run.errors().get("writes")).contains("pg_write_server_files");
            assertThat(planted).hasContent("s3cret");
        }
    }

    @Test
    void replaysOnAPrivateCopy() {
        try (DbtFixture billing = billing(DbtFixture.tree(PROJECT), null)) {
            Run today = billing.pipeline.replay(new Replay(billing.code, new Inputs.Today(), true, null));

            assertFindsEveryFault(billing, today);
            assertThat(today.checks().get(0).sample()).containsExactly("memo=null");

            TableSet given = TableSet.build(
                    folder,
                    duck -> duck.execute("create table invoices as select * replace (id + 2 as id) from "
                            + duck.relation(today.inputs(), "invoices")));
            Run next = billing.pipeline.replay(new Replay(billing.code, new Inputs.Given(given), false, today));

            List<String> before = billing.rows(today.outputs(), "ledger");
            List<String> added = List.of(
                    "3" + before.get(0).substring(1), "4" + before.get(1).substring(1));
            assertThat(billing.rows(next.outputs(), "ledger")).isEqualTo(added);
            assertThat(billing.rows(next.outputs(), Run.incremental("ledger")))
                    .hasSize(4)
                    .containsAll(before)
                    .containsAll(added);
        }
    }

    @Test
    void replaysInAScratchTargetWithoutProductionsPassword() throws SQLException {
        Tree code = replacing(
                        DbtFixture.tree(PROJECT),
                        "models/ledger.sql",
                        "materialized='incremental'",
                        "materialized='table'")
                .withText("models/many.sql", "select generate_series(0, " + RemoteWarehouse.MOST_ROWS + ") as n")
                .withText("snapshots/history.sql", """
                        {% snapshot history %}{{ config(unique_key='id', strategy='check', check_cols='all') }}
                        select 1 as id {% endsnapshot %}""");
        execute("set role tester; create schema trial; create table trial.history as select 'stale' as id");
        try (DbtFixture billing = billing(code, "ci")) {
            Run run = billing.pipeline.replay(new Replay(code, new Inputs.Earlier(null), true, null));

            assertFindsEveryFault(billing, run);
            assertThat(run.checks().get(0).sample()).hasSize(1);
            assertThat(billing.rows(run.outputs(), "history")).hasSize(1);
            assertThat(run.notes()).anyMatch(note -> note.startsWith("Only the first 100000 rows of many"));
            assertThat(billing.pipeline.acceptsGivenInputs(code)).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "prod, is production's target",
        "nowhere, has no target 'nowhere'",
        "careless, which production uses too"
    })
    void refusesAScratchTargetThatIsNotOne(String target, String reason) {
        try (DbtFixture billing = billing(DbtFixture.tree(PROJECT), target)) {
            assertThatThrownBy(() -> billing.pipeline.replay(new Replay(billing.code, new Inputs.Today(), false, null)))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(reason);
        }
    }
}
