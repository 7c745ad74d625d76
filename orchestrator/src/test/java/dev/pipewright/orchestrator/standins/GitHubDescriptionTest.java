package dev.pipewright.orchestrator.standins;

import static dev.pipewright.orchestrator.standins.Call.fields;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The check on GitHub's traffic can fail. */
class GitHubDescriptionTest {
    private static final String STATUSES = "/repos/{owner}/{repo}/statuses/{sha}";

    private static List<String> faults(String method, Map<String, String> query, Object... body) {
        return new GitHubDescription(method, STATUSES).faultsOf(new Call(Map.of(), query, Call.tree(fields(body)), ""));
    }

    @Test
    void aCallMustBeAsDescribed() {
        assertThat(faults("POST", Map.of(), "state", "success")).isEmpty();

        assertThat(faults("PUT", Map.of(), "state", "success"))
                .singleElement()
                .asString()
                .contains("not described");
        assertThat(faults("POST", Map.of("ref", "main"), "state", "success"))
                .singleElement()
                .asString()
                .contains("ref");
        assertThat(faults("POST", Map.of(), "state", "failed"))
                .singleElement()
                .asString()
                .contains("state");
        assertThat(faults("POST", Map.of(), "name", "proof")).hasSize(2);
    }

    @Test
    void soMustAnAnswer() {
        GitHubDescription pull = new GitHubDescription("GET", "/repos/{owner}/{repo}/pulls/{pull_number}");

        assertThat(pull.faultsOf(200, Call.tree(fields("merged", true)))).isEmpty();
        assertThat(pull.faultsOf(200, Call.tree(fields("merged", "yes", "head", fields("commit", "abc")))))
                .hasSize(2);
    }

    @Test
    void andAGraphQlDocumentMustFitTheSchema() {
        assertThat(Octokit.faultsOfGraphQl(
                        "mutation($id: ID!) { convertPullRequestToDraft(input: {id: $id}) { clientMutationId } }"))
                .contains("pullRequestId");
    }
}
