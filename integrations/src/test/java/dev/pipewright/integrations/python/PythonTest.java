package dev.pipewright.integrations.python;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.sql.Span;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PythonTest {
    private static final String NOTEBOOK = """
            from pyspark.sql import functions as F  # spark.sql('no')
            query = rf\"""select '\\d' from {db}.t\"""
            query += " where a = " + str(limit)
            if ready: rows = (spark.sql(query)
                .filter('b = \\'x\\'' " or c")  # kept
                .selectExpr(*['a', 'b as c']).where(F.col('a') + 1 > 2))
            spark.read.format('jdbc').option('query', 'select nvl(a, 0) from dual').load()
            # MAGIC %sql
            # MAGIC select 1
            # MAGIC from u

            # COMMAND ----------
            # MAGIC %md select nothing
            """;

    @Test
    void readsChainsOverSeveralLinesWithPrecedence() {
        Python python = Python.of(NOTEBOOK.replace("\n", "\r\n"));
        assertThat(python.statements())
                .extracting(Statement::target)
                .containsExactly("", "query", "query", "", "rows", "");
        assertThat(python.calls())
                .extracting(Call::name)
                .containsSubsequence("sql", "filter", "selectExpr", "where", "col");
        assertThat(python.all(Binary.class).map(python::source)).contains("F.col('a') + 1 > 2", "F.col('a') + 1");
    }

    @Test
    void resolvesNamesInTheirScopeAndThroughAFunctionThatIsCalledOnce() {
        Python python = Python.of("""
                a = 'global'
                def once(a: str, b=1):
                    c = 'local'
                    use(a, b, c)
                def twice(a): use(a)
                def chained(rows):
                    use(rows)
                once('passed', b='named')
                twice('x'), twice('y')
                'frame'.transform(chained)
                use(a, c)
                """);
        assertThat(python.calls().stream()
                        .filter(call -> call.name().equals("use"))
                        .flatMap(call -> call.positional().stream()))
                .extracting(name -> python.string(name).orElse("?"))
                .containsExactly("passed", "named", "local", "?", "frame", "global", "?");
    }

    @Test
    void findsTheSqlThatReachesSparkAndNoOther() {
        assertThat(SparkSql.in(Python.of(NOTEBOOK)))
                .extracting(each -> each.kind() + " " + each.sql().strip())
                .containsExactly(
                        "STATEMENT select '\\d' from {db}.t where a = {str(limit)}",
                        "CONDITION b = 'x' or c",
                        "EXPRESSION a",
                        "EXPRESSION b as c",
                        "STATEMENT select 1\nfrom u");
    }

    @Test
    void editsSqlInTheQuotingOfItsLiteral() {
        assertThat(replaced("df.filter('a = b')", "b", "'\\d'")).isEqualTo("df.filter('a = \\'\\\\d\\'')");
        assertThat(replaced("df.filter(f'a = {b}')", "{b}", "f({b}, {2})"))
                .isEqualTo("df.filter(f'a = f({b}, {{2}})')");
        assertThat(replaced("df.filter('a ||' \" b\")", "|| b", "+ c")).isEqualTo("df.filter('a + c' \"\")");
        assertThat(replaced("# MAGIC %sql a\r\n# MAGIC b c", "a\nb", "d")).isEqualTo("# MAGIC %sql d\r\n# MAGIC  c");
        assertThat(SparkSql.in(Python.of("expr(r'a')")).get(0).string().replace(new Span(0, 1), "'a'"))
                .isEmpty();
    }

    @Test
    void spellsFunctionsAsTheScriptDoesAndImportsWhatItLacks() {
        assertThat(using("import pyspark.sql.functions as fn\n", "lag"))
                .isEqualTo("import pyspark.sql.functions as fn\nfn.lag");
        assertThat(using("from pyspark.sql.functions import *\n", "round")).endsWith("*\nround");
        assertThat(using("from pyspark.sql.functions import (col,\r\n  sum as total)\r\n", "sum"))
                .endsWith(")\r\ntotal");
        assertThat(using("from pyspark.sql.functions import col\r\n", "lag")).endsWith("import col, lag\r\nlag");
        assertThat(using("from pyspark.sql.functions import (\n    col,\n)\n", "lag"))
                .endsWith("col,\n    lag,\n)\nlag");
        assertThat(using("a = b.select('c')\nfrom pyspark.sql import functions as F\n", "lag"))
                .startsWith("from pyspark.sql import functions as F\na =");
        assertThat(using("from pyspark.sql.functions import *\ndef f(col: str) -> str: return col\n", "col"))
                .endsWith("F.col");
        assertThat(using("from pyspark.sql.functions import col\n", "round"))
                .endsWith("import functions as F\nF.round");
        assertThat(using("# header\nx = 1\n", "Window"))
                .isEqualTo("# header\nfrom pyspark.sql.window import Window\nx = 1\nWindow");
    }

    @Test
    void tellsSparkFunctionsFromOthersOfTheSameName() {
        Python python = Python.of(
                "from math import floor\nfrom pyspark.sql.functions import sum as total\nround(floor(total(x.trim())))");
        SparkNames names = new SparkNames(python);
        assertThat(python.calls().stream().flatMap(call -> names.functionOf(call).stream()))
                .containsExactly("sum");
    }

    @Test
    void anyTextWillDo() {
        Random random = new Random(7);
        for (int round = 0; round < 1000; round++) {
            StringBuilder broken = new StringBuilder(NOTEBOOK.substring(0, 1 + random.nextInt(NOTEBOOK.length())));
            for (int cut = 0; cut < 4; cut++) {
                broken.setCharAt(random.nextInt(broken.length()), "([{}])'\"\\\n=.,:$".charAt(random.nextInt(15)));
            }
            Python python = Python.of(broken.toString());
            assertThat(python.all(Expression.class))
                    .allMatch(part -> python.statementOf(part).span().contains(part.span()));
            assertThat(SparkSql.in(python)).allMatch(sql -> sql.span().end() <= broken.length());
        }
        assertThat(Python.of("(".repeat(20_000) + "\n# COMMAND ----------\nx = 1")
                        .statements())
                .last()
                .extracting(Statement::target)
                .isEqualTo("x");
    }

    private static String replaced(String script, String old, String text) {
        SparkSql sql = SparkSql.in(Python.of(script)).get(0);
        int start = sql.sql().indexOf(old);
        return applied(
                script,
                sql.string()
                        .replace(new Span(start, start + old.length()), text)
                        .orElseThrow());
    }

    private static String using(String script, String name) {
        SparkNames names = new SparkNames(Python.of(script));
        return applied(script, names.importing(List.of(name))) + names.spell(name);
    }

    private static String applied(String script, List<Replacement> edits) {
        StringBuilder text = new StringBuilder(script);
        edits.stream()
                .sorted(Comparator.comparingInt(edit -> -edit.span().start()))
                .forEach(edit -> text.replace(edit.span().start(), edit.span().end(), edit.text()));
        return text.toString();
    }
}
