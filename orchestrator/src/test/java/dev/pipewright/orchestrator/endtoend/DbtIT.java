package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.dbt.ForkServers;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real dbt fails, its own artifact goes through Kafka, and after approval real dbt gives the old outputs again. */
class DbtIT {
    @TempDir
    Path folder;

    @Test
    void theExampleIsRepairedFromItsRunResults() throws IOException {
        Repo repo = Repo.ofExample("orders-dbt", folder.resolve("repo"));

        String fix =
                breakAndRepair(repo, () -> repo.replace("data/current/raw_orders.csv", "order_total", "gross_value"));

        assertThat(fix).containsPattern("(?m)^\\+ +gross_value as order_total,?$");
    }

    @Test
    @Tag("long")
    void anotherColumnOfAnotherProjectIsRepairedAgainstASnapshot() throws IOException {
        Repo repo = Repo.of(
                Tree.empty()
                        .withText(".gitignore", "target/\nlogs/\n*.duckdb\n.user.yml\n")
                        .withText("pipewright.yml", "kind: dbt\n")
                        .withText(
                                "dbt_project.yml",
                                "name: apiary\nprofile: apiary\nmodels: {apiary: {+materialized: table}}\n")
                        .withText(
                                "profiles.yml",
                                "apiary: {target: prod, outputs: {prod: {type: duckdb, path: apiary.duckdb}}}\n")
                        .withText(
                                "seeds/hives.csv",
                                "hive_no,site,queen\n1,orchard,laying\n2,meadow,lost\n3,orchard,laying\n")
                        .withText("seeds/harvests.csv", "lot,hive_no,grams\n1,1,900\n2,1,1100\n3,2,400\n4,3,1500\n")
                        .withText(
                                "seeds/seeds.yml",
                                "version: 2\nseeds:\n  - name: harvests\n    columns:\n      - name: hive_no  # the hive it came from\n        data_tests: [not_null]\n")
                        .withText("macros/kilos.sql", "{% macro kilos(column) %}{{ column }} / 1000.0{% endmacro %}\n")
                        .withText("macros/thrives.sql", "{% macro thrives() %}queen = 'laying'{% endmacro %}\n")
                        .withText(
                                "models/thriving.sql", "SELECT hive_no FROM {{ ref('hives') }} WHERE {{ thrives() }}\n")
                        .withText("models/best_lots.py", """
                        def model(dbt, session):
                            return dbt.ref("harvests").aggregate("hive_no, max(grams) as grams", "hive_no")
                        """)
                        .withText("snapshots/lots.yml", """
                        snapshots:
                          - name: lot_history
                            relation: ref('harvests')
                            config: {unique_key: lot, strategy: check, check_cols: [hive_no]}
                        """)
                        .withText("models/units.yml", """
                        unit_tests:
                          - name: grams_become_kilos
                            model: site_yield
                            given:
                              - {input: ref('hives'), rows: [{hive_no: 1, site: heath}]}
                              - {input: ref('harvests'), rows: [{hive_no: 1, grams: 500}]}
                            expect: {rows: [{site: heath, kilos: 0.5}]}
                        """)
                        .withText("models/site_yield.sql", """
                        SELECT h.site, SUM({{ kilos('x.grams') }}) AS kilos
                        FROM {{ ref('hives') }} AS h
                        JOIN {{ ref('harvests') }} AS x ON x.hive_no = h.hive_no
                        GROUP BY 1
                        """)
                        .withText(
                                "models/best_site.sql",
                                "SELECT site FROM {{ ref('site_yield') }} ORDER BY kilos DESC LIMIT 1\n"),
                folder.resolve("repo"));
        Shell.run(repo.folder(), Shell.PIPEWRIGHT, "snapshot").succeeded();

        String fix = breakAndRepair(repo, () -> {
            repo.replace("seeds/harvests.csv", "hive_no", "colony");
            // Nothing fails for this, and only a macro names the column.
            repo.replace(
                    "seeds/hives.csv",
                    "laying\n2,meadow,lost\n3,orchard,laying",
                    "LAYING\n2,meadow,LOST\n3,orchard,LAYING");
        });

        assertThat(fix)
                .contains(
                        "ON x.colony = h.hive_no",
                        "- name: colony  # the hive it came from",
                        "rows: [{colony: 1, grams: 500}]",
                        "relation: ref('lot_history_input')");
    }

    private interface Breakage {
        void apply() throws IOException;
    }

    /** Gives the diff that was merged. */
    private String breakAndRepair(Repo repo, Breakage breakage) throws IOException {
        build(repo, "--full-refresh").succeeded();
        Map<String, List<String>> outputs = outputs(repo);
        breakage.apply();
        repo.commit("Load the nightly export");
        assertThat(Shell.run(repo.folder(), "dbt", "build", "--full-refresh").code())
                .isEqualTo(1);
        Path results = Files.copy(repo.folder().resolve("target/run_results.json"), folder.resolve("run_results.json"));
        String broken = repo.git("rev-parse", "main");
        String untouched = repo.state();

        try (Server server = new Server(repo.folder().toString(), folder.resolve("data"), Map.of())) {
            server.kcat(results);
            server.kcat(results);
            server.eventually(
                    () -> assertThat(server.incidents().path(0).path("outcome").isTextual())
                            .isTrue());
            JsonNode incident = server.incidents().get(0);

            assertThat(incident.get("proof").asText())
                    .as(incident.toPrettyString())
                    .isEqualTo("proven");
            assertThat(incident.get("events").asInt()).isEqualTo(1);
            assertThat(server.incidents()).hasSize(1);
            assertThat(repo.state()).isEqualTo(untouched);
            assertThat(server.approve(incident, Server.APPROVER).statusCode()).isEqualTo(200);
        }

        build(repo, "--full-refresh").succeeded();
        assertThat(outputs(repo)).isNotEmpty().isEqualTo(outputs);
        return repo.git("diff", broken, "main");
    }

    /** Forked, to save time. The build whose failure is reported starts cold, as a user's does. */
    static Shell.Result build(Repo repo, String... options) {
        Map<String, String> environment =
                Map.of("PATH", System.getenv("PATH"), "DBT_SEND_ANONYMOUS_USAGE_STATS", "false");
        Path dbt = Path.of(Shell.run(repo.folder(), "sh", "-c", "command -v dbt")
                .succeeded()
                .out()
                .strip());
        Stream<String> command = ForkServers.command(dbt, "duckdb", environment).stream();
        return Shell.run(
                repo.folder(),
                Stream.of(command, Stream.of("build"), Stream.of(options))
                        .flatMap(words -> words)
                        .toArray(String[]::new));
    }

    /** Every model's columns and rows, from the database that dbt wrote. */
    private static Map<String, List<String>> outputs(Repo repo) {
        Set<String> files = Tree.ofFolder(repo.folder()).paths();
        Map<String, List<String>> outputs = new TreeMap<>();
        try (Duck duck = Duck.open(repo.folder()
                .resolve(files.stream()
                        .filter(file -> file.endsWith(".duckdb"))
                        .findFirst()
                        .orElseThrow()))) {
            duck.execute("set file_search_path = " + Sql.literal(repo.folder().toString()));
            files.stream()
                    .filter(file -> file.matches("models/.*\\.(sql|py)") && !file.endsWith("_input.sql"))
                    .map(file -> file.replaceAll(".*/|\\.\\w+$", ""))
                    .forEach(model -> outputs.put(
                            model, duck.texts("select cast(r as varchar) from " + model + " r order by 1")));
        }
        return outputs;
    }
}
