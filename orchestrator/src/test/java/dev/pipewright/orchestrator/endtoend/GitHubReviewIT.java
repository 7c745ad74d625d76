package dev.pipewright.orchestrator.endtoend;

import dev.pipewright.orchestrator.standins.GitHubStandIn;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GitHubReviewIT {
    @Test
    void anAppHearsOfAReviewByWebhooksAlone(@TempDir Path folder) throws IOException {
        try (GitHubStandIn forge = new GitHubStandIn(ForgeReview.withARenamedColumn(), folder.resolve("origin"))) {
            Map<String, String> settings = new HashMap<>(forge.asApp());
            settings.put("PIPEWRIGHT_FORGE_POLL_SECONDS", "3600");
            try (Server server = new Server(forge.cloneUrl(), folder.resolve("data"), settings)) {
                ForgeReview review = new ForgeReview(server, forge, "github", true);
                review.failAndAwaitTheRequest();
                forge.expireTokens();
                review.askForAnotherAttempt();
                review.approveAndAwaitTheMerge("GitHub");
            }
        }
    }
}
