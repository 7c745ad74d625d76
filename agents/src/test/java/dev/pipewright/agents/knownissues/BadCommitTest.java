package dev.pipewright.agents.knownissues;

import static dev.pipewright.agents.Clinic.STG_VISITS;
import static dev.pipewright.agents.Clinic.WARD_INCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.Treatment;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.git.Commit;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadCommitTest extends ClinicTest {
    private static final String MODEL = "models/ward_income.sql";
    private static final String WANTED =
            WARD_INCOME.replace("max(seen_on) as last_seen", "min(seen_on) as last_seen, min(fee) as cheapest");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sum(fee)                | sum(feee)
            sum(fee) as             | sum(fee as
            as visits,              | as visits
            from stg_visits v       | from stg_visit v
            from stg_visits v       | form stg_visits v
            left join               | join
            v.ward_id = w.ward_id   | v.visit_id = w.ward_id
            <> 'void'               | = 'nothing'
            <> 'void'               | <> 'void
            where state <> 'void'   | where state <> 'void' and fee < 5
            sum(fee)                | min(fee)
            group by w.ward_name    | group by w.ward_name, state
            """)
    void theFaultIsUndoneAndWantedChangesOnTheSameLineStay(String right, String wrong) {
        clinic.write(MODEL, WANTED.replace(right, wrong)).commit("Show the cheapest visit");

        Treatment treatment = clinic.treat();

        assertThat(treatment.knownIssues()).containsExactly("bad-commit");
        assertThat(treatment.proven("ward_income")).isEqualTo(WANTED);
        assertThat(treatment.fix(Proof.Verdict.PROVEN).proof().kept())
                .anyMatch(kept -> kept.contains("last_seen"))
                .anyMatch(kept -> kept.contains("cheapest"));
    }

    @Test
    void bisectionNamesTheCommitAndKeepsWhatCameBeforeAndAfter() {
        String rounded = WARD_INCOME.replace("sum(fee)", "sum(ceil(fee))");
        clinic.write(MODEL, rounded).commit("Round fees up");
        clinic.write("models/stg_visits.sql", STG_VISITS.replace("euros", "EUR"))
                .commit("Reword a comment");
        String culprit = clinic.write(MODEL, rounded.replace("ceil", "sign")).commit("Speed it up");
        clinic.write(
                        MODEL,
                        "-- Reviewed.\n"
                                + rounded.replace("ceil", "sign").replace("as last_seen", "as last_seen, 1 as version"))
                .commit("Add a version");

        Treatment treatment = clinic.treat();

        assertThat(treatment.findings().get(0).summary()).contains(Commit.abbreviate(culprit), "Speed it up");
        assertThat(treatment.proven("ward_income"))
                .isEqualTo("-- Reviewed.\n" + rounded.replace("as last_seen", "as last_seen, 1 as version"));
    }

    @Test
    void aCommitWhoseOtherFaultWasMendedIsNotBlamed() {
        String broken = WARD_INCOME.replace("sum(fee)", "sum(feee)");
        clinic.write(MODEL, broken).commit("Slip");
        clinic.write(MODEL, "-- One.\n" + broken).commit("Add a comment");
        clinic.write(MODEL, "-- Two.\n" + broken).commit("Reword it");
        String mended = clinic.write(MODEL, "-- Two.\n" + WARD_INCOME).commit("Mend the slip");
        clinic.write(MODEL, "-- Two.\n" + WARD_INCOME.replace("max(", "maxx(")).commit("Tidy");

        Finding finding = clinic.treat().findings().get(0);

        assertThat(finding.summary()).contains("Tidy");
        assertThat(finding.evidence()).anyMatch(line -> line.contains(Commit.abbreviate(mended) + ", just before it"));
    }

    @Test
    void aFaultThatHidesAnEarlierOneIsBlamedAndBothAreUndone() {
        String broken = WARD_INCOME.replace("sum(fee)", "sum(feee)");
        clinic.write(MODEL, broken).commit("Slip");
        clinic.write(MODEL, broken.replace("group by", "gruop by")).commit("Tidy");

        Treatment treatment = clinic.treat();

        assertThat(treatment.findings().get(0).summary()).contains("Tidy");
        assertThat(treatment.findings().get(0).evidence())
                .anyMatch(line -> line.matches(".*Slip.* had already broken.*"));
        assertThat(treatment.proven("ward_income")).isEqualTo(WARD_INCOME);
    }

    @Test
    void aWantedChangeWithinTheFaultyExpressionStays() {
        clinic.write(MODEL, WARD_INCOME.replace("sum(fee)", "round(min(fee), 1)"))
                .commit("Round the income");

        assertThat(clinic.treat().proven("ward_income"))
                .isEqualTo(WARD_INCOME.replace("sum(fee)", "round(sum(fee), 1)"));
    }

    @Test
    void twoFaultsInTwoFilesAreBothUndone() {
        clinic.write(MODEL, WANTED.replace("left join", "inner join"))
                .write("models/stg_visits.sql", STG_VISITS.replace("referrer", "referer"))
                .commit("Refactor");

        Treatment treatment = clinic.treat();

        assertThat(treatment.proven("ward_income")).isEqualTo(WANTED);
        assertThat(treatment.proven("stg_visits")).isEqualTo(STG_VISITS);
    }

    @Test
    void aReaderFollowsARenamedModel() throws IOException {
        Files.move(clinic.path("models/stg_visits.sql"), clinic.path("models/base_visits.sql"));
        clinic.commit("Rename the staging model");

        assertThat(clinic.treat().proven("ward_income")).contains("from base_visits v");
    }

    @Test
    void aDeletedModelComesBack() throws IOException {
        Files.delete(clinic.path("models/stg_visits.sql"));
        clinic.commit("Remove dead code");

        assertThat(clinic.treat().proven("stg_visits")).isEqualTo(STG_VISITS);
    }

    @Test
    void aTypoInANewColumnIsCorrectedButOnlyAsADraft() {
        clinic.write(MODEL, WARD_INCOME.replace("as last_seen", "as last_seen, count(referer) as referred"))
                .commit("Count referrals");

        assertThat(clinic.treat().fix(Proof.Verdict.UNPROVEN).code().text(MODEL))
                .contains("count(referrer) as referred");
    }

    @Test
    void undoingForAnAlertThatCannotBeRunIsOnlyADraft() {
        clinic.write(MODEL, WARD_INCOME.replace("count(*)", "count(referrer)")).commit("Count differently");

        Treatment treatment =
                clinic.treat(new Signal.QualityAlerted("ward_income", "anomaly", "visits", "fell by a third"));

        assertThat(treatment.fix(Proof.Verdict.UNPROVEN).code().text(MODEL)).isEqualTo(WARD_INCOME);
    }

    @Test
    void withNoLastGoodRunATypoIsOnlyADraft() {
        clinic.forgetLastGood()
                .write(MODEL, WARD_INCOME.replace("sum(fee)", "sum(feee)"))
                .commit("Tidy");

        assertThat(clinic.treat().fix(Proof.Verdict.UNPROVEN).code().text(MODEL))
                .isEqualTo(WARD_INCOME);
    }

    @Test
    void aColumnThatMovedAndWasMistypedIsMendedWhereItNowStands() {
        String moved = WARD_INCOME
                .replace(", max(seen_on) as last_seen", "")
                .replace("count(*) as visits", "max(seen_on) as last_seen, count(*) as visits");
        clinic.write(MODEL, moved.replace("seen_on", "seen_no")).commit("Put the date first");

        assertThat(clinic.treat().proven("ward_income")).isEqualTo(moved);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        'void'       | 'void' and fee > 99             | 'void' and fe > 99
        as last_seen | as last_seen, min(fee) as least | as last_seen min(fee) as least
        """)
    void aSlipInWantedCodeIsCorrectedAndTheCodeKept(String old, String meant, String typed) {
        clinic.write(MODEL, WARD_INCOME.replace(old, typed)).commit("Extend the report");

        assertThat(clinic.treat().fix(Proof.Verdict.UNPROVEN).code().text(MODEL))
                .isEqualTo(WARD_INCOME.replace(old, meant));
    }

    @Test
    void anAlertThatCannotBeRunDoesNotChooseAmongChanges() {
        clinic.write(MODEL, WANTED.replace("count(*)", "count(referrer)")).commit("Count differently");

        assertThat(clinic.treat().refusal()).contains("Count differently");
    }
}
