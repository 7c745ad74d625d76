package dev.pipewright.agents.knownissues;

import static dev.pipewright.agents.Clinic.WARD_INCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.proof.Proof;
import org.junit.jupiter.api.Test;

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

    @Test
    void aConditionThatWasAddedBesideADroppedOneMayBeWanted() {
        clinic.write("models/ward_income.sql", WARD_INCOME.replace("state <> 'void'", "ward_name is not null"))
                .goodWith("ward_income: [{test: not_null, column: ward_name}]");
        clinic.write("models/ward_income.sql", WARD_INCOME).commit("Leave out void visits");

        assertThat(doubt()).contains("one condition was dropped and another added");
    }
}
