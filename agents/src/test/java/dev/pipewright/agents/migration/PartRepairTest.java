package dev.pipewright.agents.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A Python script that only runs an SQL file. Spark is spared: the file runs on DuckDB. */
class PartRepairTest {
    private static final String SCRIPT = "jobs/report.py";
    private static final String PART = "queries/names.sql";
    private static final String RUNS_IT = "result = spark.sql(open('queries/names.sql').read())\n";
    private static final String NAMES = "select customer_id, first_name || ' ' || last_name as name from customers\n";
    private static final Tree CODE = Tree.empty().withText(SCRIPT, RUNS_IT).withText(PART, NAMES);

    @TempDir
    Path folder;

    @Test
    void aFileThatOnlyThisScriptUsesIsMendedForReview() {
        Validation.Fix fix = Shop.fixOf(validate(CODE));

        assertThat(fix.needsReview()).isTrue();
        assertThat(fix.files(CODE, SCRIPT)).containsOnlyKeys(PART);
        assertThat(fix.appliedTo(CODE, SCRIPT).text(PART)).contains("concat(first_name, ' ', last_name)");
        assertThat(fix.diff()).contains("b/" + PART).doesNotContain(SCRIPT);
        assertThat(Json.read(Json.write(fix), Validation.Fix.class)).isEqualTo(fix);
    }

    @Test
    void aFileThatOthersUseIsLeftToAPersonWhoIsToldTheChange() {
        Validation result = validate(CODE.withText("jobs/other.py", RUNS_IT));

        assertThat(result.status()).isEqualTo(Status.ESCALATED);
        assertThat(result.nextStep()).contains("In " + PART, "concat-null", "jobs/other.py");
    }

    @Test
    void aFixThatWasStoredWithoutPartsOpens() {
        Validation.Fix fix = new Validation.Fix("a", "", List.of(), false, false, "");
        String stored = Json.write(fix).replace(",\"parts\":{}", "");

        assertThat(stored).doesNotContain("parts");
        assertThat(Json.read(stored, Validation.Fix.class)).isEqualTo(fix);
    }

    private Validation validate(Tree code) {
        Shop shop = new Shop(folder)
                .expecting(
                        "from (values (1, 'Ada Okafor'), (2, 'Bo '), (3, ' Ruiz'), (4, 'Di Wen')) t(customer_id, name)");
        Assignment tables = shop.assignment();
        try (ScriptRunner sql = shop.runner(ConfigFile.read(shop.code()));
                Validator validator = new Validator(
                        code,
                        ConfigFile.parse("kind: pyspark\nmodels: jobs\nsources: data"),
                        ofThePart(sql),
                        Script.Engine.DUCKDB,
                        Counsel.NONE,
                        folder)) {
            return validator
                    .validate(
                            new Assignment(
                                    "script-1", "report", SCRIPT, tables.inputs(), tables.expected(), null, List.of()),
                            shop.outputs())
                    .validation();
        }
    }

    private static ScriptRunner ofThePart(ScriptRunner sql) {
        return new ScriptRunner() {
            @Override
            public ScriptResult run(Tree code, String node, Map<String, Path> inputs, Path scratch) {
                return sql.run(Tree.empty().withText(Shop.PATH, code.text(PART)), node, inputs, scratch);
            }

            @Override
            public void close() {
                sql.close();
            }
        };
    }
}
