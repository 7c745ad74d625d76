package dev.pipewright.integrations.dbt;

import static dev.pipewright.integrations.dbt.DbtFixture.replacing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each run of dbt takes seconds, so one project has every kind of source and each replay is asked many things. */
class DuckDbReplayTest {
    private static final String PROJECT = """
            --- dbt_project.yml
            name: shop
            profile: shop
            vars: {extra_folder: extra}
            models: {shop: {+materialized: table}}
            --- profiles.yml
            shop:
              target: "{{ env_var('STAGE', 'live') }}"
              outputs:
                live:
                  type: duckdb
                  path: "{{ env_var('WAREHOUSE') }}"
                  attach: [{path: crm.duckdb, read_only: true}]
            --- packages.yml
            packages: [{local: shared}]
            --- shared/dbt_project.yml
            name: shared
            --- shared/macros/doubled.sql
            {% macro doubled(column) %}2 * {{ column }}{% endmacro %}
            --- seeds/countries.csv
            code,people
            NL,18
            --- seeds/seeds.yml
            seeds:
              - name: countries
                columns: [{name: code, data_tests: [unique]}]
            --- data/orders.csv
            id;amount
            1;10
            2;20
            --- models/sources.yml
            sources:
              - name: files
                schema: main
                config:
                  meta:
                    external_location: "read_csv('data/{name}.csv', delim=';', header=true)"
                tables:
                  - name: orders # sent nightly
                  - name: rates
                    config:
                      meta:
                        external_location: "{{ env_var('DROP_FOLDER') }}/rates_*.csv"
              - name: raw
                tables: [{name: customers, identifier: customer_table}]
              - name: crm
                database: crm
                schema: main
                tables: [{name: leads}]
            --- models/orders.sql
            {{ config(materialized='view') }}
            select orders.id, cast(amount as integer) as amount from {{ source('files', 'orders') }} as orders
            --- models/big_orders.sql
            {{ config(materialized='ephemeral') }}
            select * from {{ ref('orders') }} where amount > 0
            --- models/totals.sql
            select sum({{ shared.doubled('amount') }}) as total, '{{ target.name }}.{{ target.database }}' as place,
                '{{ env_var("API_TOKEN", "withheld") }}' as token
            from {{ ref('big_orders') }}
            --- models/lookups.sql
            select rate, customer, lead, people, note
            from {{ source('files', 'rates') }}, {{ source('raw', 'customers') }}, {{ source('crm', 'leads') }},
                {{ ref('countries') }}, read_csv('{{ var("extra_folder") }}/notes.csv')
            --- models/exported.sql
            {{ config(materialized='external', location=env_var('DROP_FOLDER') ~ '/exported.parquet') }}
            select 1 as one
            --- models/checks.yml
            models:
              - name: orders
                columns:
                  - name: amount
                    data_tests: [{accepted_values: {arguments: {values: [10], quote: false}, config: {severity: warn}}}]
            --- tests/totals_are_positive.sql
            select * from {{ ref('totals') }} where total <= 0
            """;

    @TempDir
    static Path folder;

    static DbtFixture shop;
    static Run good;
    static String production;

    @BeforeAll
    static void replayToday() {
        Path outside = folder.resolve("outside");
        Disk.write(outside.resolve("rates_1.csv"), "rate\n1.5\n");
        shop = new DbtFixture(
                folder,
                DbtFixture.tree(PROJECT),
                PipelineConfig.Dbt.DEFAULTS,
                Map.of(
                        "WAREHOUSE",
                        outside + "/store.duckdb",
                        "DROP_FOLDER",
                        outside.toString(),
                        "API_TOKEN",
                        "hunter2"));
        Disk.write(shop.workTree.resolve("extra/notes.csv"), "note\nuncommitted\n");
        try (Duck store = Duck.open(outside.resolve("store.duckdb"));
                Duck crm = Duck.open(shop.workTree.resolve("crm.duckdb"))) {
            store.execute("""
                    create schema raw; create table totals as select 'stale' as total; checkpoint;
                    pragma disable_checkpoint_on_shutdown;
                    create table raw.customer_table as select 'only in the log' as customer""");
            crm.execute("create table leads as select 7::tinyint as lead");
        }
        production = productionState();
        good = shop.pipeline.replay(new Replay(shop.code, new Inputs.Today(), true, null));
    }

    private static String productionState() {
        return Tree.ofFolder(folder.resolve("outside")).id()
                + Tree.ofFolder(shop.workTree).id();
    }

    @AfterAll
    static void leavesNothingBehind() {
        shop.close();
        assertThat(productionState()).isEqualTo(production);
        assertThat(shop.scratch).isEmptyDirectory();
    }

    @Test
    void buildsFromEveryKindOfSourceAsProductionWould() {
        assertThat(good.errors()).isEmpty();
        assertThat(good.inputs().tables()).containsOnlyKeys("orders", "rates", "customer_table", "leads", "countries");
        assertThat(good.outputs().tables()).containsOnlyKeys("orders", "totals", "lookups", "exported");
        assertThat(shop.rows(good.outputs(), "totals")).containsExactly("60|live.store|withheld");
        assertThat(shop.rows(good.outputs(), "lookups")).containsExactly("1.5|only in the log|7|18|uncommitted");
        assertThat(good.checks())
                .contains(new CheckResult(
                        "totals", "totals_are_positive", "singular", null, true, true, "passed", List.of()))
                .filteredOn(check -> !check.passed())
                .singleElement()
                .satisfies(check -> assertThat(
                                List.of(check.node(), check.test(), check.column(), check.blocking(), check.sample()))
                        .containsExactly(
                                "orders", "accepted_values", "amount", false, List.of("value_field=20, n_records=1")));
    }

    @Test
    void keepsTheCompiledSqlOfModelsThatReadInputsWithTheNamesOfTheirNodes() {
        assertThat(good.compiled()).containsOnlyKeys("orders", "lookups");
        assertThat(good.compiled().get("orders")).contains("from \"files.orders\" as orders");
        assertThat(good.compiled().get("lookups"))
                .contains("from \"rates\", \"customers\", \"leads\",", "\"countries\", read_csv('extra/notes.csv')");
    }

    @Test
    void theGraphKnowsNodesByTheNamesThatEventsUse() {
        Graph graph = shop.pipeline.graph(shop.code);

        assertThat(graph.readBy("orders")).containsExactly("files.orders");
        assertThat(graph.node("orders").orElseThrow().path()).isEqualTo("models/orders.sql");
        assertThat(Stream.of(
                                "source.shop.files.orders",
                                "\"store\".\"raw\".\"customer_table\"",
                                "test.shop.totals_are_positive",
                                "unique_countries_code")
                        .map(name -> graph.resolve(name).orElseThrow().name()))
                .containsExactly("files.orders", "customers", "totals", "countries");
    }

    @Test
    void replaysGivenAndEarlierInputsAtOnce() {
        TableSet given = TableSet.build(shop.scratch.resolveSibling("given"), duck -> {
            duck.execute(
                    "create table orders as select 1 as id, 'ten' as amount; create table countries as select 'BE' as code, 12.0::decimal(4,1) as people");
            Stream.of("rates", "customer_table", "leads")
                    .forEach(table ->
                            duck.execute("create table " + table + " as from " + duck.relation(good.inputs(), table)));
        });
        Path earlier = folder.resolve("earlier");
        DbtFixture.tree("""
                --- orders.csv
                id;amount
                1;4
                --- rates.csv
                rate
                9.5
                --- countries.csv
                code,people
                NL,17
                --- customer_table.csv
                customer
                earlier
                """).writeTo(earlier);

        var onEarlier = CompletableFuture.supplyAsync(
                () -> shop.pipeline.replay(new Replay(shop.code, new Inputs.Earlier(earlier), false, null)));
        Run onGiven = shop.pipeline.replay(new Replay(shop.code, new Inputs.Given(given), true, null));

        assertThat(onGiven.errors()).containsOnlyKeys("orders");
        assertThat(onGiven.errors().get("orders")).contains("Could not convert string 'ten'");
        assertThat(onGiven.outputs().tables()).containsOnlyKeys("lookups", "exported");
        assertThat(onGiven.checks()).anyMatch(check -> check.node().equals("countries") && check.passed());
        assertThat(onGiven.outputs().columns("lookups"))
                .contains(new Column("lead", "TINYINT"), new Column("people", "DECIMAL(4,1)"));
        assertThat(onEarlier.join().checks()).isEmpty();
        assertThat(shop.rows(onEarlier.join().outputs(), "orders")).containsExactly("1|4");
        assertThat(shop.rows(onEarlier.join().outputs(), "lookups")).containsExactly("9.5|earlier|7|17|uncommitted");
    }

    @Test
    void anEphemeralModelThatDoesNotCompileIsAnError() {
        Run run = shop.pipeline.replay(new Replay(
                replacing(shop.code, "models/big_orders.sql", "> 0", "> {{ var('least') }}"),
                new Inputs.Today(),
                true,
                null));

        assertThat(run.errors()).containsOnlyKeys("big_orders");
        assertThat(run.errors().get("big_orders")).contains("Required var 'least'");
    }

    @Test
    void aDanglingRefIsThatModelsErrorAndTheInputsAreStillRead() {
        Run run = shop.pipeline.replay(new Replay(
                replacing(shop.code, "models/totals.sql", "big_orders", "huge_orders"),
                new Inputs.Today(),
                true,
                null));

        assertThat(run.errors()).containsOnlyKeys("totals");
        assertThat(run.errors().get("totals")).contains("'huge_orders' which was not found");
        assertThat(run.graph().readBy("totals")).containsExactly("huge_orders");
        assertThat(run.graph().readBy("lookups"))
                .containsExactlyInAnyOrderElementsOf(good.graph().readBy("lookups"));
        assertThat(run.inputs().tables()).isEqualTo(good.inputs().tables());
        assertThat(run.outputs().tables()).isEmpty();
    }

    @Test
    void showsTheFilesBesideAMissingSourceAndRefusesToReachOutside() throws IOException {
        try (ServerSocketChannel server =
                ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            server.configureBlocking(false);
            Tree code = shop.pipeline
                    .redirectSource(shop.code, "files.orders", "sales")
                    .orElseThrow()
                    .withText(
                            "models/leak.sql",
                            "{{ config(post_hook=\"copy (select 1) to '" + folder
                                    + "/outside/leak.csv'\") }} select 1 as one")
                    .withText(
                            "models/call.sql",
                            "select * from read_csv('http://127.0.0.1:"
                                    + server.socket().getLocalPort() + "/a.csv')");

            Run run = shop.pipeline.replay(new Replay(code, new Inputs.Today(), false, null));

            assertThat(run.errors()).containsOnlyKeys("orders", "leak", "call");
            assertThat(server.accept()).isNull();
            assertThat(run.errors().get("orders")).contains("\"data/sales.csv\"");
            assertThat(run.errors().get("leak")).contains("Permission Error");
            assertThat(run.outputs().has("totals")).isFalse();
            assertThat(run.graph().node("files.orders").orElseThrow().table()).isEqualTo("sales");
            assertThat(shop.rows(run.inputs(), "orders")).containsExactly("1|10", "2|20");
        }
    }
}
