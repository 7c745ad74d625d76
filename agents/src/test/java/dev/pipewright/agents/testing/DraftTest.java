package dev.pipewright.agents.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import org.junit.jupiter.api.Test;

class DraftTest extends ClinicTest {
    private static final String MODEL = "models/stg_visits.sql";

    @Test
    void anEditIgnoresSpacingKeepsLineEndsAndMarksTheCode() {
        Workspace workspace = clinic.workspace();
        try (Bench bench = new Bench(workspace, workspace.git().base())) {
            Draft draft = new Draft(
                    bench.pipeline(), bench.code().withText(MODEL, "select\r\n  fee,\r\n  state\r\nfrom visits\r\n"));

            draft.edit(MODEL, "    fee, state\n", "    fee,\n  upper(state) as state\n");

            assertThat(draft.code().text(MODEL))
                    .isEqualTo("select\r\n  fee,\r\n  upper(state) as state\r\nfrom visits\r\n");
            assertThat(draft.code().isUntrusted()).isTrue();
            assertThatThrownBy(() -> draft.edit(MODEL, "state", "x")).hasMessageContaining("occurs 2 times");
            assertThatThrownBy(() -> draft.edit("models/../pipewright.yml", "", "x"))
                    .hasMessageContaining("cannot be edited");
        }
    }
}
