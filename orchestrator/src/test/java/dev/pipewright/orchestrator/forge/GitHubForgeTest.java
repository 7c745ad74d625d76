package dev.pipewright.orchestrator.forge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.standins.GitHubStandIn;
import dev.pipewright.orchestrator.standins.StandIn;
import dev.pipewright.orchestrator.standins.Ticket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GitHubForgeTest extends SteeringContract<GitHubStandIn> {
    @Override
    GitHubStandIn start(Tree files, Path repository) {
        return new GitHubStandIn(files, repository);
    }

    @Test
    void anAppRenewsItsTokenForTheApiAndForGit() throws IOException {
        Map<String, String> settings = new HashMap<>(forge.asApp());
        settings.put(
                "PIPEWRIGHT_GITHUB_APP_KEY",
                Files.writeString(folder.resolve("app.pem"), settings.get("PIPEWRIGHT_GITHUB_APP_KEY"))
                        .toString());
        rig.close();
        rig = new Rig(forge.cloneUrl(), settings, folder.resolve("data"));

        forge.expireTokens();
        openIssue();
        forge.expireTokens();
        rig.offer("select 1");

        assertShown();
        assertThat(forge.wire.log)
                .filteredOn(call -> call.endsWith("access_tokens"))
                .hasSize(3);
        forge.appPermissions.put("statuses", "read");
        assertThat(checkUp(settings))
                .extracting(Checkup::detail)
                .contains("Signed in as pipewright[bot].", "The App may not write statuses.");
    }

    @Test
    void eachRepositoryGetsOnlyItsOwnIncidents() {
        try (GitHubStandIn other = start(Rig.FILES, folder.resolve("other"))) {
            Watched opened = new Site(List.of(other.cloneUrl()), folder.resolve("other-data"), other.settings())
                    .open("scratch")
                    .first();
            Watched second = new Watched(
                    "reports", opened.workspace(), true, opened.hosting().orElseThrow());
            Projects both = new Projects(List.of(second, rig.project()));
            rig.forge().issues().ensure(Rig.INCIDENT, "renamed", "A column was renamed", "Evidence");

            both.all().forEach(new Reviews(Rig.DATABASE, both)::noticeBranchMoves);

            second.git().close();
            assertThat(other.issues()).isEmpty();
            assertShown();
        }
    }

    @Test
    void aPlanWithoutDraftsStillGetsItsRequest() {
        forge.hasDrafts = false;

        rig.forge().requests().offer(rig.propose("select 1", true));

        assertThat(forge.statuses.get(request().head)).startsWith("failed: Unproven");
        assertThat(rig.audit()).noneMatch(line -> line.startsWith("Could not bring"));
    }

    @Test
    void theTokenOfAWorkflowKnowsItsAccount() {
        forge.self = "github-actions[bot]";
        forge.requiredApprovals = 1;

        rig.offer("select 1");

        assertThat(request().reviewers).contains(StandIn.WRITER);
        assertThat(checkUp(forge.settings()))
                .allMatch(checkup -> checkup.state() == Checkup.State.OK)
                .extracting(Checkup::detail)
                .contains("Signed in as github-actions[bot].");
    }

    @Test
    void aTransferredIssuesNewNumberIsNotWrittenToHere() {
        Ticket ours = openIssue();
        Ticket theirs = forge.openIssue(StandIn.STRANGER, "Unrelated", "");
        forge.transferred.put(ours, theirs.number);

        rig.forge().issues().comment(1, "A remedy");
        rig.poll();

        assertThat(theirs.comments()).isEmpty();
        assertThat(rig.audit()).anyMatch(line -> line.contains("was transferred"));
    }

    @Test
    void aSignatureIsForOneBody() {
        Ticket issue = openIssue();
        StandIn.Delivery signed = forge.webhook(issue, StandIn.WEBHOOK_SECRET);

        assertThat(deliver(signed)).isTrue();
        assertThat(deliver(new StandIn.Delivery(signed.headers(), signed.body() + " ")))
                .isFalse();
    }
}
