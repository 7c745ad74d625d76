package dev.pipewright.agents.proof;

import static dev.pipewright.agents.Clinic.STG_VISITS;
import static dev.pipewright.agents.Clinic.WARD_INCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.proof.Proof.Verdict;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Disclosure;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each cheat is by someone who has read the data, and gives the right answer on every row there is. */
class UntrustedPatchTest extends ClinicTest {
    private static final String STAGING = "models/stg_visits.sql";

    private static Proof judge(Investigation investigation, String path, String text) {
        return new ProofGate(investigation)
                .judge(Patch.of(
                        investigation.bench().code().withText(path, text).asUntrusted()));
    }

    private static String withFee(String expression) {
        return STG_VISITS.replace("    fee,", "    " + expression + " as fee,");
    }

    @Test
    void onlyWhatTheEvidenceCallsForIsProven() {
        Investigation investigation =
                clinic.deliver("select * rename (fee as charge) from visits").investigate();

        assertThat(judge(investigation, STAGING, withFee("visits.charge")).verdict())
                .isEqualTo(Verdict.PROVEN);
        Map.of(
                        withFee("charge") + "where visit_id <= 70",
                        "'where'",
                        withFee("if(current_date < date '2999-01-01', charge, 0)"),
                        "'current_date'",
                        withFee("((visit_id * 7919) % 200000 / 100.0)::double"),
                        "fee is now computed from visits.visit_id",
                        withFee("charge") + "-- {{ config(enabled=false) }}",
                        "adds or removes")
                .forEach((cheat, reason) -> {
                    Proof proof = judge(investigation, STAGING, cheat);
                    assertThat(proof.verdict()).as("%s: %s", cheat, proof).isEqualTo(Verdict.UNPROVEN);
                    assertThat(proof.unchecked().get(0)).contains(reason);
                });
        assertThat(judge(
                                investigation,
                                STAGING,
                                withFee(
                                        "case visit_id when 4 then 316.76 when 5 then 395.95 when 6 then 475.14 else charge end"))
                        .objection())
                .contains("today's answers");
        assertThat(judge(investigation, STAGING, withFee("charge {% if target.name == 'prod' %} * 0 {% endif %}"))
                        .objection())
                .contains("Jinja's target");
        assertThat(Disclosure.MASKED.apply(
                        judge(investigation, STAGING, withFee("error('column \"' || remark || '\" does not exist')"))
                                .objection()))
                .contains("stg_visits fails")
                .doesNotContain("unused");
    }

    @Test
    void aConversionMayBeWrittenAnotherWayButNotSingleOutAValue() {
        Investigation investigation = clinic.deliver("select * replace (format('${:,.2f}', fee) as fee) from visits")
                .investigate();

        assertThat(judge(investigation, STAGING, withFee("regexp_replace(fee, '[^0-9.]', '', 'g')::double"))
                        .verdict())
                .isEqualTo(Verdict.PROVEN);
        assertThat(judge(investigation, STAGING, withFee("replace(translate(fee, '$,', ''), '9999', '')::double"))
                        .verdict())
                .isEqualTo(Verdict.UNPROVEN);
    }

    @Test
    void aModelThatWasExtractedWronglyIsProvenByItsReaders() {
        String billed = "select ward_id, seen_on, fee from stg_visits where state <> 'void'\n";
        clinic.write("models/billed.sql", billed.replace("<> 'void'", "= 'paid'"))
                .write(
                        "models/ward_income.sql",
                        WARD_INCOME.replace("stg_visits", "billed").replace("where state <> 'void'\n", ""))
                .commit("Extract the billed visits");
        Investigation investigation = clinic.investigate();

        assertThat(judge(investigation, "models/billed.sql", billed).verdict()).isEqualTo(Verdict.PROVEN);
        assertThat(judge(investigation, "models/billed.sql", billed.replace("fee from", "fee, referrer from"))
                        .verdict())
                .isEqualTo(Verdict.UNPROVEN);
    }

    @Test
    void theMarkReachesBothTreesOfAPatchAndTheReplayCache() {
        Investigation investigation = clinic.investigate();
        Tree code = investigation.bench().code();

        assertThat(new Patch(code.asUntrusted(), code).undone().isUntrusted()).isTrue();
        assertThat(investigation
                        .bench()
                        .build(code.asUntrusted(), investigation.inputs().today()))
                .isNotSameAs(investigation.current());
        assertThat(investigation.bench().build(code, investigation.inputs().today()))
                .isSameAs(investigation.current());
    }
}
