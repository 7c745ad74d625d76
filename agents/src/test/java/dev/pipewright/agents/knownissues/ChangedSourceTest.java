package dev.pipewright.agents.knownissues;

import static dev.pipewright.agents.Clinic.STG_VISITS;
import static dev.pipewright.agents.Clinic.WARD_INCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.Treatment;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChangedSourceTest extends ClinicTest {
    @Test
    void aRenamedColumnIsFoundByItsValuesAndNotByTheSimilarName() {
        Treatment treatment = clinic.deliver("select * rename (fee as x17), fee + 1 as fees from visits")
                .treat();

        assertThat(treatment.knownIssues()).containsExactly("renamed-column");
        assertThat(treatment.proven("stg_visits")).isEqualTo(STG_VISITS.replace("    fee,", "    x17 as fee,"));
        assertThat(treatment.findings().get(0).affected()).containsExactly("stg_visits", "ward_income");
    }

    @Test
    void everyColumnCanBeRenamedAtOnce() {
        Treatment treatment = clinic.deliver(
                        "select referrer f, fee e, state d, seen_on c, ward_id b, visit_id a from visits")
                .treat();

        assertThat(treatment.proven("stg_visits"))
                .contains("a as visit_id", "b as ward_id", "c as seen_on", "d as state", "e as fee", "f as referrer");
    }

    @Test
    void rowsUpdatedInOtherColumnsDoNotStopAProof() {
        clinic.deliver(
                "select * exclude (fee, state), fee as charge, if(visit_id % 8 = 0, 'done', state) as state from visits");

        assertThat(clinic.treat().proven("stg_visits")).contains("charge as fee");
    }

    @Test
    void aCountThatRoseByOneIsNoChangeOfUnit() {
        String ward =
                "select i as ward_id, 'Ward ' || i as ward_name, 1 + %s as floors from range(1, 41) r(i) where i <> 5";
        clinic.table("before/wards", ward.formatted("i % 2"))
                .table("today/wards", ward.formatted("i % 2 + (i < 9)::int"));
        clinic.write(
                        "models/ward_income.sql",
                        WARD_INCOME.replace("as last_seen", "as last_seen, max(floors) as floors"))
                .commit("Show the floors");

        assertThat(clinic.deliver("select * rename (fee as charge) from visits")
                        .treat()
                        .knownIssues())
                .containsExactly("renamed-column");
    }

    @Test
    void aPlaceholderThatTurnsANumberIntoTextIsNullAgain() {
        String ward = "select i as ward_id, 'Ward ' || i as ward_name, %s as beds from range(1, 5) r(i)";
        clinic.table("before/wards", ward.formatted("nullif(i, 2) * 7"));
        clinic.table("today/wards", ward.formatted("coalesce((nullif(i, 2) * 7)::varchar, 'N/A')"));
        clinic.write("models/ward_income.sql", WARD_INCOME.replace("as last_seen", "as last_seen, sum(beds) as beds"))
                .commit("Show the beds");

        assertThat(clinic.treat().proven("ward_income")).contains("nullif(beds, 'N/A')");
    }

    @Test
    void aRenamedJoinKeyIsMendedInTheJoin() {
        clinic.table("today/wards", "select i as unit, 'Ward ' || i as ward_name from range(1, 5) r(i)");

        assertThat(clinic.treat().proven("ward_income")).isEqualTo(WARD_INCOME.replace("w.ward_id", "w.unit"));
    }

    @Test
    void aRenamedTableIsToldFromAKeptCopy() throws IOException {
        Files.move(clinic.path("today/visits.parquet"), clinic.path("today/encounters.parquet"));
        Files.copy(clinic.path("before/visits.parquet"), clinic.path("today/visits_backup.parquet"));

        assertThat(clinic.treat().proven("stg_visits"))
                .contains("from encounters")
                .doesNotContain("backup");
    }

    @Test
    void aNameThatBecameAmbiguousKeepsItsOldMeaning() {
        Treatment treatment = clinic.table(
                        "today/wards",
                        "select i as ward_id, 'Ward ' || i as ward_name, 'open' as state from range(1, 5) r(i)")
                .treat();

        assertThat(treatment.knownIssues()).containsExactly("ambiguous-column");
        assertThat(treatment.proven("ward_income")).isEqualTo(WARD_INCOME.replace("where state", "where v.state"));
    }

    @Test
    void rowsDeliveredTwiceAreReadOnce() {
        Treatment treatment = clinic.deliver("select * from visits union all select * from visits where visit_id > 50")
                .treat();

        assertThat(treatment.knownIssues()).containsExactly("delivered-twice");
        assertThat(treatment.proven("stg_visits")).contains("distinct");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            number-as-text   | fee      | format('${:,.2f}', fee)                                       | cast(replace(replace(fee, '$', ''), ',', '') as double) as fee
            number-as-text   | fee      | translate(format('{:,.2f} EUR', fee), ',.', '.,')             | ',', '.') as double) as fee
            number-as-text   | fee      | if(visit_id > 60, format('{:,.2f}', fee), fee::varchar)       | cast(replace(fee, ',', '') as double) as fee
            changed-type     | fee      | fee::varchar                                                  | cast(fee as double) as fee
            changed-type     | visit_id | lpad(visit_id::varchar, 8, '0')                               | cast(visit_id as bigint) as visit_id
            changed-type     | seen_on  | seen_on::timestamp                                            | cast(seen_on as date) as seen_on
            date-format      | seen_on  | strftime(seen_on, '%d/%m/%Y')                                 | strptime(seen_on, '%d/%m/%Y')
            date-format      | seen_on  | strftime(seen_on, '%b %-d, %Y')                               | strptime(seen_on, '%b %d, %Y')
            date-format      | seen_on  | strftime(seen_on, '%Y%m%d')::int                              | '%Y%m%d'
            epoch-time       | seen_on  | epoch_ms(seen_on)                                             | make_timestamp(seen_on * 1000)
            epoch-time       | seen_on  | epoch(seen_on)::int                                           | * 1000000)
            epoch-time       | seen_on  | if(visit_id > 60, epoch_ms(seen_on)::text, seen_on::text)     | else make_timestamp(cast(seen_on as bigint) * 1000)
            epoch-time       | seen_on  | seen_on - date '1899-12-30'                                   | (seen_on - 25569)
            number-as-text   | fee      | if(visit_id > 60, replace(fee::text, '.', ','), fee::text)    | cast(replace(fee, ',', '.') as double) as fee
            changed-unit     | fee      | round(fee * 100)::bigint                                      | (fee / 100.0) as fee
            changed-unit     | fee      | fee / 1000                                                    | fee * 1000.0
            code-spelling    | state    | upper(state)                                                  | lower(state) as state
            code-spelling    | state    | rpad(state, 10, ' ')                                          | trim(state) as state
            code-spelling    | state    | if(visit_id > 60, upper(state) // ' ', state)                 | lower(trim(state)) as state
            code-spelling    | state    | state // chr(9)                                               | chr(9)
            null-placeholder | referrer | coalesce(referrer, 'N/A')                                     | nullif(referrer, 'N/A') as referrer
            null-placeholder | referrer | coalesce(referrer, 'unknown')                                 | nullif(referrer, 'unknown') as referrer
            """)
    @Tag("long")
    void aRespelledColumnIsConvertedBack(String knownIssue, String column, String delivered, String expected) {
        Investigation investigation = clinic.deliver(
                        "select * replace (%s as %s) from visits".formatted(delivered.replace("//", "||"), column))
                .investigate();
        List<Finding> findings = Registry.builtIn().recognise(investigation);

        assertThat(findings).extracting(Finding::knownIssue).containsExactly(knownIssue);
        var edit = (Remedy.ReadColumn) Registry.builtIn()
                .remedies(findings.get(0), investigation)
                .get(0)
                .edit();
        assertThat(edit.template().replace(Conversion.VALUE, column) + " as " + column)
                .contains(expected);
        assertThat(clinic.valuesChangedBy(edit.template().replace(Conversion.VALUE, column), column))
                .isZero();
    }

    @Test
    void eachKindOfConversionIsProvenWhereTheColumnIsRead() {
        clinic.deliver("""
        select * replace (lpad(visit_id::varchar, 8, '0') as visit_id, epoch_ms(seen_on) as seen_on, rpad(state, 10, ' ') as state,
          format('${:,.2f}', fee) as fee, coalesce(referrer, 'N/A') as referrer) from visits""");

        assertThat(clinic.treat().proven("stg_visits"))
                .contains(
                        "cast(visit_id as bigint) as visit_id",
                        "make_timestamp(seen_on * 1000)",
                        "trim(state) as state",
                        "cast(replace(replace(fee, '$', ''), ',', '') as double) as fee",
                        "nullif(referrer, 'N/A') as referrer")
                .startsWith("-- One row per visit; fee is in euros.");
    }

    @Test
    void columnsThatChangedPlacesAreReadWhereTheyNowAre() {
        String wards =
                "select i as ward_id, 'Ward ' || i as ward_name, %s as %s, %s as %s from range(1, 41) r(i) where i <> 5";
        clinic.table("before/wards", wards.formatted("i % 9 = 2", "closed", "i % 9 = 3", "private"))
                .table("today/wards", wards.formatted("i % 9 = 2", "private", "i % 9 = 3", "closed"))
                .write(
                        "models/ward_income.sql",
                        WARD_INCOME.replace("as last_seen", "as last_seen, max(closed) as is_closed"))
                .commit("Show what is closed");

        assertThat(clinic.treat().proven("ward_income")).contains("max(private) as is_closed");
    }

    @Test
    void aFlagInOtherWordsIsTranslated() {
        String wards = "select i as ward_id, 'Ward ' || i as ward_name, if(i < 3, %s) as open from range(1, 5) r(i)";
        clinic.table("before/wards", wards.formatted("'Y', 'N'"))
                .table("today/wards", wards.formatted("'ja', 'nein'"))
                .write(
                        "models/ward_income.sql",
                        WARD_INCOME.replace("as last_seen", "as last_seen, max(open) as is_open"))
                .commit("Show what is open");

        assertThat(clinic.treat().proven("ward_income")).contains("when 'ja' then 'Y' when 'nein' then 'N'");
    }

    @Test
    void severalFaultsMakeOnePatch() {
        String broken =
                "select visit_id as id, ward_id, strftime(seen_on, '%d.%m.%Y') as seen_on, upper(state) as state, round(fee * 100)::int as cents, referrer from visits";
        clinic.deliver(broken + " union all " + broken + " where visit_id % 9 = 0")
                .write("models/ward_income.sql", WARD_INCOME.replace("sum(fee)", "sum(fe)"))
                .commit("Tidy");

        Treatment treatment = clinic.treat();

        assertThat(treatment.knownIssues())
                .containsExactlyInAnyOrder(
                        "bad-commit",
                        "renamed-column",
                        "delivered-twice",
                        "date-format",
                        "code-spelling",
                        "changed-unit");
        assertThat(treatment.proven("ward_income")).isEqualTo(WARD_INCOME);
    }

    @Test
    void aSecondFaultIsMendedWhileTheLastGoodRunStillPrecedesTheFirstFix() {
        clinic.deliver("select * rename (fee as charge, state as phase) from visits")
                .write("models/stg_visits.sql", STG_VISITS.replace("    fee,", "    charge as fee,"))
                .commit("Follow the rename");

        Treatment treatment = clinic.treat();

        assertThat(treatment.findings()).extracting(Finding::about).containsExactly("state");
        assertThat(treatment.proven("stg_visits")).contains("charge as fee", "phase as state");
    }

    @Test
    void whatThePipelineAlreadyCopesWithIsLeftAlone() {
        String coping = STG_VISITS.replace("    state,", "    lower(state) as state,");
        clinic.deliver("select * exclude (state, fee), upper(state) as state, fee as charge from visits")
                .write("models/stg_visits.sql", coping)
                .commit("Be lenient");

        assertThat(clinic.treat().proven("stg_visits")).isEqualTo(coping.replace("    fee,", "    charge as fee,"));
    }

    @Test
    void encodingAndLineEndsSurvive() throws IOException {
        String windows = "\uFEFF-- Gebühr\r\n" + STG_VISITS.replace("\n", "\r\n");
        Files.writeString(clinic.path("models/stg_visits.sql"), windows, java.nio.charset.StandardCharsets.UTF_16LE);
        clinic.deliver("select * rename (fee as charge) from visits").commit("Save on Windows");

        assertThat(clinic.treat().fix(Proof.Verdict.PROVEN).code().bytes("models/stg_visits.sql"))
                .isEqualTo(windows.replace("    fee,", "    charge as fee,")
                        .getBytes(java.nio.charset.StandardCharsets.UTF_16LE));
    }

    @Test
    void aCsvFileWhoseNewRowsHaveAnotherDateFormatIsStillRead() throws IOException {
        clinic.deliver(
                "select * replace (if(visit_id > 60, strftime(seen_on, '%d.%m.%Y'), seen_on::varchar) as seen_on) from visits");
        try (Duck duck = Duck.inMemory(clinic.path("../scratch"))) {
            duck.execute("copy (from %s) to %s"
                    .formatted(
                            Sql.literal(clinic.path("today/visits.parquet").toString()),
                            Sql.literal(clinic.path("today/visits.csv").toString())));
        }
        Files.delete(clinic.path("today/visits.parquet"));

        assertThat(clinic.treat().proven("stg_visits")).contains("'%d.%m.%Y'");
    }
}
