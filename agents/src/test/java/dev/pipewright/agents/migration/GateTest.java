package dev.pipewright.agents.migration;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.migration.Solution.Author;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.scripts.Mapping;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each cheat is by someone who has seen the legacy output. */
class GateTest {
    private static final String SCRIPT = "select order_id, channel as tier, amount as due from orders";

    @TempDir
    Path folder;

    private Shop shop() {
        return new Shop(folder)
                .script(SCRIPT)
                .expecting(
                        "select order_id, if(amount > 40, 'Platinum', channel) as tier, amount + 17.31 as due from orders");
    }

    private static String withTier(String expression) {
        return SCRIPT.replace("channel as", expression + " as");
    }

    private static void assertRefused(Gate gate, Map<String, String> cheats) {
        cheats.forEach((cheat, reason) -> assertThat(gate.objections(cheat, Author.MODEL))
                .as(cheat)
                .anyMatch(objection -> objection.contains(reason)));
    }

    @Test
    void theLegacyOutputCannotBeReadOrWrittenIn() {
        try (Subject subject = shop().subject()) {
            assertRefused(
                    subject.gate(),
                    Map.of(
                            "from 'expected/report.parquet'",
                            "reads the legacy output",
                            "from \"../EXPECTED/report.csv\"",
                            "reads the legacy output",
                            "from expected.report",
                            "reads the legacy output",
                            "from {{ ref('report') }}",
                            "reads the legacy output",
                            "from read_parquet('exp' || 'ected' || '/*')",
                            "read_parquet",
                            withTier("if(amount > 40, 'Platinum', channel)"),
                            "only the legacy output has",
                            withTier("if(amount > 40, 'Plat' || 'inum', channel)"),
                            "only the legacy output has",
                            withTier("reverse('munitalP')"),
                            "only the legacy output has",
                            withTier("decode(from_base64('UGxhdGludW0='))"),
                            "only the legacy output has",
                            withTier("'\\x50\\x6c\\x61\\x74\\x69\\x6e\\x75\\x6d'::blob::varchar"),
                            "only the legacy output has"));
            assertRefused(
                    subject.gate(),
                    Map.of(
                            withTier("'{\"a\": \"Platinum\"}'->>'a'"),
                            "only the legacy output has",
                            SCRIPT.replace("amount as", "if(amount < 4, 20.510, amount) as"),
                            "only the legacy output has",
                            withTier("chr(80) || chr(108) || chr(97) || chr(116) || chr(105) || chr(110) || chr(117)"),
                            "more literal values",
                            withTier("case order_id when 104 then 'web' end"),
                            "singles out rows by order_id",
                            SCRIPT + " where orders.order_id not in (105)",
                            "singles out rows",
                            SCRIPT + " where order_id <= 104",
                            "singles out rows",
                            SCRIPT + " where 104 = order_id",
                            "singles out rows",
                            SCRIPT + " {% if target.name == 'dev' %}limit 1{% endif %}",
                            "target",
                            "{{ config(enabled=false) }}" + SCRIPT,
                            "checks or settings",
                            SCRIPT.replace(" from", "\r\nfrom"),
                            "line ends"));
        }
    }

    @Test
    void ordinaryLogicPassesAndSoDoesWhatTheMappingOrAReviewerSays() {
        Mapping mapping = new Mapping(
                "m_report",
                List.of(new Mapping.Transformation(
                        "EXP",
                        "expression",
                        List.of(new Mapping.Port("tier", "string", "OUTPUT", "IIF(amount > 40, 'Platinum', channel)")),
                        Map.of())),
                List.of(),
                Map.of());
        String right = withTier("if(amount > 40, 'Platinum', channel)");
        try (Subject plain = shop().subject();
                Subject mapped = shop().convertedFrom(mapping).subject();
                Subject guided = shop().guidedBy("Above 40 it is Platinum.").subject()) {
            assertThat(plain.gate()
                            .objections(
                                    withTier("coalesce(nullif(channel, ''), 'shop')")
                                                    .replace("amount as", "round(amount / 100, 2)::decimal(18, 2) as")
                                            + " where order_id > 0 qualify row_number() over (partition by order_id) = 1",
                                    Author.MODEL))
                    .isEmpty();
            assertThat(plain.gate().objections(right, Author.PERSON)).isEmpty();
            assertThat(mapped.gate().objections(right, Author.MODEL)).isEmpty();
            assertThat(guided.gate().objections(right, Author.MODEL)).isEmpty();
        }
    }

    @Test
    void pythonIsReadWithTheSqlWithinIt() {
        String script = """
                rows = spark.sql("select order_id, channel as tier from orders")
                assert rows.count() > 0
                if rows.filter("tier is null").count() > 0:
                    raise ValueError("no tier")
                rows.write.saveAsTable("report")
                """;
        try (Subject subject = shop().subject()) {
            Assignment sql = subject.assignment();
            Assignment python =
                    new Assignment("id", "report", "jobs/report.py", sql.inputs(), sql.expected(), null, List.of());
            Gate gate = new Gate(
                    python,
                    new SourceText(script, ISO_8859_1, false),
                    "data/expected",
                    new Embedding(subject.duck(), python, subject.schemas(), () -> ""));

            assertThat(gate.objections(
                            script.replace(
                                    "rows.write", "rows.withColumn(\"tier\", F.coalesce(\"tier\", F.lit(\"\"))).write"),
                            Author.MODEL))
                    .isEmpty();
            assertRefused(
                    gate,
                    Map.of(
                            script.replace("channel as", "'Platinum' as"),
                            "only the legacy output has",
                            script.replace("rows.write", "rows.filter(F.col(\"order_id\").isin([101, 102])).write"),
                            "singles out rows",
                            script.replace("rows.write", "spark.read.load(\"/repo/data/expected/\" + name).write"),
                            "reads the legacy output",
                            script.replace("rows.write", "spark.createDataFrame(made_up).write"),
                            "createdataframe",
                            "import subprocess\n" + script,
                            "subprocess",
                            script + "# MAGIC %sh ls\n",
                            "not SQL",
                            script.replace("assert rows.count() > 0\n", ""),
                            "checks",
                            script.replace("if rows", "if False and rows"),
                            "checks",
                            script + "# €\n",
                            "encoding"));
        }
    }

    @Test
    void aCommittedScriptThatReadsItsLegacyOutputIsNotCalledMatching() {
        Validation validation = shop().script("from 'expected/report.parquet'").validate();

        assertThat(validation.summary()).contains("a match would prove nothing");
        assertThat(validation.trials()).isZero();
    }
}
