package dev.pipewright.orchestrator.forge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.standins.GitLabStandIn;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class GitLabForgeTest extends SteeringContract<GitLabStandIn> {
    @Override
    GitLabStandIn start(Tree files, Path repository) {
        return new GitLabStandIn(files, repository);
    }

    @Test
    void aTokenThatMayNotMergeSaysSoAndLeavesADraftADraft() {
        forge.mayMerge = false;
        String commit = rig.forge()
                .requests()
                .offer(rig.propose("select 1", true))
                .proposal()
                .head();

        assertThatThrownBy(() -> rig.reviews().approve(Rig.INCIDENT, commit, "reviewer-a"))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("does not let pipewright-bot merge into main");
        assertShown();
    }

    @Test
    void theCheckupNamesAMissingScope() {
        forge.scopes = List.of("read_api");

        assertThat(checkUp(forge.settings())).extracting(Checkup::detail).contains("The token lacks the scope api.");
    }
}
