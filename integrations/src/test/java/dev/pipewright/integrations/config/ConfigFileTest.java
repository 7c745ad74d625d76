package dev.pipewright.integrations.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checks.Check;
import dev.pipewright.integrations.files.Tree;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFileTest {
    @Test
    void aDbtProjectNeedsOnlyItsKind() {
        PipelineConfig config = ConfigFile.parse("kind: dbt");

        assertThat(config.kind()).isEqualTo(PipelineConfig.Kind.DBT);
        assertThat(config.lastGood()).isEqualTo(new PipelineConfig.LastGood(null, null));
    }

    @Test
    void valuesMeanWhatTheySayHoweverTheFileWasSaved() {
        String text =
                "\uFEFFkind: SQL\r\nsources: .\\daten\\März\\\r\nlast_good: {ref: 1234567}\r\nchecks:\r\n  a:\r\n    - {test: in_set, column: land, values: [no, 007], severity: warn}\r\n";

        PipelineConfig config =
                ConfigFile.read(Tree.empty().with(PipelineConfig.FILE, text.getBytes(StandardCharsets.UTF_16LE)));

        assertThat(config.sources()).isEqualTo(new PipelineConfig.Folder("daten/März"));
        assertThat(config.lastGood().ref()).isEqualTo("1234567");
        assertThat(config.checks().get("a"))
                .containsExactly(new Check("in_set", Map.of("column", "land", "values", List.of("no", "007")), false));
    }

    @Test
    void aByteFromAnotherEncodingGarblesNothingElse() throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.write("\uFEFFkind: dbt\nmodels: Modèles\n".getBytes(StandardCharsets.UTF_8));
        file.write("owner: Jürgen\n".getBytes(StandardCharsets.ISO_8859_1));

        PipelineConfig config = ConfigFile.read(Tree.empty().with(PipelineConfig.FILE, file.toByteArray()));

        assertThat(config.models()).isEqualTo("Modèles");
        assertThat(config.onCall().defaults().owner()).isEqualTo("Jürgen");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            kind: dbt;modles: x                              | pipewright.yml:2: unknown key 'modles'; did you mean 'models'?
            kind: dtb                                        | pipewright.yml:1: unknown kind 'dtb'; did you mean 'dbt'?
            kind: sql                                        | needs 'sources'
            kind: dbt;kind: sql                              | pipewright.yml:2: 'kind' is given twice
            kind: dbt;checks:;  a:;    - {test: uniqe}       | pipewright.yml:4: unknown test 'uniqe'; did you mean 'unique'?
            kind: dbt;checks:;  a:;    - {test: unique}      | pipewright.yml:4: an item of a needs 'column'
            kind: dbt;checks: {a: [{test: count_equal, count: many}]} | count must be a whole number
            kind: sql;sources: postgresql://me:secret@db/x   | a connection is a secret
            kind: [dbt                                       | not valid YAML
            kind: dbt;lastGood: {ref: a}                     | :2: unknown key 'lastGood'; did you mean 'last_good'?
            kind: dbt;time_limit: 5                          | :2: unknown key 'time_limit'; did you mean 'time_limit_seconds'?
            kind: dbt;tests: {}                              | :2: unknown key 'tests'; did you mean 'checks'?
            kind: dbt;dbt:;target: prod                      | :3: unknown key 'target'; it belongs under dbt
            kind: dbt;dbt:;  checks: {}                      | :3: unknown key 'checks'; it belongs at the top level
            kind: dbt;nodes: {a: {retry: {airflow: {dga: x}}}} | :2: unknown key 'dga'; did you mean 'dag'?
            kind: spark                                      | :1: unknown kind 'spark'; did you mean 'pyspark'?
            kind: “dbt”                                      | did you mean 'dbt'?
            owner: a                                         | :1: the file needs 'kind', one of sql, dbt, pyspark
            kind: dbt;checks: {a: [{test: not_empty, severity: warning}]} | :2: unknown severity 'warning'; did you mean 'warn'?
            kind: dbt;checks:;  a:;    - unique: id          | :4: an item of a must hold keys and values, such as {test:
            kind: dbt;retry: {command: rerun.sh}             | :2: command must be a list; did you mean [rerun.sh]?
            kind: dbt;owner: {{ env_var('A') }}              | :2: owner must be a single value; templates
            kind: dbt;dbt:;\ttarget: prod                    | :3: not valid YAML: it has a tab
            kind:dbt;owner: a                                | :1: not valid YAML: write 'kind: '
            kind: dbt;owner = a;severity: low                | :2: not valid YAML: write 'owner: '
            kind = dbt                                       | :1: the file must hold keys and values; put a colon
            kind: dbt;owner: 'a;severity: low;models: b      | :2: not valid YAML: a quote that opens here
            kind: dbt;limits: {open_requests: 1;models: b    | :2: not valid YAML: the { that opens here
            kind: dbt;models: "C:\\data"                      | :2: not valid YAML: a backslash
            kind: dbt;dbt:;    target: a;  project: b        | :4: not valid YAML: expected <block end>
            kind: dbt;owner: a\033b                          | :2: not valid YAML: it holds the character U+001B
            `# nothing`                                      | is empty
            """)
    void aMistakeNamesItsLineAndCause(String lines, String message) {
        assertThatThrownBy(() -> ConfigFile.parse(lines.replace(';', '\n')))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("me:secret");
    }

    @Test
    void allMistakesComeAtOnceAndNoneTwice() {
        assertThatThrownBy(() -> ConfigFile.parse("""
                        kind: sql
                        sorces: data
                        checks:
                          a:
                            - {test: unique, colum: id}
                            - {tset: unique, column: id}
                        schedule: 1h
                        schedule: 2h
                        limits: {open_requests: many}
                        """)).hasMessage("""
                        pipewright.yml:2: unknown key 'sorces'; did you mean 'sources'?
                        pipewright.yml:5: unknown key 'colum'; did you mean 'column'?
                        pipewright.yml:6: unknown key 'tset'; did you mean 'test'?
                        pipewright.yml:8: 'schedule' is given twice, first on line 7
                        pipewright.yml:9: open_requests must be a whole number of at least 1, not 'many'""");
    }

    @Test
    void anchorsAndKeysWithNoValueAreNoMistakes() {
        PipelineConfig config = ConfigFile.parse("""
                kind: dbt
                notes:
                checks:
                  a: [&key {test: unique, column: id}]
                  b: [{<<: *key, column: code}]
                  c:
                """);

        assertThat(config.checks()).containsOnlyKeys("a", "b");
        assertThat(config.checks().get("b")).extracting(Check::name).containsExactly("unique(code)");
    }

    @Test
    void noFirstConfigurationIsWrittenBesideAMisnamedOne(@TempDir Path folder) {
        Tree.empty()
                .withText("a.sql", "select 1")
                .withText("pipewright.yaml", "kind: sql")
                .writeTo(folder);

        assertThatThrownBy(() -> FirstConfig.of(folder)).hasMessageContaining("rename it to pipewright.yml");
    }

    @Test
    void aFirstConfigurationFindsTheProject(@TempDir Path folder) {
        Tree.empty()
                .withText("etl/a.sql", "select 1")
                .withText("gold box/a.csv", "n\n1")
                .withText("last_good/a.csv", "n\n1")
                .writeTo(folder);
        PipelineConfig sql = ConfigFile.parse(FirstConfig.of(folder));
        Tree.empty()
                .withText("warehouse/dbt_project.yml", "")
                .withText("dbt_packages/dbt_project.yml", "")
                .writeTo(folder);

        assertThat(sql.models()).isEqualTo("etl");
        assertThat(sql.sources()).isEqualTo(new PipelineConfig.Folder("gold box"));
        assertThat(ConfigFile.parse(FirstConfig.of(folder)).dbt().project()).isEqualTo("warehouse");
    }

    @Test
    void aFirstConfigurationKnowsSparkScripts(@TempDir Path folder) {
        Tree.empty()
                .withText("jobs/load.py", "rows = spark.read.table('a')")
                .withText("tools/one.py", "import os")
                .withText("tools/two.py", "import sys")
                .writeTo(folder);

        PipelineConfig config = ConfigFile.parse(FirstConfig.of(folder));

        assertThat(config.kind()).isEqualTo(PipelineConfig.Kind.PYSPARK);
        assertThat(config.models()).isEqualTo("jobs");
    }
}
