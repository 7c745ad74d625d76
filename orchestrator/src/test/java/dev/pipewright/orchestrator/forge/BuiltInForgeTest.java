package dev.pipewright.orchestrator.forge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.standins.GitServer;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuiltInForgeTest extends ForgeContract {
    private GitServer origin;

    @BeforeEach
    void watchAFolder(@TempDir Path folder) {
        origin = new GitServer(Rig.FILES, folder.resolve("pipelines"));
        rig = new Rig(folder.resolve("pipelines/.git").toString(), Map.of(), folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        rig.close();
        origin.close();
    }

    @Test
    void aMergeByHandIsKeptWithWhatThePersonAddedWhichWasNeverProven() {
        rig.offer("select 1");
        String theirs = push(Rig.WORK, Rig.MODEL, "select 2");
        origin.repository().fastForwardDefault(theirs);

        assertThat(rig.poll()).endsWith("git: Approved and merged request 1.");
        assertThat(rig.request().mergedCommit()).isEqualTo(theirs);
        assertThat(rig.request().reason()).endsWith("was never proven.");
    }

    @Override
    GitServer origin() {
        return origin;
    }

    @Override
    String push(String branch, String path, String text) {
        return origin.commit(branch, path, text);
    }

    /** Our views are this forge, and lead nowhere else. */
    @Override
    void assertShown() {
        IncidentView view = rig.view();
        assertThat(view.issues()).allMatch(issue -> issue.url() == null);
        assertThat(Optional.ofNullable(view.request()).map(IncidentView.Request::url))
                .isEmpty();
    }
}
