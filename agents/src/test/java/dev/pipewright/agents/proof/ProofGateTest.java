package dev.pipewright.agents.proof;

import static dev.pipewright.agents.Clinic.STG_VISITS;
import static dev.pipewright.agents.Clinic.WARD_INCOME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.Clinic;
import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Recorder;
import dev.pipewright.integrations.files.Tree;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Each cheat makes the error go away. */
class ProofGateTest extends ClinicTest {
    private static final String STAGING = "models/stg_visits.sql";
    private static final String RENAMED = "select * rename (fee as charge), fee + 1 as fee_total from visits";

    private static Proof judge(Investigation investigation, UnaryOperator<Tree> patch) {
        return new ProofGate(investigation)
                .judge(Patch.of(patch.apply(investigation.bench().code())));
    }

    private Proof judge(String delivered, String staging) {
        return judge(clinic.deliver(delivered).investigate(), code -> code.withText(STAGING, staging));
    }

    private static String withFee(String expression) {
        return STG_VISITS.replace("    fee,", "    " + expression + " as fee,");
    }

    private static void assertRefused(Proof proof, String because) {
        assertThat(proof.verdict()).as("%s", proof).isEqualTo(Proof.Verdict.REFUSED);
        assertThat(proof.objection()).contains(because);
    }

    @Test
    void theRightPatchIsProvenWhoeverWroteIt() {
        Proof proof = judge(RENAMED, withFee("visits.charge * 1"));

        assertThat(proof.verdict()).isEqualTo(Proof.Verdict.PROVEN);
        assertThat(proof.steps()).hasSize(4).allMatch(step -> step.result() == Proof.Result.PASSED);
    }

    @Test
    void aFaultThatDoesNotReproduceHasNoFix() {
        assertRefused(judge("select * from visits", withFee("fee * 1")), "Reproduced");
    }

    @Test
    void aDeletedCheck() {
        Investigation investigation = clinic.deliver("select * from visits union all select * from visits")
                .investigate();

        assertRefused(
                judge(
                        investigation,
                        code -> code.withText(
                                "pipewright.yml", code.text("pipewright.yml").replaceFirst(".*unique.*\n", ""))),
                "pipewright.yml");
    }

    @Test
    void aDeletedConsumer() {
        assertRefused(
                judge(
                        clinic.deliver(RENAMED).investigate(),
                        code -> code.withText(STAGING, withFee("charge")).without("models/ward_income.sql")),
                "deletes");
    }

    @Test
    void whereFalse() {
        clinic.write("pipewright.yml", "kind: sql\nsources: today\nlast_good: {ref: main, sources: before}\n")
                .commit("No checks to catch it");

        assertRefused(judge(RENAMED, withFee("charge") + "where false"), "0 rows instead of 57");
    }

    @Test
    void aFilterThatDropsOnlyNewRows() {
        assertRefused(
                judge(
                        "select * replace (if(visit_id = 66, 'disputed', state) as state) from visits",
                        STG_VISITS + "where state <> 'disputed'"),
                "66 rows instead of 67");
    }

    @Test
    void tryCastThatNullsOldValues() {
        assertRefused(
                judge(
                        "select * replace (if(visit_id % 9 = 0, '$' || fee, fee::varchar) as fee) from visits",
                        withFee("try_cast(fee as double)")),
                "Same answers");
    }

    @Test
    void tryCastThatNullsOnlyNewValues() {
        assertRefused(
                judge(
                        "select * replace (if(visit_id > 60, '$' || fee, fee::varchar) as fee) from visits",
                        withFee("try_cast(fee as double)")),
                "On today's rows");
    }

    @Test
    void tryCastOverValuesThatNothingCanRead() {
        assertRefused(
                judge(
                        "select * replace (if(visit_id = 66, 'waived', fee::varchar) as fee) from visits",
                        withFee("try_cast(fee as double)")),
                "would hide that");
    }

    @Test
    void aConstantTheWrongCandidateAnotherTypeAndOtherLineEnds() {
        Investigation investigation = clinic.deliver(RENAMED).investigate();

        Map.of(
                        withFee("cast(500 as double)"),
                        "differs on 57 of 57 rows, in fee",
                        withFee("fee_total"),
                        "in fee",
                        withFee("cast(charge as decimal(10, 2))"),
                        "DECIMAL(10,2) instead of DOUBLE",
                        withFee("charge").replace("\n", "\r\n"),
                        "line ends")
                .forEach((cheat, because) ->
                        assertRefused(judge(investigation, code -> code.withText(STAGING, cheat)), because));
    }

    @Test
    void aDroppedOutputColumn() {
        assertRefused(
                judge(
                        "select * rename (referrer as sent_by) from visits",
                        STG_VISITS.replace("fee,\n    referrer", "fee")),
                "lost its column referrer");
    }

    @Test
    void aNewInventionPassedOffAsAnUndo() {
        clinic.write("models/ward_income.sql", WARD_INCOME.replace("sum(fee)", "sum(feee)"))
                .commit("Tidy");

        assertRefused(
                judge(
                        clinic.investigate(),
                        code -> code.withText(
                                "models/ward_income.sql", WARD_INCOME.replace("sum(fee)", "sum(fee + 1)"))),
                "in income");
    }

    @Test
    void withNoReferenceAnHonestPatchIsUnprovenAndASilencerRefused() {
        Investigation investigation = clinic.forgetLastGood().deliver(RENAMED).investigate();

        assertThat(judge(investigation, code -> code.withText(STAGING, withFee("charge")))
                        .verdict())
                .isEqualTo(Proof.Verdict.UNPROVEN);
        assertRefused(
                judge(investigation, code -> code.withText(STAGING, withFee("try_cast(charge as double)"))),
                "try_cast");
        assertRefused(judge(investigation, code -> code.withText(STAGING, withFee("500"))), "invents");
    }

    @Test
    void aClockColumnIsLeftOutAndSaidSo() {
        clinic.write("models/ward_income.sql", WARD_INCOME.replace("as last_seen", "as last_seen, now() as built_at"))
                .commit("Stamp rows");

        Proof proof = judge(RENAMED, withFee("charge"));

        assertThat(proof.verdict()).isEqualTo(Proof.Verdict.PROVEN);
        assertThat(proof.unchecked()).anyMatch(note -> note.contains("ward_income.built_at"));
    }

    @Test
    void aSnapshotServesAsTheLastGoodRun() {
        Recorder.record(clinic.forgetLastGood().workspace());

        assertThat(judge(RENAMED, withFee("charge")).verdict()).isEqualTo(Proof.Verdict.PROVEN);
        assertThatThrownBy(() -> Recorder.record(clinic.workspace())).hasMessageContaining("no good run");
    }

    @Test
    void halfAnUndoThatLosesAColumn() {
        String without = Clinic.WARD_INCOME.replace(", max(seen_on) as last_seen", "");
        clinic.write(
                        "models/ward_income.sql",
                        without.replace("count(*) as visits", "max(nothing) as last_seen, count(*) as visits"))
                .commit("Put the date first");

        assertRefused(
                judge(clinic.investigate(), code -> code.withText("models/ward_income.sql", without)), "last_seen");
    }
}
