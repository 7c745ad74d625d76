package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UncommittedScriptsTest {
    @Test
    void editedAndNewScriptsAreNamedButNotOtherLineEndsOrOtherFiles(@TempDir Path workTree) {
        Tree committed = Tree.empty().withText("models/a.sql", "select 1\n").withText("models/b.sql", "select 2\n");
        committed
                .withText("models/a.sql", "select 1\r\n")
                .withText("models/b.sql", "select 3\n")
                .withText("models/new.sql", "select 4\n")
                .withText("models/notes.txt", "later")
                .writeTo(workTree);

        assertThat(UncommittedScripts.in(workTree, committed, List.of("models/a.sql", "models/b.sql")))
                .containsExactly("models/b.sql", "models/new.sql");
    }
}
