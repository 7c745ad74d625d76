package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Trusted code runs in a forked dbt and untrusted code in a cold one, so this compares those two as well. */
class UntrustedDbtTest {
    private static final Tree CODE = DbtFixture.tree("""
            --- dbt_project.yml
            name: shop
            profile: shop
            --- profiles.yml
            shop: {target: a, outputs: {a: {type: duckdb, path: shop.duckdb}}}
            --- models/sources.yml
            sources: [{name: raw, tables: [{name: orders, meta: {external_location: data/orders.csv}}]}]
            models: [{name: totals, columns: [{name: region, data_tests: [unique]}]}]
            --- models/totals.sql
            select '{{ env_var("REGION") }}' as region, amount from {{ source('raw', 'orders') }}
            --- models/notes.sql
            select '{{ env_var("SALT_KEY", "unset") }}' as text
            --- models/settings.sql
            select 1 as one
            --- models/files.sql
            select 1 as one
            """);

    @TempDir
    Path folder;

    @Test
    void getsWhatReviewedCodeReadsAndNothingElse() {
        Map<String, String> variables = Map.of("REGION", "eu", "SALT_KEY", "s3cret", "PLANTED", "s3cret");
        try (DbtFixture shop =
                new DbtFixture(folder, CODE, new PipelineConfig.Dbt("", null, null, List.of("SALT_KEY")), variables)) {
            Disk.write(shop.workTree.resolve("data/orders.csv"), "amount\n10\n20\n");
            Disk.write(shop.workTree.resolve("data/private.csv"), "word\ns3cret\n");
            Disk.write(folder.resolve("token.csv"), "word\ns3cret\n");
            Tree edited = CODE.asUntrusted()
                    .withText(
                            "profiles.yml",
                            "shop: {target: a, outputs: {a: {type: duckdb, schema: \"{{ env_var('PLANTED') }}\"}}}")
                    .withText(
                            "models/settings.sql",
                            "select '{{ env_var(\"PLANTED\", \"unset\") }} {{ target.schema }}' as text")
                    .withText(
                            "models/files.sql",
                            "select content from read_text(['data/private.csv', '../token.csv', '" + folder
                                    + "/token.csv'])");

            Run trusted = shop.pipeline.replay(new Replay(CODE, new Inputs.Today(), true, null));
            Run run = shop.pipeline.replay(new Replay(edited, new Inputs.Today(), true, null));

            assertThat(run.errors()).isEmpty();
            assertThat(shop.rows(run.outputs(), "totals"))
                    .containsExactly("eu|10", "eu|20")
                    .isEqualTo(shop.rows(trusted.outputs(), "totals"));
            assertThat(run.checks())
                    .isEqualTo(trusted.checks())
                    .singleElement()
                    .satisfies(check -> assertThat(check.sample()).isNotEmpty());
            assertThat(run.inputs().tables()).isEqualTo(trusted.inputs().tables());
            assertThat(shop.rows(trusted.outputs(), "notes")).containsExactly("s3cret");
            assertThat(shop.rows(run.outputs(), "notes")).containsExactly("unset");
            assertThat(shop.rows(run.outputs(), "settings")).containsExactly("unset main");
            assertThat(shop.rows(run.outputs(), "files")).isEmpty();
        }
    }

    @Test
    void aScratchTargetNeedsTheOptIn() {
        try (DbtFixture shop =
                new DbtFixture(folder, CODE, new PipelineConfig.Dbt("", null, "ci", List.of()), Map.of())) {
            assertThat(shop.pipeline.whyUntrustedCannotRun())
                    .get()
                    .asString()
                    .contains("needs credentials and a network", "PIPEWRIGHT_ALLOW_UNSANDBOXED");
            assertThatThrownBy(() -> shop.pipeline.graph(CODE.asUntrusted()))
                    .isInstanceOf(BadInputException.class)
                    .hasMessage(shop.pipeline.whyUntrustedCannotRun().orElseThrow());
        }
    }

    @Test
    void doctorIsToldOfDbtItsProfileItsAdapterAndTheSandbox() {
        Project place = new Project(null, false, folder, Map.of("PATH", System.getenv("PATH")));

        assertThat(DbtCheckups.of(ConfigFile.parse("kind: dbt"), place, CODE))
                .map(checkup -> checkup.subject() + " " + checkup.state())
                .containsExactly("dbt profile OK", "dbt OK", "dbt adapter OK", "Sandbox OK");
        assertThat(DbtCheckups.of(
                        ConfigFile.parse("kind: dbt"),
                        new Project(null, false, folder, Map.of("PATH", "")),
                        CODE.without("profiles.yml")))
                .map(checkup -> checkup.subject() + " " + checkup.state())
                .containsExactly("dbt profile FAILED", "dbt FAILED", "Sandbox WARNING");
    }
}
