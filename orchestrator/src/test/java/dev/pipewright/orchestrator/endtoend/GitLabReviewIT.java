package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.orchestrator.standins.GitLabStandIn;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class GitLabReviewIT {
    @Test
    void aReviewersOwnCommitsAreGatedAndMergedByPollingAlone(@TempDir Path folder) throws IOException {
        try (GitLabStandIn forge = new GitLabStandIn(ForgeReview.withARenamedColumn(), folder.resolve("origin"))) {
            Map<String, String> settings = new HashMap<>(forge.settings());
            settings.put("PIPEWRIGHT_FORGE_POLL_SECONDS", "1");
            try (Server server = new Server(forge.cloneUrl(), folder.resolve("data"), settings)) {
                ForgeReview review = new ForgeReview(server, forge, "gitlab", false);
                review.failAndAwaitTheRequest();
                review.pushABadCommitAndMendIt();
                review.approveAndAwaitTheMerge("GitLab");
                assertThat(forge.git.textOn("main", ForgeReview.MODEL)).contains("The export calls it gross.");
            }
        }
    }
}
