package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.orchestrator.reports.IncidentView;
import org.junit.jupiter.api.Test;

class IncidentTextTest {
    private static IncidentView.Request request(boolean draft) {
        return new IncidentView.Request(1, MergeRequest.State.OPEN, draft, "", "", "", "", "");
    }

    @Test
    void aFixOnAServerIsPulledAndADraftIsCalledOne() {
        assertThat(IncidentText.howToMerge(request(false), "fix", false)).startsWith("Take it with 'git merge fix'");
        assertThat(IncidentText.howToMerge(request(false), "fix", true)).contains("'git pull origin fix'");
        assertThat(IncidentText.howToMerge(request(true), "fix", false)).startsWith("It is not proven.");
    }
}
