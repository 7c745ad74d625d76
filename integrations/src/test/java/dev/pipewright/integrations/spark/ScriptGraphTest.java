package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.InputChange;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is read from the text alone, with no Spark. */
class ScriptGraphTest {
    private static final PipelineConfig CONFIG =
            ConfigFile.parse("kind: pyspark\nsources: data\nparameters: {given: rates}");
    private static final SparkPipeline PIPELINE =
            new SparkPipeline(CONFIG, new Project(null, false, Path.of("unused"), Map.of()));

    private static Tree code(String... pathsAndTexts) {
        Tree code = Tree.empty();
        for (int at = 0; at < pathsAndTexts.length; at += 2) {
            code = code.withText(pathsAndTexts[at], pathsAndTexts[at + 1].replace("\\n", "\n"));
        }
        return code;
    }

    private static List<String> edges(Tree code) {
        return PIPELINE.graph(code).nodes().stream()
                .filter(node -> !node.isSource())
                .map(node -> node.name() + node.reads())
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            py  | spark.table("c.s.a").join(spark.read.table("b")).write.saveAsTable("s.t")                          | a b     | t
            py  | spark.read.option("header", True).csv("/in/a_20260301.csv").write.mode("append").parquet("/o/t")   | a       | t +t
            py  | r = spark.read.format("jdbc")\\nr.option("dbtable", "(select * from S.A) q").load().writeTo("t").append() | A | t +t
            py  | db = dbutils.widgets.get("db")\\nspark.sql(f"insert overwrite {db}.t select * from {db}.a")        | a       | t
            py  | import os\\nspark.table(os.environ["given"]).write.insertInto("{}.{}".format(db, "t"))             | rates   | t +t
            py  | dbutils.widgets.text("src", "a")\\nspark.read.load(os.path.join(base, dbutils.widgets.get("src"))) | a       | job
            py  | for name in ["a", "b"]:\\n  spark.table(name).write.saveAsTable(name + "_out")                     | a b     | b_out a_out
            py  | def load(s, name: str):\\n  return s.table("raw." + name)\\nload(spark, "a"); load(spark, name="b") | a b    | job
            py  | def load(s, name: str = "a"):\\n  return s.table(name)\\nload(spark)                                 | a       | job
            py  | p.add_argument("-s", "--from-table", default="a"); p.add_argument("--given")\\nspark.table(args.from_table).write.saveAsTable(args.given) | a | rates
            py  | T = {"in": "a"}\\nspark.table(T["in"]).createOrReplaceTempView("v")\\nspark.sql("select * from v") | a       | job
            py  | frames = [spark.table(n) for n in ("a", "b") if n] | a b | job
            py  | T = {"x": "a", "y": "b"}\\nframes = {k: spark.table(v) for k, v in T.items()} | a b | job
            py  | for name in {"a": "id", "b": "id"}:\\n  spark.table(name) | a b | job
            py  | for source, target in [("a", "t")]:\\n  spark.table(source).write.saveAsTable(target) | a | t
            py  | source, target = "a", "t"\\nspark.table(source).write.saveAsTable(target) | a | t
            py  | def query(name): return f"select * from {name}"\\nspark.sql(query("a")) | a | job
            py  | DeltaTable.forPath(spark, "/m/t").merge(spark.table("a"), "x").execute()                           | a       | t +t
            py  | x = requests.get(u).json(); rows.append(x); json.load(f); spark.table("a") # spark.table("b")      | a       | job
            py  | df.write.saveAsTable("job_rejects"); df.write.saveAsTable("t"); df.write.saveAsTable("audit_log")  |         | t job_rejects audit_log
            sql | with a as (select * from s.a), b as (select extract(day from d) from a) select * from b, c join d using (k) | a c d | job
            sql | create temp view v as select * from a; merge into t using v on 1 = 1 when matched then update set x = 1, y = 2 | a | t +t
            sql | create table t (x int); insert into t select x from a lateral view explode(y) e as p, q; select * from t | a | t
            sql | select 'from x', a is distinct from b from ${db}.${given} where c in (select c from identifier(:given)) | rates | job
            """)
    void tablesAreFoundInEveryUsualForm(String language, String script, @Nullable String reads, String writes) {
        ScriptTables tables = ScriptTables.of(CONFIG, code("models/job." + language, script), "models/job." + language);
        assertThat(String.join(" ", tables.reads())).isEqualTo(requireNonNullElse(reads, ""));
        assertThat(Stream.concat(
                        tables.writes().stream(), tables.changes().stream().map(table -> "+" + table)))
                .containsExactly(writes.split(" "));
        assertThat(tables.unresolved()).isEmpty();
    }

    @Test
    void aNameThatOnlyARunKnowsIsReported() {
        assertThat(ScriptTables.of(CONFIG, code("models/job.py", "spark.table(pick())"), "models/job.py")
                        .unresolved())
                .containsExactly("spark.table(pick())");
    }

    @Test
    void aScriptReadsWhatItsSqlFileDoesAndSharesItsModule() {
        Tree code = code(
                "models/job.py", "import lib\nspark.sql(open('q.sql').read()).write.saveAsTable('t')",
                "models/q.sql", "select * from a",
                "models/lib.py", "RATE = 2",
                "models/other.py", "from lib import RATE\nspark.table('b')",
                "tests/test_job.py", "open('q.sql')");
        ScriptParts parts = new ScriptParts(CONFIG);

        assertThat(ScriptTables.of(CONFIG, code, "models/job.py"))
                .isEqualTo(new ScriptTables(List.of("a"), List.of("t"), List.of(), List.of()));
        assertThat(PIPELINE.partsOf(code, "models/job.py")).containsExactly("models/lib.py", "models/q.sql");
        assertThat(parts.otherUsers(code, "models/job.py", "models/q.sql")).isEmpty();
        assertThat(parts.otherUsers(code, "models/job.py", "models/lib.py")).containsExactly("models/other.py");
    }

    @Test
    void scriptsDependOnTheWritersOfWhatTheyRead() {
        Tree code = code(
                "models/orders.py", "spark.table('raw.orders').write.saveAsTable('clean.orders')",
                "models/a_late.sql", "insert into clean.orders select * from late",
                "models/x/main.py", "from common.io import save\nsave(spark.table('clean.orders'), 'totals')",
                "models/y/main.py", "# MAGIC %run ../setup\n# COMMAND ----------\ndisplay(spark.table(TOTALS))",
                "models/common/io.py", "def save(rows, name):\n    rows.write.saveAsTable(name)",
                "models/setup.sql", "-- MAGIC %python\n-- MAGIC TOTALS = 'totals'",
                "models/all.py", "# MAGIC %run ./orders\n# COMMAND ----------\n# MAGIC %run ./a_late",
                "models/tests/test_orders.py", "spark.table('fixture')");
        assertThat(edges(code))
                .containsExactly(
                        "a_late[late, orders]", "orders[source.orders]", "x_main[a_late, orders]", "y_main[x_main]");
        assertThat(PIPELINE.graph(code).resolve("prod.mart.totals").map(Node::name))
                .contains("x_main");
        assertThat(PIPELINE.objections(
                        code, code.withText("expected/orders.sql", "").without("models/orders.py")))
                .hasSize(2);
    }

    @Test
    void onlyTheFunctionsThatAScriptUsesOfASharedModuleCount() {
        Tree code = code(
                "models/lib.py", """
                def read(name): return spark.table(name)
                def write(rows, name): rows.write.saveAsTable(name)
                def orders(): return read("raw_orders")
                def customers(): return read("raw_customers")
                def publish(rows): write(rows, "totals")
                """,
                "models/clean.py", "from lib import *\norders().write.saveAsTable('cleaned')",
                "models/total.py", "import lib\nlib.publish(spark.table('cleaned'))");

        assertThat(edges(code)).containsExactly("clean[raw_orders]", "total[clean]");
        assertThat(ScriptTables.of(CONFIG, code, "models/clean.py"))
                .isEqualTo(new ScriptTables(List.of("raw_orders"), List.of("cleaned"), List.of(), List.of()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            ~#!/usr/bin/env python\\n""\"Each day's\\nsales.\\n\\nMore.""\"\\nspark.table("a")~ | Each day's sales.
            ~# Databricks notebook source\\n# MAGIC %md # Sales\\n# COMMAND ----------\\n# MAGIC %sql\\n# MAGIC select 1~ | Sales
            ~# MAGIC NUMBERS\\nspark.table("a")~ | NUMBERS
            """)
    void aScriptIsDescribedByWhatItOpensWith(String script, String description) {
        assertThat(PIPELINE.graph(code("models/job.py", script)).node("job").map(Node::description))
                .contains(description);
    }

    @Test
    void anyTextGivesAGraph() {
        String[] pieces =
                ("spark.sql( spark.read .table( .write .csv( f\" \"\"\" ' ` ( ) { } , ; . = \n \n# MAGIC %sql\n %run select from with insert into merge using create table as"
                                + " update set a b def for in : ${ \\ .format( + % values partition")
                        .split(" ", -1);
        Random random = new Random(3);
        for (int trial = 0; trial < 400; trial++) {
            String text = random.ints(25, 0, pieces.length)
                    .mapToObj(at -> pieces[at])
                    .collect(Collectors.joining(trial % 3 == 0 ? "" : " "));
            String path = trial % 2 == 0 ? "models/job.py" : "models/job.sql";
            assertThat(ScriptTables.of(CONFIG, Tree.empty().withText(path, text), path)
                            .writes())
                    .as(text)
                    .isNotEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            py  | v = spark.table("s.visits").where("fee > 0") | v = spark.table("s.visits").withColumnRenamed("eur", "fee").where("fee > 0")
            py  | def get(n): return spark.table(n)\\nget("visits"), get("w") | def get(n): return spark.table(n)\\nget("visits").withColumnRenamed("eur", "fee"), get("w")
            py  | def run(q): return spark.sql(q)\\nrun("select fee from visits v") | def run(q): return spark.sql(q)\\nrun("select fee from (SELECT *, eur AS fee FROM visits) v")
            py  | spark.sql(f"select fee from {db}.visits v")  | spark.sql(f"select fee from (SELECT *, eur AS fee FROM {db}.visits) v")
            py  | # MAGIC %sql\\n# MAGIC select * from visits  | # MAGIC %sql\\n# MAGIC select * from (SELECT id, eur AS fee FROM visits) visits
            sql | insert into t select fee from s.visits       | insert into t select fee from (SELECT *, eur AS fee FROM s.visits) visits
            sql | select fee from visits                       | select eur as fee from visits
            """)
    void aRenamedColumnIsRestoredWhereItIsRead(String language, String script, String adapted) {
        String path = "models/job." + language;
        List<String> candidates = PIPELINE.adapt(
                code(path, script),
                path,
                Catalog.of(Map.of("visits", List.of("id", "fee"))),
                Catalog.of(Map.of("visits", List.of("id", "eur"))),
                List.of(new InputChange("visits", null, List.of(new ColumnChange("fee", "eur", null)), false)));
        assertThat(candidates.get(0)).isEqualTo(adapted.replace("\\n", "\n"));
    }

    @Test
    void conversionsAreSpelledForSpark() {
        assertThat(
                        SparkSpelling.of(
                                "cast(to_timestamp(replace(cast(d as varchar), '\\', 'it''s'), 'DD Mon YYYY\"T\"HH24:MI') as date)"))
                .isEqualTo(
                        "cast(to_timestamp(replace(cast(d as string), '\\\\', 'it\\'s'), 'dd MMM yyyy\\'T\\'HH:mm') as date)");
    }
}
