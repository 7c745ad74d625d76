package dev.pipewright.integrations.sqlkind;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlPipelineTest {
    private static final Tree CODE = Tree.empty()
            .withText("data/pets.csv", "id,kind,age,owner\n1,cat,3,10\n2,dog,40,11\n2, ,,10\n")
            .withText("data/owners.csv", "id\n10\n")
            .withText("models/a.sql", "-- All pets.\nselect * from pets; -- done")
            .withText("models/marts/b.sql", "{# a; note #}select count(*) as n from {{ ref('a') }} cross join owners");

    @TempDir
    Path scratch;

    private Run replay(String settings, Tree code, Map<String, String> environment, Run previous) {
        try (Pipeline pipeline = PipelineKinds.open(
                ConfigFile.parse("kind: sql\n" + settings), new Project(null, false, scratch, environment))) {
            return pipeline.replay(new Replay(code, new Inputs.Today(), true, previous));
        }
    }

    private Run replay(String settings, Tree code) {
        return replay("sources: data\n" + settings, code, Map.of(), null);
    }

    @Test
    void modelsRunInTheOrderOfWhatTheyRead() {
        Run run = replay("", CODE);

        assertThat(run.errors()).isEmpty();
        assertThat(run.outputs().tables()).containsOnlyKeys("a", "b");
        assertThat(run.graph().withDownstream(List.of("pets"))).containsExactly("a", "b", "pets");
        assertThat(run.graph().node("a").orElseThrow().description()).isEqualTo("All pets.");
    }

    @Test
    void saysWhenDatesStayTextBecauseTheirOrderIsOpen() {
        Run open = replay("", CODE.withText("data/owners.csv", "id,since\n10,01/02/2024\n"));
        Run settled = replay("", CODE.withText("data/owners.csv", "id,since\n10,13/02/2024\n"));

        assertThat(open.notes()).singleElement().asString().startsWith("owners.since was read as text");
        assertThat(settled.notes()).isEmpty();
    }

    @Test
    void onlyTheNodeThatFailedHasAnError() {
        Run run = replay("", CODE.withText("models/a.sql", "select weight from pets"));

        assertThat(run.errors()).containsOnlyKeys("a");
        assertThat(run.outputs().tables()).isEmpty();
    }

    @Test
    void aModelCanNeitherReadFilesNorRunASecondStatement() throws IOException {
        Path secret = Files.writeString(scratch.resolve("secret.csv"), "s\n1\n");

        Run run = replay(
                "",
                CODE.withText("models/c.sql", "select * from read_csv('" + secret + "')")
                        .withText("models/d.sql", "select 1; drop table a"));

        assertThat(run.errors().get("c")).contains("disabled");
        assertThat(run.errors().get("d")).contains("only one SELECT");
        assertThat(run.outputs().has("a")).isTrue();
    }

    @Test
    void anEndlessModelMeetsTheTimeLimit() {
        Run run = replay(
                "time_limit_seconds: 1",
                CODE.withText("models/z.sql", "select sum(hash(i)) from range(1000000000000000) r(i)"));

        assertThat(run.errors().get("z")).contains("time limit");
    }

    @Test
    void everyCheckCanPassAndCanFail() {
        Run previous = replay("", CODE.withText("data/pets.csv", "id,kind,age,owner\n1,cat,3,10\n2,dog,4,10\n"));
        List<String> passThenFail = List.of(
                "not_null, column: id", "not_null, column: age",
                "not_empty", "not_empty, column: kind",
                "unique, column: age", "unique, column: id",
                "combination_unique, columns: [id, owner]", "combination_unique, columns: [id]",
                "in_range, column: age, min: 3, max: 40", "in_range, column: age, max: 39.5",
                "in_set, column: owner, values: [10, 11]", "in_set, column: kind, values: [cat, \"it's\"]",
                "count_equal, count: 3", "count_equal, count: 2",
                "count_greater_than, count: 2", "count_greater_than, count: 3",
                "count_less_than, count: 4", "count_less_than, count: 3",
                "relationships, column: id, to: pets, field: id", "relationships, column: owner, to: owners, field: id",
                "row_count_drift, max_change: 0.5", "row_count_drift, max_change: 0.4",
                "sql, query: select * from b where n > 3", "sql, query: \"select * from {{ ref('b') }}\"");

        Run run = replay(
                passThenFail.stream()
                        .map(check -> "{test: " + check + "}")
                        .collect(joining(", ", "sources: data\nchecks: {a: [", "]}")),
                CODE,
                Map.of(),
                previous);

        assertThat(run.checks())
                .extracting(CheckResult::passed)
                .isEqualTo(IntStream.range(0, passThenFail.size())
                        .mapToObj(at -> at % 2 == 0)
                        .toList());
        assertThat(run.checks()).extracting(CheckResult::detail).noneMatch(detail -> detail.contains("could not run"));
        assertThat(run.checks().get(9).sample()).singleElement().asString().contains("dog");
    }

    @Test
    void aCheckThatCannotRunFailsAndOneOnNoNodeIsReported() {
        Run run = replay("checks: {a: [{test: unique, column: gone}], typo: [{test: not_empty}]}", CODE);

        assertThat(run.checks())
                .singleElement()
                .matches(check -> !check.passed() && check.detail().contains("gone"));
        assertThat(run.notes()).singleElement().asString().contains("typo");
    }

    @Test
    void sourcesComeFromARealServerThatIsOnlyRead() throws SQLException {
        try (EmbeddedPostgres server = EmbeddedPostgres.startDisposable(scratch.resolve("server"));
                Connection connection =
                        DriverManager.getConnection(server.jdbcUrl(), server.user(), server.password());
                Statement sql = connection.createStatement()) {
            sql.execute("""
                    create schema vet; create table vet.pets (id int, fee numeric(6, 2)); insert into vet.pets values (1, 9.5);
                    create table vet.owners (id int); create user reader password 'pw'; grant usage on schema vet to reader; grant select on vet.pets to reader""");
            String url = "postgresql://reader:pw@127.0.0.1:" + server.port() + "/postgres";

            Run run = replay("sources: {postgres_url_env: VET, schema: vet}", CODE, Map.of("VET", url), null);

            assertThat(run.outputs().columns("a"))
                    .containsExactly(new Column("id", "INTEGER"), new Column("fee", "DECIMAL(6,2)"));
            assertThat(run.errors()).containsOnlyKeys("owners");
            assertThat(run.errors().get("owners")).contains("permission denied");
            assertThat(run.notes()).singleElement().asString().contains("ran on DuckDB");
        }
    }
}
