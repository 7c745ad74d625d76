package dev.pipewright.integrations.sqlkind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sandbox.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UntrustedSqlTest {
    private static final Tree CODE = Tree.empty()
            .withText("data/pets.csv", "id,kind\n1,chât\n2,\n")
            .withText("models/a.sql", "select *, timestamptz '2024-01-01 10:00+02'::timestamp as seen from pets")
            .withText("models/b.sql", "select weight from a");

    @TempDir
    Path scratch;

    private Run replay(Tree code, String settings, Map<String, String> environment) {
        try (Pipeline pipeline = new SqlPipeline(
                ConfigFile.parse("kind: sql\nsources: data\n" + settings),
                new Project(null, false, scratch, environment))) {
            return pipeline.replay(new Replay(code, new Inputs.Today(), true, null));
        }
    }

    private List<List<String>> rowsOfA(Run run) {
        try (Duck duck = Duck.inMemory(scratch)) {
            return duck.rows("from " + duck.relation(run.outputs(), "a"));
        }
    }

    @Test
    void givesWhatTrustedCodeGives() {
        Run trusted = replay(CODE, "", Map.of());
        Run untrusted = replay(CODE.asUntrusted(), "", Map.of());

        assertThat(untrusted.errors()).containsOnlyKeys("b").isEqualTo(trusted.errors());
        assertThat(untrusted.outputs().tables()).isEqualTo(trusted.outputs().tables());
        assertThat(rowsOfA(untrusted)).hasSize(2).isEqualTo(rowsOfA(trusted));
        assertThat(untrusted.notes()).isEmpty();
    }

    @Test
    void aModelThatTakesTooMuchMemoryOrTimeFailsAlone() {
        Tree greedy = CODE.withText("models/b.sql", "select length(repeat(kind, 400000000)) from a")
                .withText("models/c.sql", "select count(*) from a, range(1000000000000000) r(n) where n % 7 = id");

        // The limit is for all three, and the first two must get by with it on a busy machine.
        Run run = replay(greedy.asUntrusted(), "time_limit_seconds: 6", Map.of("PIPEWRIGHT_SANDBOX_MEMORY_MB", "1024"));

        assertThat(run.errors()).containsOnlyKeys("b", "c");
        assertThat(run.errors().get("b")).containsIgnoringCase("memory");
        assertThat(run.errors().get("c")).contains("time limit of 6 s");
        assertThat(rowsOfA(run)).hasSize(2);
    }

    @Test
    void theDatabaseIsBehindTheSandboxEvenWithoutDuckDbsOwnLock() throws IOException {
        Path planted = Files.writeString(scratch.resolve("token.txt"), "s3cret");
        Path own = Folders.create(scratch.resolve("own"));
        Path lent = Files.writeString(own.resolve("lent.txt"), "fine");

        try (Duck duck = Duck.sandboxed(
                own.resolve("x.duckdb"),
                new Sandbox(Map.of()),
                new View(List.of(own), List.of()),
                Duration.ofMinutes(1))) {
            assertThat(duck.texts("select content from read_text(['%s', '%s'])".formatted(planted, lent)))
                    .containsExactly("fine");
        }
    }

    @Test
    void withoutASandboxItIsRefusedOrNoted() {
        assertThatThrownBy(() -> replay(CODE.asUntrusted(), "", Map.of("PATH", "/nowhere")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("Install bubblewrap");
        assertThat(replay(CODE.asUntrusted(), "", Map.of("PATH", "/nowhere", "PIPEWRIGHT_ALLOW_UNSANDBOXED", "true"))
                        .notes())
                .singleElement()
                .asString()
                .contains("ran without a sandbox");
    }
}
