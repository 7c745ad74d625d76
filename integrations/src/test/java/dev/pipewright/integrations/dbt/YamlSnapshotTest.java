package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class YamlSnapshotTest {
    private static final String YAML = "snapshots/staff/all.yml";
    private static final String MODEL = "models/vets_history_input.sql";
    private static final Tree CODE = DbtFixture.tree("""
            --- dbt_project.yml
            name: clinic
            --- snapshots/staff/all.yml
            snapshots:
              - name: vets_history
                relation: source('raw', 'vets')
                config: {unique_key: id, strategy: check, check_cols: [grade]} # paid by grade
              - {name: nurses_history, relation: "source('raw', 'nurses')"}
            """);
    private static final DbtProject PROJECT = DbtProject.find(CODE, "");

    @Test
    void itReadsAnEphemeralModelAndItsSettingsStay() {
        Tree adapted = adapted(0, CODE);

        assertThat(adapted.text(YAML))
                .isEqualTo(CODE.text(YAML).replace("source('raw', 'vets')", "ref('vets_history_input')"));
        assertThat(adapted.text(MODEL)).isEqualTo("""
                {{ config(materialized='ephemeral') }}

                select * rename (band as grade) from {{ source('raw', 'vets') }}
                """);
        assertThat(FixRules.objections(PROJECT, adapted)).isEmpty();
        assertThat(adapted(1, adapted).text(YAML)).contains("relation: ref('nurses_history_input')}");
        assertThat(FixRules.objections(PROJECT, adapted(1, adapted))).isEmpty();
    }

    @Test
    void aModelOfThatNameIsNotOverwritten() {
        Tree taken = CODE.withText(MODEL, "select 1");

        assertThat(adapted(0, taken).changedPaths(taken)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            snapshots/staff/all.yml       | [grade]            | [id]
            snapshots/staff/all.yml       | 'nurses'           | 'vets'
            snapshots/staff/all.yml       | name: vets_history | name: vets_v2
            snapshots/staff/all.yml       | vets_history_input | other
            models/vets_history_input.sql | select             | {{ config(post_hook='select 1') }} select
            models/vets_history_input.sql | ephemeral          | table
            """)
    void noSettingMayChangeAlongWithIt(String file, String old, String replacement) {
        Tree further = DbtFixture.replacing(adapted(0, CODE), file, old, replacement);

        assertThat(FixRules.objections(PROJECT, further)).anyMatch(objection -> objection.contains(file));
    }

    @Test
    void neitherHalfOfTheChangeIsAllowedAlone() {
        Tree adapted = adapted(0, CODE);

        assertThat(FixRules.objections(PROJECT, adapted.without(MODEL))).hasSize(1);
        assertThat(FixRules.objections(PROJECT, CODE.withText(MODEL, adapted.text(MODEL))))
                .hasSize(1);
    }

    private static Tree adapted(int snapshot, Tree code) {
        return YamlSnapshot.allIn(PROJECT)
                .get(snapshot)
                .adapt(
                        code,
                        relation -> Optional.of(List.of("id", "grade")),
                        relation -> Optional.of(List.of("id", "band")),
                        new InputChange("vets", null, List.of(new ColumnChange("grade", "band", null)), false),
                        Dialect.DUCKDB);
    }
}
