package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnTestsTest {
    /** Each place that has to follow is marked: @ for the column id, and % for the column day. */
    private static final String PROJECT = """
            --- dbt_project.yml
            name: clinic
            --- models/sources.yml
            # 🐕 id
            sources:
              - name: raw
                tables:
                  - name: visits
                    data_tests:
                      - unique: {arguments: {column_name: @}}
                      - tools.unique_combination_of_columns: {combination_of_columns: ['@', %, vet]}
                    columns: [{name: "@", description: id, data_tests: [unique]}, {name: %}]
                  - name: vets
                    columns:
                      - name: id
                        data_tests: [{relationships: {to: "source('raw', 'visits')", field: @}}]
            --- models/units.yml
            unit_tests:
              - name: mappings
                given:
                  - input: source('raw', 'visits')
                    rows: [{@: 1, note: id}, {"@": 2, %: 3}]
                  - input: source('raw', 'vets')
                    rows: [{id: 1}]
                expect: {rows: [{id: 1}]}
              - name: texts
                given:
                  - input: source('raw', 'visits')
                    format: csv
                    rows: | # id
                      vet id,@,%
                      id,1,2
                  - {input: "source('raw', 'visits')", format: csv, rows: "@,vet\\n1,id"}
                  - input: source('raw', 'visits')
                    format: sql
                    rows: select 1 as @, day(now()) as % union all select 2 AS "@", 3
                  - {input: "source('raw', 'visits')", format: sql, rows: select id from (select 1 as id) t}
                  - {input: "source('raw', 'visits')", format: csv, fixture: visits}
                expect: {format: csv, fixture: more_visits}
            --- tests/fixtures/visits.csv
            %,"@"
            id,1
            --- tests/fixtures/more_visits.csv
            id
            """;

    private static final Resource VISITS = new Resource(Json.read(
            "{\"resource_type\": \"source\", \"source_name\": \"raw\", \"name\": \"visits\"}", JsonNode.class));

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n"})
    void testsAndGivenRowsFollowARenameAndNothingElseDoes(String lineEnd) {
        assertFollows(Map.of("id", "visit_no", "day", "dom"), "visit_no", "dom", lineEnd);
    }

    @Test
    void columnsThatChangedPlacesKeepTheirOwnTests() {
        assertFollows(Map.of("id", "day", "day", "id"), "day", "id", "\n");
    }

    @Test
    void aNameThatDbtWouldRunIsNotWritten() {
        assertFollows(Map.of("id", "{{ 1 }}"), "id", "day", "\n");
    }

    private static void assertFollows(Map<String, String> newNames, String id, String day, String lineEnd) {
        Tree followed = new ColumnTests(List.of(VISITS), new Renames(newNames))
                .follow(DbtProject.find(project("id", "day", lineEnd), ""));

        Tree expected = project(id, day, lineEnd);
        assertThat(followed.paths())
                .allSatisfy(path -> assertThat(followed.text(path)).isEqualTo(expected.text(path)));
    }

    private static Tree project(String id, String day, String lineEnd) {
        Tree code = DbtFixture.tree(PROJECT.replace("@", id).replace("%", day));
        for (String path : code.paths()) {
            code = code.withText(path, code.text(path).replace("\n", lineEnd));
        }
        return code;
    }
}
