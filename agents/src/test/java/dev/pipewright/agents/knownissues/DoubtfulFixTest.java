package dev.pipewright.agents.knownissues;

import static dev.pipewright.agents.Clinic.WARD_INCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.Clinic;
import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.proof.Proof;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The evidence fits these fixes, and would fit a wrong one just as well. */
class DoubtfulFixTest extends ClinicTest {
    private String doubt() {
        return clinic.treat().fix(Proof.Verdict.UNPROVEN).proof().unchecked().get(0);
    }

    @Test
    void aColumnThatDiffersOnlyWhereAnotherChangedMayBeALookAlike() {
        String delivered =
                "select * exclude (fee) replace (if(visit_id = 30, %s) as %s), if(visit_id = 30, 1, fee) as fee_net from visits";

        clinic.deliver(delivered.formatted("'void', state", "state"));
        assertThat(doubt()).contains("fee_net differs from the last good fee on 1 row");
        clinic.deliver(delivered.formatted("seen_on + 1, seen_on", "seen_on"));
        assertThat(clinic.treat().proven("stg_visits")).contains("fee_net as fee");
    }

    @Test
    void aShuffledColumnOfATableWithNoKeyMayBeAnother() {
        clinic.table("before/tags", "select i % 2 as lot, ['a', 'b', 'c'][i % 3 + 1] as tag from range(60) r(i)")
                .table("today/tags", "select i % 2 as lot, ['a', 'b', 'c'][i // 20 + 1] as label from range(60) r(i)")
                .write(
                        "models/ward_income.sql",
                        WARD_INCOME.replace("as last_seen", "as last_seen, (select max(tag) from tags) as tag"))
                .commit("Show a tag");

        assertThat(doubt()).contains("Nothing tells its rows apart");
    }

    @Test
    void aSignOnNewRowsAloneMayBeAnotherUnit() {
        clinic.deliver("select * replace (concat(fee, if(visit_id > 60, 'k', '')) as fee) from visits");

        assertThat(doubt()).contains("Only new rows of fee carry ‹k›");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            fee   | 0              | only fillers
            fee   | -fee           | is negative
            fee   | fee * 20       | off its old scale
            state | left(state, 1) | only codes that it never had
            """)
    void aRenamedColumnMayMeanSomethingElseOnNewRows(String column, String onNewRows, String sign) {
        clinic.goodWith("")
                .deliver("select * exclude (%1$s), if(visit_id > 60, %2$s, %1$s) as other from visits"
                        .formatted(column, onNewRows));

        assertThat(doubt()).contains("On new rows other", sign);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0  | 0 | had one value on every row
            50 | 5 | Only one value shows
            """)
    void oneValueMayFitByChance(int before, int today, String reason) {
        clinic.table("before/limits", "select 'fee' as name, " + before + " as lowest")
                .table("today/limits", "select 'fee' as name, " + today + " as retries")
                .write(
                        "models/ward_income.sql",
                        WARD_INCOME.replace("'void'", "'void' and fee > (select lowest from limits)"))
                .goodWith("");

        assertThat(doubt()).contains(reason);
    }

    @Test
    void aNewColumnMayHaveTakenOverOnSomeNewRows() {
        clinic.deliver(
                "select * rename (state as status) from (select * replace (if(visit_id > 67, 0, fee) as fee), if(visit_id > 67, fee, null) as fee_v2 from visits)");

        assertThat(doubt()).contains("fee_v2 has values only on new rows where fee has none");
    }

    @Test
    void whatIsKeptMayBeTheOtherHalfOfWhatIsUndone() {
        String counting = WARD_INCOME.replace("as last_seen", "as last_seen, count_if(state = 'done') as done");
        clinic.write("models/ward_income.sql", counting).commit("Count what is done");
        clinic.write("models/ward_income.sql", counting.replace("'done'", "'DONE'"))
                .write("models/stg_visits.sql", Clinic.STG_VISITS.replace("state,", "upper(state) as state,"))
                .commit("Write states in capitals");

        assertThat(doubt()).contains("no value is left in ward_income.done");
    }

    @Test
    void aConditionThatWasAddedBesideADroppedOneMayBeWanted() {
        clinic.write("models/ward_income.sql", WARD_INCOME.replace("state <> 'void'", "ward_name is not null"))
                .goodWith("ward_income: [{test: not_null, column: ward_name}]");
        clinic.write("models/ward_income.sql", WARD_INCOME).commit("Leave out void visits");

        assertThat(doubt()).contains("one condition was dropped and another added");
    }
}
