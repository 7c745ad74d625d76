package dev.pipewright.integrations.dbt;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostileProjectTest {
    @TempDir
    Path folder;

    private static String levels(int count, String level) {
        return "l0: &l0 {a: b}\n"
                + IntStream.range(0, count)
                        .mapToObj(below -> "l%d: &l%<d %s\n".formatted(below + 1, level.replace("*", "*l" + below)))
                        .collect(joining());
    }

    @Test
    void yamlThatWouldFillTheHeapOrTheStackIsNotRead() {
        Map<String, String> bombs = Map.of(
                levels(24, "[*, *]"),
                "repeat more than",
                levels(24, "{<<: [*, *]}"),
                "repeat more than",
                levels(2_000, "[*]"),
                "nested more than",
                "a: &a [*a]",
                "holds itself",
                "a: &a {<<: *a}",
                "holds itself",
                "a: " + "[".repeat(10_000),
                "Nesting Depth");

        bombs.forEach((bomb, cause) -> {
            assertThat(Yamls.read(bomb).isMissingNode()).as(cause).isTrue();
            assertThatThrownBy(() -> ConfigFile.parse(bomb))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(cause);
        });
        assertThat(Yamls.read(levels(3, "{<<: *, c: [*, *]}")).at("/l3/c/1/a").asText())
                .isEqualTo("b");
    }

    @Test
    void aTagMakesNoObject() {
        Path file = folder.resolve("made");

        assertThat(Yamls.read("a: !!java.io.FileOutputStream ['" + file + "']").isMissingNode())
                .isTrue();
        assertThat(file).doesNotExist();
    }

    @Test
    void aPackageBringsNothingThatItLinksToOutsideItself() throws IOException {
        Path stranger = folder.resolve("package");
        Disk.write(folder.resolve("private/token"), "s3cret");
        Disk.write(stranger.resolve("macros/a.sql"), "own");
        Disk.link(stranger.resolve("macros/b.sql"), Path.of("a.sql"));
        Disk.link(stranger.resolve("macros/c.sql"), folder.resolve("private/token"));
        Disk.link(stranger.resolve("seeds"), Path.of("../private"));
        Disk.link(stranger.resolve("loop"), stranger);
        Disk.link(stranger.resolve("broken"), Path.of("nowhere"));

        Disk.copyPackage(Files.createSymbolicLink(folder.resolve("installed"), stranger), folder.resolve("copy"));

        assertThat(Tree.ofFolder(folder.resolve("copy")).paths()).containsExactly("macros/a.sql", "macros/b.sql");
    }

    @Test
    void ourMacrosAreNeverWrittenOutsideTheScratchCopy() {
        for (String macros : List.of(folder + "/outside", "../".repeat(folder.getNameCount() + 4) + "outside")) {
            DbtProject project =
                    DbtProject.find(Tree.empty().withText(DbtProject.FILE, "macro-paths: ['" + macros + "']"), "");
            try (Workspace workspace =
                    new Workspace(folder.resolve("slot"), project, folder.resolve("repo"), null, () -> {})) {
                assertThatThrownBy(() -> workspace.override("a", "")).hasMessageContaining("outside the scratch copy");
            }
            assertThat(folder.resolve("outside")).doesNotExist();
        }
    }

    @Test
    void noDamagedYamlStopsAReplay() {
        for (String text : List.of(
                "a: !!int x",
                "a: !!binary é",
                "a: !!timestamp x",
                "a: !!set [b]",
                "a: !!map b",
                "a: !!float ''",
                "a: !!int ''",
                "? [a]\n: b",
                "~: a",
                "a: \"\\U99999999\"",
                "a: !!seq b",
                "a: !!str [b]")) {
            assertThat(Yamls.read(text).path("z").isMissingNode()).as(text).isTrue();
        }
    }
}
