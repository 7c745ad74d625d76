package dev.pipewright.agents.pitfalls.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlPitfallsTest {
    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "SPARK", "POSTGRES"})
    void writesEachRemedyAsStatedAndDoesNotOfferItAgain(Engine engine) {
        SoftAssertions.assertSoftly(softly -> SqlCase.on(engine)
                .forEach(each -> softly.check(() -> {
                    Script after = each.after(engine);
                    each.one(engine.name().toLowerCase(Locale.ROOT))
                            .ifPresent(stated ->
                                    assertThat(after.text()).as("%s", each).isEqualTo(stated));
                    String made = SqlCase.change(
                                    each.before(engine), each.one("take").orElseThrow())
                            .description();
                    assertThat(offering(after, made))
                            .as("%s: %s again in %s", each, made, after.text())
                            .isLessThan(offering(each.before(engine), made) + (made.contains("other end") ? 1 : 0));
                })));
    }

    @Test
    void commentsAndStringsHoldNoSuspects() {
        for (SqlCase each : SqlCase.all()) {
            String sql = each.one("sql").orElseThrow().replace("$$", "");
            String text = sql.replaceAll("(?m)^", "-- ") + "\nselect 1 as n /* " + sql + " */ where '"
                    + sql.replace("'", "''") + "' > 'a'";
            assertThat(SqlCase.suspects(duck(text))).as("%s", each).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select cast(qty as bigint) as n from amounts",
                "select [1] || [id] as n from amounts",
                "select 'a' || 'b' as x",
                "select coalesce(qty, 0) as n from amounts",
                "select case when id = 1 then seen end as t from events",
                "select date_trunc('month', seen) as m from events",
                "select id from amounts where not coalesce(qty > 0, false) order by id",
                "select substr(nullif(given, ''), 1, 2) = 'An' as b from people",
                "select $$a $$ is not distinct from $$b$$ as b"
            })
    void leavesLookAlikesAlone(String sql) {
        assertThat(SqlCase.suspects(duck(sql))).isEmpty();
    }

    @Test
    void aLookupWithOneRowForEachKeyDoesNotMultiply() {
        assertThat(
                        SqlCase.suspects(
                                duck(
                                        "select id, n from people join (select city, count(*) as n from cities group by all) using (city)")))
                .extracting(Suspect::knownIssue)
                .contains("join-type")
                .doesNotContain("lookup-multiple-match");
    }

    @Test
    void jinjaStaysAsWritten() {
        String model = """
                {{ config(materialized='table') }}
                select id, region {# note #}
                from {{ ref('people') }} p
                left join {{ source('raw', 'cities') }} on cities.city = p.city
                {% if is_incremental() %} where id > {{ var('Most') }} {% endif %}
                """;
        assertThat(changed(duck(model), "lookup-multiple-match: Keep"))
                .isEqualTo(model.replace("{{ source('raw', 'cities') }}", """
                (
                    select * from {{ source('raw', 'cities') }}
                    qualify row_number() over (partition by city order by valid_from desc) = 1
                ) cities"""));
        assertThat(changed(duck("select 1 from {{ ref('people') }} where city = '$$City'"), "unbound-parameter"))
                .endsWith("city = '{{ var(\"City\", \"X\") }}'");
    }

    @Test
    void noChangeCutsThroughAJinjaStatement() {
        assertThat(SqlCase.suspects(duck("select given {% if long %} || family {% endif %} as x from people")).stream()
                        .filter(suspect -> suspect.knownIssue().equals("concat-null")))
                .singleElement()
                .satisfies(suspect -> assertThat(suspect.changes()).isEmpty());
    }

    @Test
    void windowsLineEndsStay() {
        assertThat(changed(
                        duck("select region\r\nfrom people p\r\njoin cities c on c.city = p.city\r\n"),
                        "lookup-multiple-match: Keep"))
                .contains("qualify")
                .doesNotContainPattern("(?<!\r)\n");
    }

    @Test
    void mendsSqlInPythonStringsButNotWhatGoesThroughJdbc() {
        String jdbc = "old = spark.read.jdbc(url, \"(select given || family as n from people) t\")\n";
        Script script = python(jdbc + "rows = spark.sql(f'select given || {suffix} as Name from people')\n");
        assertThat(changed(script, "concat-null"))
                .isEqualTo(
                        jdbc
                                + "rows = spark.sql(f'select nullif(concat_ws(\\'\\', given, {suffix}), \\'\\') as Name from people')\n");
        assertThat(changed(python("rows.filter(\"city.isNull() OR id = 1\")"), "python-in-sql"))
                .isEqualTo("rows.filter(\"city IS NULL OR id = 1\")");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "def run(sql):\n  spark.sql(sql.strip())\nrun('select 1')\nrun('select %s from amounts')",
                "def query(table):\n  return f'select %s from {table}'\ntext = query('amounts')\nspark.sql(text)",
                "STEPS = ['select 1', 'select %s from amounts']\nfor step in STEPS:\n  spark.sql(step)",
                "SQL = {'a': 'select %s from amounts'}\nspark.sql(SQL['a'])",
                "from pyspark.sql.functions import expr as e\nP = {'n': '%s'}\nrows.select([e(v).alias(k) for k, v in P.items()])",
                "rows.selectExpr(*[f'%s as {name}' for name in names])",
                "WHOLE = '%s'\nspark.sql(f'select {WHOLE} as n from amounts')",
                "WHOLE = '%s'\nspark.sql('select {n} as n from amounts'.format(n=WHOLE))"
            })
    void mendsSqlWhereItIsWrittenHoweverItReachesSpark(String code) {
        assertThat(changed(python(code.formatted("cast(rate as int)")), "integer-rounding"))
                .isEqualTo(code.formatted("cast(round(rate) as int)"));
    }

    @Test
    void mendsAMaskInTheConstantThatHoldsIt() {
        String code = "MASK = '%s'\nspark.sql(f\"select to_timestamp(a,'{MASK}'), to_timestamp(b, '{MASK}') from t\")";
        assertThat(changed(python(code.formatted("MM/DD/YYYY HH24:MI")), "date-mask")
                        .replace("a, '", "a,'"))
                .isEqualTo(code.formatted("MM/dd/yyyy HH:mm"));
    }

    @Test
    void aChangeOverSeveralLinesOfANotebookKeepsTheirLayout() {
        assertThat(changed(
                        python(
                                "# MAGIC %sql\n# MAGIC select given || '-' -- first\n# MAGIC   || family as n from people"),
                        "concat-null"))
                .isEqualTo(
                        "# MAGIC %sql\n# MAGIC select concat_ws('', given, '-', -- first\n# MAGIC   family) as n from people");
    }

    @Test
    void droppingUnmatchedRowsIsAGuessSinceALostFilterLooksTheSame() {
        assertThat(SqlCase.suspects(duck("select id from people left join zones using (city)")).stream()
                        .flatMap(suspect -> suspect.changes().stream()))
                .filteredOn(change -> change.description().endsWith("an inner join"))
                .extracting(Change::certain)
                .containsExactly(false);
    }

    @Test
    void namesTheColumnThatPythonGives() {
        assertThat(SqlCase.suspects(python("rows.withColumn('Whole', F.expr('cast(rate as int)'))")))
                .singleElement()
                .extracting(Suspect::columns)
                .isEqualTo(Set.of("whole"));
    }

    @Test
    void knowsTheColumnsOfAViewThatPythonNames() {
        Script script = python("""
                lookup = spark.sql("select city, valid_from as since, region from cities")
                lookup.createOrReplaceTempView("LKP")
                spark.sql("select region from people p left join LKP l on l.city = p.city")
                """);
        assertThat(changed(script, "lookup-multiple-match: Keep")).contains("partition by city order by since desc");
        assertThat(changed(script, "lookup-broadcast")).contains("select /*+ broadcast(l) */ region");
    }

    @Test
    void bindsParametersInPython() {
        assertThat(changed(python("spark.sql(\"select 1 where city = '$$CITY'\")"), "unbound-parameter"))
                .isEqualTo(
                        "spark.sql(\"select 1 where city = :City\", args={\"City\": dbutils.widgets.get(\"City\")})");
        String filled = changed(python("rows.filter('id > $$Most')"), "unbound-parameter");
        assertThat(filled).isEqualTo("rows.filter('id > $$Most'.replace(\"$$Most\", dbutils.widgets.get(\"Most\")))");
        assertThat(new UnboundSqlParameter().find(python(filled))).isEmpty();
    }

    @Test
    void theMappingSaysWhichMatchALookupKeeps() {
        Mapping.Transformation lookup = new Mapping.Transformation(
                "LKP_REGION",
                "lookup",
                List.of(
                        new Mapping.Port("IN_CITY", "string", "INPUT", ""),
                        new Mapping.Port("REGION", "string", "LOOKUP/RETURN/OUTPUT", ""),
                        new Mapping.Port("CITY", "string", "LOOKUP", "")),
                Map.of(
                        "Lookup table name",
                        "CITIES",
                        "Lookup condition",
                        "CITY = IN_CITY",
                        "Lookup policy on multiple match",
                        "Use Last Value"));
        Function<String, Script> mapped = sql -> new Script(
                "m.sql",
                sql,
                Engine.DUCKDB,
                duck("").inputs(),
                List.of(),
                Map.of(),
                new Mapping("m", List.of(lookup), List.of(), Map.of()));

        Change joined = SqlCase.change(
                mapped.apply("select region from people left join cities using (city)"), "lookup-multiple-match: Keep");

        assertThat(joined.description()).isEqualTo("Keep only the last match in cities by region");
        assertThat(joined.certain()).isTrue();
        assertThat(SqlCase.change(
                                duck("select region from people left join cities using (city)"),
                                "lookup-multiple-match: Keep")
                        .certain())
                .isFalse();
        assertThat(changed(mapped.apply("select :lkp.lkp_region(city) from people"), "unconnected-lookup"))
                .isEqualTo(
                        "select (select lkp.REGION from CITIES lkp where lkp.CITY is not distinct from people.city order by lkp.REGION desc nulls first, lkp.CITY desc nulls first limit 1) from people");
    }

    @Test
    void namesWhatOnlyAPersonCanMend() {
        assertThat(SqlCase.suspects(
                                duck("select 1 from read_csv('a.csv') a join people b on a.sys_row_id = b.sys_row_id"))
                        .stream()
                        .filter(suspect -> suspect.changes().isEmpty()))
                .extracting(Suspect::knownIssue)
                .containsExactly("file-by-position", "unstable-row-id");
    }

    @Test
    void anyTextWillDo() {
        Random random = new Random(7);
        List<String> words = SqlCase.all().stream()
                .flatMap(each -> Tokens.of(each.one("sql").orElseThrow()).stream())
                .map(Token::text)
                .toList();
        for (SqlCase each : SqlCase.all()) {
            for (int round = 0; round < Integer.getInteger("pipewright.rounds", 12); round++) {
                List<String> tokens = Tokens.of(each.one("sql").orElseThrow()).stream()
                        .map(Token::text)
                        .collect(Collectors.toCollection(ArrayList::new));
                tokens.set(random.nextInt(tokens.size()), words.get(random.nextInt(words.size())));
                tokens.remove(random.nextInt(tokens.size()));
                String text = String.join(
                        "", tokens.subList(0, round % 3 == 0 ? random.nextInt(tokens.size()) : tokens.size()));
                Script script =
                        each.before(List.of(Engine.values()).get(round % 4)).withText(text);
                assertThatCode(() -> SqlCase.suspects(script)).as(text).doesNotThrowAnyException();
            }
        }
    }

    @Test
    void soDoesTextThatIsVeryDeepOrLong() {
        assertThat(SqlCase.suspects(
                        duck("select " + "(".repeat(5000) + "1" + ")".repeat(5000) + ", nvl(id, 0) from people")))
                .hasSize(1);
        assertThat(SqlCase.suspects(
                        duck("select id from people where " + "id = 1 or ".repeat(2000) + "nvl(id, 0) = 2")))
                .hasSize(1);
    }

    private static long offering(Script script, String description) {
        return SqlCase.suspects(script).stream()
                .filter(suspect -> suspect.changes().stream()
                        .anyMatch(change -> change.description().equals(description)))
                .count();
    }

    private static String changed(Script script, String take) {
        return SqlCase.change(script, take).applyTo(script.text());
    }

    private static Script duck(String sql) {
        return SqlCase.script("model.sql", sql, Engine.DUCKDB, List.of());
    }

    private static Script python(String code) {
        return SqlCase.script("script.py", code, Engine.SPARK, List.of());
    }
}
