package dev.pipewright.integrations.scripts;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlScriptsTest {
    @TempDir
    Path folder;

    private ScriptResult run(String sql) {
        Path orders = folder.resolve("or[d]ers.parquet");
        try (Duck duck = Duck.inMemory(folder)) {
            ParquetTables.write(duck, "(select 9007199254740993 as id union all select 2)", orders);
        }
        PipelineConfig config = ConfigFile.parse("kind: sql\nsources: data");
        try (ScriptRunner runner = PipelineKinds.runner(config, new Project(null, false, folder, Map.of()))) {
            return runner.run(
                    Tree.empty().withText("models/marts/Totals.sql", sql),
                    "totals",
                    Map.of("ORDERS", orders),
                    Folders.createInside(folder, "run"));
        }
    }

    @Test
    void runsOneModelOnTheGivenTablesAndKeepsEveryDigit() {
        ScriptResult result = run("select sum(id) as total from {{ ref('orders') }};");
        assertThat(result.error()).isNull();
        try (Duck duck = Duck.inMemory(folder)) {
            assertThat(duck.texts("from "
                            + ParquetTables.relation(
                                    duck, requireNonNull(result.outputs().get("totals")))))
                    .containsExactly("9007199254740995");
        }
    }

    @Test
    void anErrorHasItsLine() {
        ScriptResult result = run("-- totals\nselect\n  amount from orders");
        assertThat(result.error()).contains("amount");
        assertThat(result.line()).isEqualTo(3);
    }

    @Test
    void noOtherFileCanBeRead() throws IOException {
        Path expected = Files.writeString(folder.resolve("expected.csv"), "total\n1\n");
        assertThat(run("from " + Sql.literal(expected.toString())).error()).contains("Permission");
    }
}
