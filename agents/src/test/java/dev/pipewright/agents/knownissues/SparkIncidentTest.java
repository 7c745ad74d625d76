package dev.pipewright.agents.knownissues;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.Treatment;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The clinic's pipeline as PySpark scripts, on real Spark. */
class SparkIncidentTest extends ClinicTest {
    private static final Signal FAILED = new Signal.QualityAlerted("mart.income", "looks_odd", null, "");
    private static final String PATH = "models/ward_income.py";
    private static final String INCOME = """
            from pyspark.sql import functions as F

            # Each ward's income.
            visits = spark.table("clinic.visits").filter(F.col("state") != "void")
            visits.select("visit_id", "seen_on").write.mode("overwrite").saveAsTable("mart.counted")
            income = (
                visits.groupBy("ward_id")
                .agg(F.sum("fee").alias("income"), F.max("seen_on").alias("last_seen"))
            )
            income.write.mode("overwrite").saveAsTable("mart.income")
            """;

    @BeforeEach
    void onSpark() throws IOException {
        Folders.delete(clinic.path("models"));
        String good = clinic.write(PATH, INCOME).commit("Move to Spark");
        clinic.write(
                        "pipewright.yml",
                        "kind: pyspark\nsources: today\nlast_good: {ref: %s, sources: before}".formatted(good))
                .commit("Say so");
    }

    @Test
    void aRenamedColumnAndARespelledOneAreRestored() {
        Treatment treatment = clinic.deliver(
                        "select * exclude (fee) replace (strftime(seen_on, '%d.%m.%Y') as seen_on), fee as fee_eur from visits")
                .treat(FAILED);

        assertThat(treatment.knownIssues()).contains("renamed-column");
        assertThat(treatment.fix(Proof.Verdict.PROVEN).code().text(PATH))
                .contains(".withColumnRenamed(\"fee_eur\", \"fee\")", "'dd.MM.yyyy'");
        assertThat(treatment.fix(Proof.Verdict.PROVEN).proof().toString()).contains("2 tables");
    }

    @Test
    @Tag("long")
    void aBadCommitIsUndoneAndItsWantedChangeStays() {
        String wanted = INCOME.replace("F.max(", "F.min(");
        clinic.write(PATH, wanted.replace("\"fee\"", "\"feee\"")).commit("Show the first visit");

        Treatment treatment = clinic.treat(FAILED);

        assertThat(treatment.knownIssues()).containsExactly("bad-commit");
        assertThat(treatment.fix(Proof.Verdict.PROVEN).code().text(PATH)).isEqualTo(wanted);
    }

    @Test
    void aDroppedColumnIsEscalated() {
        Treatment treatment =
                clinic.deliver("select * exclude (fee, remark) from visits").treat(FAILED);

        assertThat(treatment.refusal()).contains("visits.fee").doesNotContain("remark");
        assertThat(treatment.findings().get(0).spans())
                .extracting(CodeSpan::line)
                .containsExactly(8);
    }
}
