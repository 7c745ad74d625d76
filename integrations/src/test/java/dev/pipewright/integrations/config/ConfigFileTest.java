package dev.pipewright.integrations.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checks.Check;
import dev.pipewright.integrations.files.Tree;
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

        PipelineConfig config = ConfigFile.read(
                Tree.empty().with(PipelineConfig.FILE, text.getBytes(java.nio.charset.StandardCharsets.UTF_16LE)));

        assertThat(config.sources()).isEqualTo(new PipelineConfig.Folder("daten/März"));
        assertThat(config.lastGood().ref()).isEqualTo("1234567");
        assertThat(config.checks().get("a"))
                .containsExactly(new Check("in_set", Map.of("column", "land", "values", List.of("no", "007")), false));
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
            `# nothing`                                      | is empty
            """)
    void aMistakeNamesItsLineAndCause(String lines, String message) {
        assertThatThrownBy(() -> ConfigFile.parse(lines.replace(';', '\n')))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("me:secret");
    }

    @Test
    void aFirstConfigurationFindsTheProject(@TempDir Path folder) {
        Tree.empty()
                .withText("etl/a.sql", "select 1")
                .withText("in box/a.csv", "n\n1")
                .withText("last_good/a.csv", "n\n1")
                .writeTo(folder);
        PipelineConfig sql = ConfigFile.parse(FirstConfig.of(folder));
        Tree.empty()
                .withText("warehouse/dbt_project.yml", "")
                .withText("dbt_packages/dbt_project.yml", "")
                .writeTo(folder);

        assertThat(sql.models()).isEqualTo("etl");
        assertThat(sql.sources()).isEqualTo(new PipelineConfig.Folder("in box"));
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
