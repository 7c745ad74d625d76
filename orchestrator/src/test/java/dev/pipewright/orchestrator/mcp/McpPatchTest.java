package dev.pipewright.orchestrator.mcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Tree;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is verified must be exactly what the caller meant. */
class McpPatchTest {
    private static final String FILE = "models/a.sql";
    private static final String HEAD = "--- a/models/a.sql\n+++ b/models/a.sql\n";

    private static Tree patched(String text, Map<String, ?> arguments) {
        return patched(Tree.empty().withText(FILE, text), arguments);
    }

    private static Tree patched(Tree base, Map<String, ?> arguments) {
        return CallersPatch.apply(base, Json.read(Json.write(arguments), JsonNode.class));
    }

    private static String afterDiff(String text, String hunks) {
        return patched(text, Map.of("diff", HEAD + hunks)).text(FILE);
    }

    private static Map<String, ?> edit(String path, String old, String replacement) {
        return Map.of("edits", List.of(Map.of("path", path, "old", old, "new", replacement)));
    }

    @Test
    void anyGeneratedDiffGivesTheFileThatItWasMadeFrom() {
        Random random = new Random(6);
        List<String> words = List.of("select", "  a,", "", "-- note", "++ b", "from t", "@@ x", "diff y");
        Supplier<List<String>> file = () -> random.ints(1 + random.nextInt(14), 0, words.size())
                .mapToObj(words::get)
                .toList();
        for (int round = 0; round < 500; round++) {
            List<String> before = file.get();
            List<String> after =
                    Stream.concat(file.get().stream(), Stream.of("end")).toList();
            String end = round % 2 == 0 ? "\n" : "\r\n";
            String diff = String.join(
                    "\n",
                    UnifiedDiffUtils.generateUnifiedDiff(
                            "a/" + FILE, "b/" + FILE, before, DiffUtils.diff(before, after), 3));
            assertThat(patched(String.join(end, before) + end, Map.of("diff", diff))
                            .text(FILE))
                    .as(diff)
                    .isEqualTo(String.join(end, after) + end);
        }
    }

    @Test
    void miscountedLinesAndStrippedContextAreForgiven() {
        assertThat(afterDiff("select\n\n  a\nfrom t\n", "@@ -7,9 +7,1 @@\n select\n\n-  a\n+  b\n\n```\n"))
                .isEqualTo("select\n\n  b\nfrom t\n");
        assertThat(afterDiff("a\nb\n", "@@\n-b\n+c\n")).isEqualTo("a\nc\n");
    }

    @Test
    void aHunkIsNeverPlacedByGuess() {
        assertThat(afterDiff("a\nx\na\n", "@@ -3 +3 @@\n-a\n+b\n")).isEqualTo("a\nx\nb\n");
        assertThatThrownBy(() -> afterDiff("a\nx\na\n", "@@ -2 +2 @@\n-a\n+b\n"))
                .hasMessageContaining("fits in 2 places");
        assertThatThrownBy(() -> afterDiff("a\n", "@@ -1 +1 @@\n-z\n+b\n"))
                .hasMessageContaining("Hunk 1 of models/a.sql does not match");
        assertThatThrownBy(() -> afterDiff(
                        "a\n", "@@ -1 +1 @@\n-a\n+b\ndiff --git a/b.sql b/c.sql\nrename from b.sql\nrename to c.sql\n"))
                .hasMessageContaining("a mere rename");
    }

    @Test
    void theLastLineEndIsAsTheDiffSays() {
        String none = "\\ No newline at end of file\n";
        assertThat(afterDiff("a", "@@ -1 +1 @@\n-a\n" + none + "+b\n" + none)).isEqualTo("b");
        assertThat(afterDiff("a", "@@ -1 +1 @@\n-a\n" + none + "+b\n")).isEqualTo("b\n");
        assertThat(afterDiff("a", "@@ -1 +1,2 @@\n a\n+b\n")).isEqualTo("a\nb\n");
    }

    @Test
    void filesAreCreatedAndDeletedAndTheResultIsUntrusted() {
        Tree tree = patched("a\n", Map.of("diff", """
                --- a/models/a.sql
                +++ /dev/null
                @@ -1 +0,0 @@
                -a
                --- /dev/null
                +++ "b/models/gr\\303\\266\\303\\237e.sql"
                @@ -0,0 +1 @@
                +b
                """));
        assertThat(tree.paths()).containsExactly("models/größe.sql");
        assertThat(tree.text("models/größe.sql")).isEqualTo("b\n");
        assertThat(tree.isUntrusted()).isTrue();
    }

    @Test
    void aFileKeepsItsEncodingAndLineEnds() {
        Tree base = Tree.empty().with(FILE, "-- café\r\na\r\n".getBytes(StandardCharsets.ISO_8859_1));
        byte[] expected = "-- café\r\nb\r\nc\r\n".getBytes(StandardCharsets.ISO_8859_1);
        assertThat(patched(base, edit(FILE, "é\na", "é\nb\nc")).bytes(FILE)).isEqualTo(expected);
        assertThat(patched(base, Map.of("files", List.of(Map.of("path", "./" + FILE, "content", "-- café\nb\nc\n"))))
                        .bytes(FILE))
                .isEqualTo(expected);
        assertThatThrownBy(() -> patched(base, edit(FILE, "café", "咖啡"))).hasMessageContaining("cannot hold");
    }

    @Test
    void anEditMustLeaveNoDoubt() {
        assertThatThrownBy(() -> patched("a a", edit(FILE, "a", "b"))).hasMessageContaining("occurs more often");
        assertThatThrownBy(() -> patched("a", edit(FILE, "z", "b"))).hasMessageContaining("is not there");
        assertThatThrownBy(() -> patched("a", Map.of())).hasMessageContaining("changes nothing");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "../a.sql",
                "/tmp/a.sql",
                "models/../../a.sql",
                "models//a.sql",
                ".git/a.sql",
                "..\\a.sql",
                "C:/a.sql",
                "a\0.sql",
                ""
            })
    void aPathMustStayInside(String path) {
        assertThatThrownBy(() -> patched("a", Map.of("files", List.of(Map.of("path", path, "content", "b")))))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("no path inside the repository");
    }

    @ParameterizedTest
    @ValueSource(strings = {"there", "absent"})
    void anEditTellsNothingOfADataFile(String guess) {
        assertThatThrownBy(() -> patched(Tree.empty().withText("data/a.csv", "there"), edit("data/a.csv", guess, "b")))
                .hasMessage("A fix may change only code, and data/a.csv may hold data or credentials");
    }
}
