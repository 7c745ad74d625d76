package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkScriptsTest {
    @TempDir
    Path folder;

    private final Map<String, Path> inputs = new HashMap<>();
    private final Map<String, String> environment = new HashMap<>(System.getenv());
    private String settings = "";

    @BeforeEach
    void tables() throws IOException {
        table("Orders", "values (1, 'a', 10.50), (2, 'b', 20.00), (3, 'a', null)", "id, customer, amount");
        inputs.put(
                "people", Files.writeString(folder.resolve("people.csv"), "code,born\na,03/25/1990\nb,12/01/1985\n"));
    }

    private void table(String name, String rows, String columns) {
        try (Duck duck = Duck.inMemory(folder)) {
            inputs.put(
                    name,
                    ParquetTables.write(
                            duck, "(%s) t(%s)".formatted(rows, columns), folder.resolve(name + "[1].parquet")));
        }
    }

    private ScriptResult run(Tree code) {
        PipelineConfig config = ConfigFile.parse("kind: pyspark\nsources: data\n" + settings);
        try (ScriptRunner runner = PipelineKinds.runner(config, new Project(null, false, folder, environment))) {
            return runner.run(code, "job", inputs, Folders.createInside(folder, "run"));
        }
    }

    private ScriptResult python(String script) {
        return run(Tree.empty().withText("models/job.py", script));
    }

    private ScriptResult sql(String script) {
        return run(Tree.empty().withText("models/job.sql", script));
    }

    private List<String> rows(ScriptResult result, String table) {
        assertThat(result.error()).isNull();
        try (Duck duck = Duck.inMemory(folder)) {
            return duck
                    .rows("from "
                            + ParquetTables.relation(
                                    duck, requireNonNull(result.outputs().get(table), table)))
                    .stream()
                    .map(row -> row.stream().map(String::valueOf).collect(Collectors.joining(" ")))
                    .sorted()
                    .toList();
        }
    }

    @Test
    void aBareSelectIsItsNodesTable() {
        settings = "parameters: {least: 2, db: shop}";
        ScriptResult result = sql("""
                with orders as (select * from main.${db}.orders where id >= :least)
                select id, replace(customer, '\\\\', ';'), extract(year from date '2020-01-01') from orders; -- done
                """);
        assertThat(rows(result, "job")).containsExactly("2 b 2020", "3 a 2020");
    }

    @Test
    void everyUsualReadGetsTheInput() {
        ScriptResult result = python("""
                from pyspark.sql import SparkSession, SQLContext, functions as F
                spark = SparkSession.builder.master("yarn").appName("x").enableHiveSupport().getOrCreate()
                frames = [
                    spark.table("prod.shop.ORDERS"),
                    SQLContext(spark.sparkContext).read.table("`shop`.`orders`") if "sc" in dir() else spark.read.table("orders"),
                    spark.sql("select shop.orders.* from shop.orders"),
                    spark.sql("select * from {given} where id > :least", args={"least": 0}, given=spark.table("orders")),
                    spark.sql("select * from delta.`/mnt/raw/orders`"),
                    spark.read.parquet("s3://lake/raw/orders/day=2024-01-01/*.parquet"),
                    spark.read.format("jdbc").option("url", "jdbc:oracle:thin:@x").option("dbtable", "SHOP.ORDERS").load(),
                    spark.read.jdbc("jdbc:x", "(select * from shop.orders) q", properties={"user": "u"}),
                    spark.read.csv("/in/orders.csv", header=True),
                    spark.read.schema("id int, customer string, amount double").csv("/in/orders.csv"),
                ]
                assert frames[8].dtypes[0] == ("id", "string")
                born = spark.read.option("header", True).csv("data/people.csv").select(F.to_date("born", "MM/dd/yyyy"))
                assert str(born.first()[0]) == "1990-03-25"
                all = frames[0].join(frames[1], frames[0].id == frames[1].id).select(frames[1].id)
                for frame in frames[2:]:
                    all = all.union(frame.select(F.col("id").cast("int")))
                all.agg(F.sum("id")).write.mode("overwrite").saveAsTable("prod.mart.total")
                spark.stop()
                """);
        assertThat(rows(result, "total")).containsExactly("54");
        assertThat(result.outputs().get("job")).isEqualTo(result.outputs().get("total"));
    }

    @Test
    void everyUsualWriteStaysInScratchSpace() {
        Path production = folder.resolve("production");
        ScriptResult result = python("""
                from pyspark.sql import functions as F
                one = spark.table("shop.orders").where("id = 1").select("id", F.lit(None).alias("note"))
                one.write.partitionBy("id").parquet("%s/by_path")
                one.write.format("delta").mode("overwrite").save("/mnt/job")
                one.select("note", (F.col("id") + 1).alias("id")).write.format("delta").mode("append").save("/mnt/job")
                one.writeTo("cat.db.v2").using("iceberg").createOrReplace()
                one.select(F.lit(7), F.lit("seven")).write.insertInto("db.v2")
                one.select(F.lit(8).alias("id"), "note").writeTo("db.v2").overwrite(F.col("id") == 1)
                """.formatted(production));
        assertThat(rows(result, "by_path")).containsExactly("1 null");
        assertThat(rows(result, "job")).containsExactly("1 null", "2 null");
        assertThat(rows(result, "v2")).containsExactly("7 seven", "8 null");
        assertThat(production).doesNotExist();
    }

    @Test
    void statementsCreateAndChangeTables() {
        ScriptResult result = sql("""
                USE CATALOG prod;
                CREATE TABLE IF NOT EXISTS mart.job (id BIGINT NOT NULL, state STRING COMMENT 'a, b') USING DELTA PARTITIONED BY (day INT);
                CREATE OR REPLACE TEMP VIEW seen (n) AS SELECT count(*) FROM mart.job;
                INSERT INTO mart.job PARTITION (day = 1) SELECT id, 'new' FROM shop.orders;
                WITH more AS (SELECT 4 AS id) INSERT INTO mart.job (id) SELECT id FROM more;
                UPDATE mart.job SET state = 'big' WHERE id IN (SELECT id FROM orders WHERE amount > 15);
                DELETE FROM mart.job WHERE state = 'new' AND id = 3;
                MERGE INTO mart.job t USING (SELECT * FROM VALUES (1, 1), (4, 2), (5, 0), (6, 3) AS v(id, action)) s ON t.id = s.id
                WHEN MATCHED AND s.action = 2 THEN DELETE
                WHEN MATCHED THEN UPDATE SET t.state = CASE WHEN s.action = 1 THEN 'changed' END
                WHEN NOT MATCHED AND action = 0 THEN INSERT (id, state) VALUES (id, 'added');
                CREATE TABLE mart.counted AS SELECT n FROM seen;
                OPTIMIZE mart.job
                """);
        assertThat(rows(result, "job")).containsExactly("1 changed 1", "2 big 1", "5 added null");
        assertThat(rows(result, "counted")).containsExactly("3");
    }

    @Test
    void aDeltaMergeStartsFromTheGivenTableAndRefusesTwoMatches() {
        table("job", "values (1, 'old'), (9, 'kept')", "id, customer");
        String script = """
                from delta.tables import DeltaTable
                source = spark.table("orders").select("id", "customer")
                (DeltaTable.forName(spark, "mart.job").alias("t").merge(source.alias("s"), "%s")
                    .whenMatchedUpdateAll().whenNotMatchedInsertAll().execute())
                """;
        assertThat(rows(python(script.formatted("t.id = s.id")), "job")).containsExactly("1 a", "2 b", "3 a", "9 kept");
        assertThat(python(script.formatted("t.id <= s.id")).error()).contains("MULTIPLE_SOURCE_ROW");
    }

    @Test
    void aNotebookHasWidgetsMagicsAndIncludes() {
        settings = "parameters: {job: {$$LEAST: 2}, dry_run: true, day: monday}";
        ScriptResult result = run(Tree.empty()
                .withText("models/shared/setup.py", "from lib.text import shout\nsuffix = '!'\n")
                .withText("lib/text.py", "def shout(text):\n    return text.upper()\n")
                .withText("models/job.py", """
                        # Databricks notebook source
                        # MAGIC %md
                        # MAGIC # Don't run this
                        # COMMAND ----------
                        # MAGIC %run ./shared/setup $who="me"
                        # COMMAND ----------
                        import os
                        dbutils.widgets.text(name="LEAST", defaultValue="")
                        dbutils.widgets.text("other", "kept")
                        import argparse
                        options = argparse.ArgumentParser()
                        options.add_argument("--LEAST", type=int, required=True)
                        options.add_argument("day")
                        options.add_argument("--dry-run", action="store_true")
                        assert vars(options.parse_args()) == {"LEAST": 2, "day": "monday", "dry_run": True}
                        assert os.environ["LEAST"] == dbutils.widgets.get("LEAST") == "2"
                        spark.udf.register("shout", shout)
                        # COMMAND ----------
                        # DBTITLE 1,Pick
                        # MAGIC %sql
                        # MAGIC create temp view picked as
                        # MAGIC select shout(customer) || :other || '$who' as name from orders where id = ${LEAST}
                        # COMMAND ----------
                        display(spark.table("picked").selectExpr(f"name || '{suffix}' as name"))
                        try:
                            dbutils.notebook.exit("done")
                        except Exception:
                            pass
                        raise ValueError("not reached")
                        """.replace("\n", "\r\n")));
        assertThat(rows(result, "job")).containsExactly("Bkeptme!");
    }

    @Test
    void timestampsComeBackAsTheyWent() {
        table(
                "times",
                "values (timestamp '0001-01-01 00:00:00', date '9999-12-31', time '10:00'), (timestamp '2024-03-31 02:30:00.123456', null, null)",
                "a, b, c");
        assertThat(rows(
                        sql(
                                "select cast(a as string) as text, a = a + interval 0 day as same, hour(a), b, c from times"),
                        "job"))
                .containsExactly(
                        "0001-01-01 00:00:00 true 0 9999-12-31 10:00:00",
                        "2024-03-31 02:30:00.123456 true 2 null null");
    }

    @Test
    void aFailureHasSparksWordsAndTheScriptsLine() {
        assertFails(sql("select 1;\n\nselect id,\n  totl\nfrom orders"), "[UNRESOLVED_COLUMN", 4);
        assertFails(sql("-- load\ninsert into x\nselect 1 from orders\nwhere )"), "[PARSE_SYNTAX_ERROR]", 4);
        assertFails(
                python("a = 1\nb = spark.sql('''\n  select id\n  from orders where nvl3(id)''')"),
                "[UNRESOLVED_ROUTINE]",
                4);
        assertFails(
                python("x = 1\nspark.table('expected')"), "[TABLE_OR_VIEW_NOT_FOUND] The table or view `expected`", 2);
        assertFails(python("x = 1\nif x\n"), "SyntaxError", 2);
        assertThat(python("import argparse\np = argparse.ArgumentParser()\np.add_argument('day')\np.parse_args()")
                        .error())
                .contains("required: day", "under 'parameters'");
        assertFails(
                python("a = spark.table('orders')\nb = a.select(a.customer.cast('int'))\nb.write.saveAsTable('b')"),
                "[CAST_INVALID_INPUT]",
                2);
        assertFails(
                python("\nspark.sql('alter table orders rename to gone')"), "A replay cannot run this statement", 2);
    }

    private static void assertFails(ScriptResult result, String words, int line) {
        assertThat(result.error()).contains(words).doesNotContain("pipewright", "\tat ");
        assertThat(result.line()).as(result.error()).isEqualTo(line);
    }

    @Test
    void nothingLeaksToTheNextAttempt() {
        assertThat(python("""
                import json, os
                json.leak = os.environ["LEAK"] = "1"
                spark.conf.set("spark.sql.ansi.enabled", "false")
                spark.range(1).cache().createOrReplaceGlobalTempView("shared")
                spark.sql("create temp view own as select 1")
                spark.udf.register("mine", lambda: 1)
                spark.range(1).write.saveAsTable("kept")
                open("left.txt", "w").close()
                """).error()).isNull();
        assertThat(python("""
                import json, os
                assert not hasattr(json, "leak") and "LEAK" not in os.environ and not os.path.exists("left.txt")
                assert spark.conf.get("spark.sql.ansi.enabled") == "true"
                assert not spark.range(1).storageLevel.useMemory
                for query in ("from global_temp.shared", "from own", "from kept", "mine()"):
                    try:
                        spark.sql("select " + query.replace("from", "* from"))
                    except Exception as refusal:
                        assert "NOT_FOUND" in str(refusal) or "UNRESOLVED_ROUTINE" in str(refusal), refusal
                    else:
                        raise AssertionError(query)
                """).error()).isNull();
    }

    @Test
    void aScriptSeesNeitherTheExpectedOutputNorTheServicesSecrets() throws IOException {
        environment.put("WAREHOUSE_PASSWORD", "secret");
        Path onDisk = Files.writeString(folder.resolve("answers.csv"), "id\n1\n");
        ScriptResult result = run(Tree.empty()
                .withText("expected/job.json", "{}")
                .withText("conf/job.json", "{}")
                .withText("models/job.py", """
                import os
                assert os.path.exists("conf/job.json") and not os.path.exists("expected/job.json")
                assert not os.path.exists("%s") and "WAREHOUSE_PASSWORD" not in os.environ
                spark.read.csv("%<s")
                """.formatted(onDisk)));
        assertFails(result, "`answers` cannot be found", 4);
    }

    /** On the untrusted Spark, so that the one which the other tests share stays warm. */
    @Test
    @Tag("long")
    void aHungScriptIsStoppedWithItsSpark() {
        List<ProcessHandle> before = ProcessHandle.current().descendants().toList();
        settings = "time_limit_seconds: 1";
        ScriptResult result = run(Tree.empty()
                .withText("models/job.py", "import subprocess\nsubprocess.run(['sleep', '600'])")
                .asUntrusted());
        assertThat(result.error()).isEqualTo("The script exceeded the time limit of 1 s");
        assertThat(ProcessHandle.current().descendants()).isSubsetOf(before);
    }

    @Test
    @Tag("long")
    void aScriptThatKillsItsProcessFailsAlone() {
        assertThat(python("import os\nos._exit(0)").error()).contains("ended before");
        assertThat(rows(python("def main(spark):\n    return spark.range(1)"), "job"))
                .containsExactly("0");
    }

    @Test
    void aMissingPysparkIsNamed() {
        environment.put("PATH", folder.toString());
        environment.remove("PIPEWRIGHT_PYTHON");
        assertThatThrownBy(() -> sql("select 1"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("pip install pyspark");
    }
}
