package dev.pipewright.integrations.git;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadableDiffTest {
    private static final Map<String, Charset> FILES =
            Map.of("ä.sql", UTF_8, "ö.sql", UTF_16, "ü.sql", Charset.forName("windows-1252"));

    private static Tree saying(String column) {
        Tree tree = Tree.empty().with("rows.parquet", ("PAR1\0\0" + column).getBytes(UTF_8));
        for (var file : FILES.entrySet()) {
            tree = tree.with(file.getKey(), ("-- in €\r\nselect " + column + "\r\n").getBytes(file.getValue()));
        }
        return tree;
    }

    @Test
    void eachFileIsShownInItsOwnEncoding(@TempDir Path folder) {
        saying("größe").writeTo(folder);
        NewRepository.commitAll(folder, "Start");
        try (GitRepository git = GitRepository.open(folder, null)) {
            String fix = git.commits().commit(git.base(), saying("maß"), "Fix");

            String diff = git.commits().diff(git.base(), fix, path -> true);

            assertThat(FILES.keySet())
                    .allSatisfy(path -> assertThat(diff)
                            .contains("+++ b/" + path
                                    + "\n@@ -1,2 +1,2 @@\n -- in €\r\n-select größe\r\n+select maß\r\n"));
            assertThat(diff).contains("+++ b/rows.parquet\nBinary files differ");
        }
    }
}
