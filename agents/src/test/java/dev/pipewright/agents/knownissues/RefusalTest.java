package dev.pipewright.agents.knownissues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.Clinic;
import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.investigation.Recorder;
import dev.pipewright.events.Signal;
import dev.pipewright.events.decode.Events;
import dev.pipewright.integrations.data.Sql;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalTest extends ClinicTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            visits.fee is gone      | select * exclude (fee) from visits
            agrees on 56 of 57      | select * exclude (fee), if(visit_id = 30, fee - 1, fee) as fee_net from visits
            visits.fee is gone      | select * exclude (fee), fee * 1.19 as fee_gross from visits
            read in two ways        | select * exclude (fee), fee as a, if(visit_id > 60, 0, fee) as b from visits
            read in two ways        | select * replace (if(visit_id > 60, strftime(date '2026-04-01' + (visit_id - 60)::int, '%d/%m/%Y'), seen_on::varchar) as seen_on) from visits
            rows that disagree      | select * from visits union all select * replace (fee + 5 as fee) from visits where visit_id < 9
            ward_id has lost values | select * replace (if(visit_id % 7 = 0, null, ward_id) as ward_id) from visits
            visits is empty         | select * from visits where false
            half loaded             | select * rename (fee as charge) from visits where visit_id < 35
            no known conversion     | select * replace (if(visit_id = 65, 'waived', fee::varchar) as fee) from visits
            no known conversion     | select * replace (if(visit_id = 20, 'N/A', fee::varchar) as fee) from visits
            no known conversion     | select * replace (concat(if(visit_id % 2 = 0, '$', '€'), fee) as fee) from visits
            on the others it is     | select * replace (if(visit_id % 3 = 0, fee * 100, fee) as fee) from visits
            off the scale           | select * replace (if(visit_id > 60, fee * 1000, fee) as fee) from visits
            ward_id has lost values | select * replace (if(visit_id = 66, null, ward_id) as ward_id) from visits
            half loaded             | select * rename (fee as charge) from visits where visit_id % 5 < 3
            off the scale           | select * replace (if(visit_id > 65, fee * 1000, fee) as fee) from visits
            Failing row             | select * replace (if(visit_id = 66, 'disputed', state) as state) from visits
            read in two ways        | select * replace (if(visit_id > 60, '1,250', fee::varchar) as fee) from visits
            no known conversion     | select * replace (if(visit_id > 60, '31337', seen_on::varchar) as seen_on) from visits
            """)
    void whatTheDataCannotSettleIsDiagnosedAndNotFixed(String diagnosis, String delivered) {
        assertThat(clinic.deliver(delivered).treat().refusal()).contains(diagnosis);
    }

    @Test
    void aLookAlikeThatWasAlwaysThereIsNoRename() {
        clinic.table(
                "before/wards",
                "select i as ward_id, 'Ward ' || i as ward_name, 'Ward ' || i as sign from range(1, 5) r(i)");
        clinic.table("today/wards", "select i as ward_id, 'Ward ' || i as sign from range(1, 5) r(i)");

        assertThat(clinic.treat().refusal()).contains("wards.ward_name is gone", "was there before");
    }

    @Test
    void aBackupDoesNotStandInForAMissingSource() throws IOException {
        Files.move(clinic.path("today/visits.parquet"), clinic.path("today/visits_2025.parquet"));

        assertThat(clinic.treat().refusal()).contains("unreadable-source", "visits_2025");
    }

    @ParameterizedTest
    @CsvSource({"visit_id <= 60, calls_north", "visit_id > 12, calls_archive"})
    void onePartOfASplitTableDoesNotStandInForIt(String most, String rest) throws IOException {
        String delivered = Sql.literal(Files.move(clinic.path("today/visits.parquet"), clinic.path("all.parquet"))
                .toString());
        clinic.table("today/calls", "from %s where %s".formatted(delivered, most))
                .table("today/" + rest, "from %s where not %s".formatted(delivered, most));

        assertThat(clinic.treat().refusal()).contains("unreadable-source", "calls and " + rest);
    }

    @Test
    void aMistypedColumnInACheckIsNamedWithItsLine() {
        clinic.goodWith("""
                stg_visits: [{test: unique, column: VISIT_ID},
                  {test: combination_unique, columns: [ward_id, sean_on]},
                  {test: relationships, column: ward_id, to: wards, field: ward_di}]""");
        String[] lines = {
            "pipewright.yml:5: stg_visits has no column 'sean_on', so that check cannot pass; did you mean 'seen_on'?",
            "pipewright.yml:6: wards has no column 'ward_di'"
        };

        assertThat(clinic.treat().refusal()).contains(lines).doesNotContain("pipewright.yml:4");
        assertThatThrownBy(() -> Recorder.record(clinic.workspace())).hasMessageContainingAll(lines);
    }

    @Test
    void withNoLastGoodRunASimilarNameIsNotEnough() {
        assertThat(clinic.forgetLastGood()
                        .deliver("select * rename (fee as fees) from visits")
                        .treat()
                        .refusal())
                .contains("unexplained");
    }

    @Test
    void aWantedChangeIsNotUndoneBecauseNewDataTripsIt() {
        clinic.write("models/stg_visits.sql", Clinic.STG_VISITS.replace("    fee,", "    fee * 2 as fee,"))
                .commit("Double the fees");

        assertThat(clinic.deliver("select * replace (if(visit_id = 66, 3000, fee) as fee) from visits")
                        .treat()
                        .refusal())
                .contains("Double the fees", "today's data trips stg_visits")
                .doesNotContain("broke");
    }

    @Test
    void aTableThatLostKeysIsTheRootOfTheFailedLookup() {
        String good = clinic.write(
                        "models/stg_visits.sql",
                        Clinic.STG_VISITS.replace(
                                "    ward_id,",
                                "    (select min(w.ward_id) from wards w where w.ward_id = visits.ward_id) as ward_id,"))
                .table("before/wards", "select i as ward_id, 'Ward ' || i as ward_name from range(1, 11) r(i)")
                .table("today/wards", "select i as ward_id, 'Ward ' || i as ward_name from range(2, 11) r(i)")
                .commit("Look the ward up");
        clinic.write(
                        "pipewright.yml",
                        "kind: sql\nsources: today\nlast_good: {ref: " + good
                                + ", sources: before}\nchecks: {stg_visits: [{test: not_null, column: ward_id}]}\n")
                .commit("Check the lookup");

        assertThat(clinic.treat().refusal()).contains("wards has lost 1 key");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ward_name is gone   | select i as ward_id, 'Ward' as ward_name from range(1, 5) r(i)       | select i as ward_id, if(i < 5, 'Ward', 'Hall') as kind from range(1, 6) r(i)
        cannot be told      | select i % 5 as ward_id, concat('Ward ', i % 5) as ward_name from range(6) r(i) | select i % 5 as ward_id, concat('Ward ', i % 5) as sign from range(6) r(i), range(2)
        rows that disagree  | select i // 8 as ward_id, i % 8 as wing, 'W' as ward_name from range(40) r(i) | select i % 40 // 8 as ward_id, i % 8 as wing, if(i < 40, 'W', 'X') as ward_name, 1 as fee from range(48) r(i)
        no new row has a    | select i as ward_id, nullif(i, 9) as ward_name from range(10) r(i)   | select i as ward_id, if(i < 9, i, null) as sign from range(15) r(i)
        """)
    void aFixIsNotBuiltOnASourceThatIsAlsoDamaged(String diagnosis, String before, String today) {
        assertThat(clinic.table("before/wards", before)
                        .table("today/wards", today)
                        .treat()
                        .refusal())
                .contains(diagnosis);
    }

    @Test
    void aRunThatFailedBeforeAnyModelIsNotPutOnANodeCalledUnknown() {
        Signal failure =
                new Signal.PipelineFailed(Events.UNKNOWN_NODE, null, "Run dbt deps to install package dependencies.");

        Finding finding = Unexplained.notReproduced(clinic.investigate(failure), Events.UNKNOWN_NODE);

        assertThat(finding.summary()).contains("without naming a model", "dbt deps");
        assertThat(finding.nextStep()).contains("packages").doesNotContain(Events.UNKNOWN_NODE);
    }
}
