package dev.pipewright.agents.pitfalls.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each case before and after its remedy on the real engines. Only the second may give the legacy rows. */
class SqlRemediesTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String ALL_IN_ONE_SCRIPT = """
            import json
            for table in %s:
                spark.sql(table)
            def answer(query):
                try:
                    *before, last = query.split(";")
                    for statement in before:
                        spark.sql(statement)
                    return [[str(v).lower() if isinstance(v, bool) else None if v is None else str(v) for v in row] for row in spark.sql(last).collect()]
                except Exception as failure:
                    return [[str(failure)[:300]]]
            spark.range(1).select(F.lit(json.dumps([answer(query) for query in %s])).alias("answers")).write.saveAsTable("cases")
            """;

    @TempDir
    Path scratch;

    @Test
    void onDuckDb() {
        try (Duck duck = Duck.inMemory(scratch)) {
            SqlCase.tables(Engine.DUCKDB).forEach(duck::execute);
            check(Engine.DUCKDB, SqlCase.on(Engine.DUCKDB), query -> {
                try {
                    return duck.rows(query);
                } catch (QueryException e) {
                    return List.of(List.of(e.getMessage()));
                }
            });
        }
    }

    @Test
    void onPostgres() throws SQLException {
        try (EmbeddedPostgres server = EmbeddedPostgres.startDisposable(scratch.resolve("server"));
                Connection connection =
                        DriverManager.getConnection(server.jdbcUrl(), server.user(), server.password());
                Statement statement = connection.createStatement()) {
            for (String table : SqlCase.tables(Engine.POSTGRES)) {
                statement.execute(table);
            }
            check(Engine.POSTGRES, SqlCase.on(Engine.POSTGRES), query -> rows(statement, query));
        }
    }

    /** The first case of each known issue; all of them under {@code bin/benchmark catalogue}. */
    @Test
    void onSpark() throws IOException {
        Set<String> shown = new HashSet<>();
        List<SqlCase> cases = SqlCase.on(Engine.SPARK).stream()
                .filter(each -> shown.add(each.knownIssue()) || Boolean.getBoolean("pipewright.all-cases"))
                .toList();
        List<String> queries = cases.stream()
                .flatMap(each -> Stream.of(each.before(Engine.SPARK), each.after(Engine.SPARK)))
                .map(Script::text)
                .toList();
        String script = "from pyspark.sql import functions as F\n"
                + ALL_IN_ONE_SCRIPT.formatted(
                        JSON.writeValueAsString(SqlCase.tables(Engine.SPARK)), JSON.writeValueAsString(queries));
        try (Duck duck = Duck.inMemory(scratch);
                ScriptRunner runner = PipelineKinds.runner(
                        ConfigFile.parse("kind: pyspark\nsources: data\nparameters: "
                                + JSON.writeValueAsString(SqlCase.PARAMETERS)),
                        new Project(null, false, scratch, System.getenv()))) {
            ScriptResult result =
                    runner.run(Tree.empty().withText("models/cases.py", script), "cases", Map.of(), scratch);
            assertThat(result.error()).isNull();
            List<List<List<String>>> answers = JSON.readValue(
                    duck.texts("from read_parquet("
                                    + Sql.literal(result.outputs().get("cases").toString()) + ")")
                            .get(0),
                    new TypeReference<>() {});
            check(Engine.SPARK, cases, query -> answers.get(queries.indexOf(query)));
        }
    }

    private static void check(Engine engine, List<SqlCase> cases, Function<String, List<List<String>>> answer) {
        SoftAssertions.assertSoftly(softly -> cases.forEach(each -> softly.check(() -> {
            String after = each.after(engine).text();
            assertThat(SqlCase.spelled(answer.apply(after)))
                    .as("%s: %s", each, after)
                    .isEqualTo(each.legacyRows());
            assertThat(SqlCase.spelled(answer.apply(each.before(engine).text())).equals(each.legacyRows()))
                    .as("%s was right before", each)
                    .isEqualTo(each.isAdvice());
        })));
    }

    private static List<List<String>> rows(Statement statement, String query) {
        try (ResultSet result = statement.executeQuery(query)) {
            List<List<String>> rows = new ArrayList<>();
            while (result.next()) {
                List<String> row = new ArrayList<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    row.add(
                            result.getObject(column) instanceof Boolean truth
                                    ? truth.toString()
                                    : result.getString(column));
                }
                rows.add(row);
            }
            return rows;
        } catch (SQLException e) {
            return List.of(List.of(e.getMessage()));
        }
    }
}
