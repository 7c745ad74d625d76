package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FixRulesTest {
    private static final Tree CODE = DbtFixture.tree("""
            --- dbt_project.yml
            name: shop
            model-paths: [./transform/]
            --- transform/orders.sql
            {{ config(materialized='table', post_hook="select ')'") }} select {{ cents('a') }} from {{ source('raw', 'orders') }}
            --- transform/sources.yml
            sources:
              - name: raw
                tables:
                  - name: orders
                    columns: [{name: id, data_tests: [unique]}]
            --- transform/scores.py
            def model(dbt, session):
                dbt.config(materialized="table")
                return dbt.ref("orders").limit(5)
            --- macros/cents.sql
            {% macro cents(column) %}{{ column }} * 100{% endmacro %}
            --- macros/tolerance.sql
            {% macro tolerance() %}1{% endmacro %}
            --- macros/positive.sql
            {% test positive(model) %}select 1{% endtest %}
            --- macros/names.sql
            {% macro generate_schema_name(name, node) %}main{% endmacro %}
            --- tests/balanced.sql
            select 1 where 2 > {{ tolerance() }}
            --- dbt_packages/tools/transform/other.sql
            select 1
            --- seeds/rates.csv
            rate
            --- snapshots/prices.sql
            {% snapshot prices %}{{ config(unique_key='id') }} select id, {{ rounded('price') }} from raw{% endsnapshot %}
            --- macros/rounded.sql
            {% macro rounded(column) %}round({{ column }}){% endmacro %}
            --- macros/merging.sql
            {% macro default__snapshot_merge_sql(target, source, columns) %}{% endmacro %}
            --- packages.yml
            packages: [{local: ./shared/units/}, {local: ../next_door}, {package: dbt-labs/tools}]
            --- shared/units/dbt_project.yml
            name: units
            macro-paths: [jinja]
            --- shared/units/jinja/kilos.sql
            {% macro kilos(column) %}{{ column }} / {{ env_var('GRAMS', 1000) }}{% endmacro %}
            --- shared/units/jinja/slack.sql
            {% macro slack() %}1{% endmacro %}
            --- shared/units/models/weights.sql
            {{ config(materialized='view') }} select 1
            --- shared/units/tests/light.sql
            select 1 where 0 > {{ units.slack() }}
            --- shared/undeclared/dbt_project.yml
            name: undeclared
            --- shared/undeclared/models/other.sql
            select 1
            """);
    private static final DbtProject PROJECT = DbtProject.find(CODE, "");

    @Test
    void onlyTheTeamsModelsSnapshotsAndTheirMacrosAreLogic() {
        assertThat(CODE.paths())
                .filteredOn(path -> FixRules.isLogic(PROJECT, path))
                .containsExactly(
                        "macros/cents.sql",
                        "macros/rounded.sql",
                        "shared/units/jinja/kilos.sql",
                        "shared/units/models/weights.sql",
                        "snapshots/prices.sql",
                        "transform/orders.sql",
                        "transform/scores.py");
    }

    @Test
    void untrustedCodeMayNotChangePython() {
        Tree edited = DbtFixture.replacing(CODE, "transform/scores.py", "limit(5)", "limit(6)");

        assertThat(FixRules.objections(PROJECT, edited.asUntrusted()))
                .singleElement()
                .asString()
                .contains("scores.py", "only rules and people");
    }

    @Test
    void dbtSeesTheVariablesThatALocalPackageNames() {
        assertThat(ChildEnvironment.of(PROJECT, List.of(), Map.of("GRAMS", "1024")))
                .containsEntry("GRAMS", "1024");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            transform/orders.sql  | cents('a')      | cents('b')                                           | true
            transform/orders.sql  | config(         | ~config( ~                                           | true
            macros/cents.sql      | 100             | 100.0                                                | true
            transform/sources.yml | name: orders    | name: orders^        identifier: sales               | true
            transform/sources.yml | name: orders    | name: orders^        meta: {external_location: s.csv} | true
            transform/sources.yml | name: orders    | name: orders^        config: {enabled: false}        | false
            transform/sources.yml | [unique]        | []                                                   | false
            transform/sources.yml | sources:        | sources: [                                           | false
            transform/orders.sql  | ')'")           | ')'", enabled=false)                                 | false
            transform/orders.sql  | {{ config(      | {# {{ config( #}                                     | false
            macros/cents.sql      | {% endmacro %}  | {% endmacro %}{% macro default__test_unique() %}{% endmacro %} | false
            transform/scores.py   | limit(5)        | limit(6)                                             | true
            transform/scores.py   | table           | incremental                                          | false
            macros/tolerance.sql  | 1               | 9                                                    | false
            tests/balanced.sql    | 2               | 0                                                    | false
            seeds/rates.csv       | rate            | price                                                | false
            snapshots/prices.sql  | select id       | select code as id                                    | true
            snapshots/prices.sql  | ='id'           | ='code'                                              | false
            snapshots/prices.sql  | snapshot prices | snapshot prices_v2                                   | false
            shared/units/jinja/kilos.sql    | 1000  | 1000.0                                               | true
            shared/units/models/weights.sql | view  | table                                                | false
            shared/units/dbt_project.yml    | jinja | macros                                               | false
            """)
    void judgesAnEdit(String path, String old, String replacement, boolean allowed) {
        List<String> objections =
                FixRules.objections(PROJECT, DbtFixture.replacing(CODE, path, old, replacement.replace('^', '\n')));

        assertThat(objections).hasSize(allowed ? 0 : 1).allMatch(objection -> objection.contains(path));
    }

    @Test
    void objectsToADeletedModel() {
        assertThat(FixRules.objections(PROJECT, CODE.without("transform/orders.sql")))
                .containsExactly("It deletes transform/orders.sql.");
    }
}
