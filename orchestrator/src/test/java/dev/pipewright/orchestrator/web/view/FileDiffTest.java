package dev.pipewright.orchestrator.web.view;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FileDiffTest {
    @Test
    void linesThatLookLikeHeadersStayLinesAndEachIsNumbered() {
        List<FileDiff> files = FileDiff.parse("""
                diff --git a/models/a b.sql b/models/a b.sql
                index 1..2 100644
                --- a/models/a b.sql
                +++ b/models/a b.sql
                @@ -4,2 +4,2 @@
                 select\r
                --- a/comment
                +++ b/comment
                @@ -20 +20 @@
                -x
                +y
                \\ No newline at end of file
                diff --git a/b.bin b/b.bin
                Binary files differ
                """);

        assertThat(files).map(FileDiff::path).containsExactly("models/a b.sql", "b.bin");
        assertThat(files.get(0).lines())
                .map(line -> line.number() + line.sign() + line.text())
                .containsExactly(
                        "4select",
                        "5−-- a/comment",
                        "5+++ b/comment",
                        "⋯",
                        "20−x",
                        "20+y",
                        "\\ No newline at end of file");
        assertThat(files.get(1).lines()).map(FileDiff.Line::text).containsExactly("Binary files differ");
    }
}
