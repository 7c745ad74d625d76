package dev.pipewright.agents.inspection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class InspectorTest extends ClinicTest {
    private Inspector inspector() {
        return Inspector.of(clinic.investigate());
    }

    @Test
    void describesNodesAgainstTheLastGoodRun() {
        clinic.deliver("select * rename (fee as charge) from visits");
        Inspector inspector = inspector();

        assertThat(inspector.tables("stg"))
                .contains("| stg_visits | models/stg_visits.sql | fails | visits |")
                .doesNotContain("ward_income");
        assertThat(inspector.schema("visits")).containsSubsequence("charge DOUBLE", "last good run", "fee DOUBLE");
        assertThat(inspector.lineage("ward_income")).contains("income from stg_visits.fee");
        assertThat(inspector.impact("visits", "state")).contains("used by stg_visits. Further downstream: ward_income");
        assertThat(inspector.impact("visits", "remark")).contains("used by nothing");
        assertThat(inspector.profile("visits"))
                .contains("67 rows", "A-9", "‹masked›")
                .doesNotContain("2026-03");
        assertThatThrownBy(() -> inspector.schema("stg_vists")).hasMessageContaining("did you mean stg_visits");
    }

    @Test
    void queriesShowShapesUnlessTheProjectOptsIn() throws IOException {
        Inspector masked = inspector();
        assertThat(masked.query("select referrer, fee from visits"))
                .contains("AA-9", "NULL", "67 rows, of which 50")
                .doesNotContain("GP-");
        assertThat(masked.query("select * from (pivot visits on state using count(*) group by ward_id)"))
                .doesNotContain("booked");
        assertThatThrownBy(() -> masked.query("select state::int from visits"))
                .isInstanceOf(BadInputException.class)
                .message()
                .doesNotContain("booked");

        clinic.write("pipewright.yml", Files.readString(clinic.path("pipewright.yml")) + "row_values: shown\n")
                .commit("Show values");
        assertThat(inspector().query("select count(*) as n from visits__last_good"))
                .contains("| 60 |");
    }

    @Test
    void reachesNoFileAndChangesNothing() {
        clinic.write("profiles.yml", "note: kept-private\n")
                .write("seeds/names.csv", "name\nkept-private\n")
                .commit("Add private files");
        Inspector inspector = inspector();

        for (String sql : List.of(
                "select * from read_text("
                        + Sql.literal(clinic.path("profiles.yml").toString()) + ")",
                "delete from visits",
                "select 1); drop view visits; select (1")) {
            assertThatThrownBy(() -> inspector.query(sql)).as(sql).isInstanceOf(BadInputException.class);
        }
        for (String path : List.of("profiles.yml", "seeds/names.csv", "../repo/profiles.yml")) {
            assertThatThrownBy(() -> inspector.read(path)).as(path).isInstanceOf(BadInputException.class);
        }
        assertThat(inspector.search("kept-private")).isEqualTo("0 lines.\n");
        assertThat(inspector.history("")).contains("Connect Pipewright").doesNotContain("kept-private");
        assertThat(inspector.search("SUM(fee")).contains("models/ward_income.sql:1");
    }
}
