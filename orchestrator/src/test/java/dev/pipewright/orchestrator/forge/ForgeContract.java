package dev.pipewright.orchestrator.forge;

import static dev.pipewright.orchestrator.forge.Rig.INCIDENT;
import static dev.pipewright.orchestrator.forge.Rig.MODEL;
import static dev.pipewright.orchestrator.forge.Rig.WORK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issues;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.forge.MergeRequest.State;
import dev.pipewright.integrations.forge.MergeRequests;
import dev.pipewright.orchestrator.standins.GitServer;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What agents, pages and Slack can count on, whichever the forge. */
abstract class ForgeContract {
    static final String MOVED = "git: A branch moved, so the fix has to be proven again.";

    Rig rig;

    abstract GitServer origin();

    /** A person's commit. */
    abstract String push(String branch, String path, String text);

    /** Fails unless the forge itself shows what our views do. */
    abstract void assertShown();

    @Test
    void anIssueIsOpenedOnceAndKeptUpToDate() {
        Issues issues = rig.forge().issues();
        long number = issues.ensure(INCIDENT, "renamed", "First title", "First body");
        long other = issues.ensure(INCIDENT, "retyped", "Other title", "Other body");
        assertThat(rig.poll()).isEmpty();

        for (int delivery = 0; delivery < 2; delivery++) {
            assertThat(issues.ensure(INCIDENT, "renamed", "Second title", "Second body"))
                    .isEqualTo(number);
            issues.comment(number, "A remedy");
            issues.label(number, Issue.Status.READY_FOR_TESTING);
            issues.label(other, Issue.Status.CLOSED);
            assertThat(rig.poll()).isEmpty();
        }

        assertThat(issues.of(INCIDENT))
                .containsExactly(
                        new Issue(
                                number,
                                INCIDENT,
                                "renamed",
                                "Second title",
                                "Second body",
                                Issue.Status.READY_FOR_TESTING,
                                List.of("A remedy")),
                        new Issue(
                                other,
                                INCIDENT,
                                "retyped",
                                "Other title",
                                "Other body",
                                Issue.Status.CLOSED,
                                List.of()));
        assertShown();
    }

    @Test
    void anotherAttemptUpdatesTheOneRequestWhichCannotBeApprovedMeanwhile() {
        MergeRequests requests = rig.forge().requests();
        MergeRequest first = requests.offer(rig.propose("select 1", true));
        assertShown();

        requests.reconsider(INCIDENT);
        assertThat(rig.reviews().isCurrent(first.proposal())).isFalse();
        assertThatThrownBy(
                        () -> rig.reviews().approve(INCIDENT, first.proposal().head(), "reviewer-a"))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("Another attempt");

        Proposal second = rig.propose("select 2", false);
        assertThat(requests.offer(second))
                .isEqualTo(requests.offer(second))
                .isEqualTo(new MergeRequest(first.number(), second, State.OPEN, "", ""));
        assertThat(rig.reviews().isCurrent(second)).isTrue();
        assertShown();

        requests.withdraw(INCIDENT, "The fault is gone.");
        assertThat(rig.request().state()).isEqualTo(State.WITHDRAWN);
        assertShown();
    }

    @Test
    void onlyTheCommitThatWasProvenOnThisBaseIsMerged() {
        String stale = rig.offer("select 1");
        String proven = rig.offer("select 2");
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, stale, "reviewer-a"))
                .hasMessageContaining("changed since you read it");

        String base = push("main", "README.md", "News");
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, proven, "reviewer-a"))
                .hasMessageContaining("A branch has moved");
        assertThat(rig.poll()).containsOnly(MOVED);
        assertThat(origin().repository().base()).isEqualTo(base);

        rig.reviews().approve(INCIDENT, rig.offer("select 3"), "reviewer-a");

        String merged = origin().repository().base();
        assertThat(origin().textOn("main", MODEL)).isEqualTo("select 3");
        assertThat(rig.request())
                .extracting(
                        MergeRequest::state, MergeRequest::decidedBy, MergeRequest::reason, MergeRequest::mergedCommit)
                .containsExactly(State.MERGED, "reviewer-a", "", merged);
        assertThat(rig.poll())
                .containsExactly("reviewer-a: Approved and merged request "
                        + rig.request().number() + ".");
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, proven, "reviewer-a"))
                .hasMessageContaining("no open merge request");
        assertShown();
    }

    @Test
    void aDraftThatAPersonApprovesIsMergedAsUnproven() {
        rig.reviews()
                .approve(
                        INCIDENT,
                        rig.forge()
                                .requests()
                                .offer(rig.propose("select 1", true))
                                .proposal()
                                .head(),
                        "reviewer-a");

        assertThat(origin().textOn("main", MODEL)).isEqualTo("select 1");
        assertThat(rig.request().reason()).endsWith("was never proven.");
    }

    @Test
    void aDeclinedPatchIsNotOfferedAgain() {
        Proposal proposal = rig.propose("select 1", false);
        long number = rig.forge().requests().offer(proposal).number();

        rig.reviews().decline(INCIDENT, "Mend the export", "reviewer-a");

        assertThat(rig.poll()).containsExactly("reviewer-a: Declined request " + number + ": Mend the export");
        assertThat(rig.forge().requests().offer(proposal))
                .isEqualTo(new MergeRequest(number, proposal, State.DECLINED, "reviewer-a", "Mend the export"));
        assertThat(rig.poll()).isEmpty();
        assertShown();
    }

    @Test
    void aPersonsCommitIsNeverOverwrittenAndGoesToTheGateEvenOnARetry() {
        String ours = rig.offer("select 1");
        String theirs = push(WORK, MODEL, "select 'theirs'");

        assertThatThrownBy(() -> rig.propose("select 2", false))
                .isInstanceOfAny(BadInputException.class, OutsideFailureException.class);
        rig.git().deleteBranch(WORK);
        assertThat(origin().repository().tip(WORK)).contains(theirs);
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, ours, "reviewer-a"))
                .isInstanceOf(RefusedException.class);
        assertThat(rig.poll()).containsOnly(MOVED);

        rig.moveTo(Stage.WITH_OWNER);
        rig.reviews().retry(INCIDENT, "Once more", "reviewer-a");
        assertThat(rig.poll()).containsExactly(MOVED.replace("git", "reviewer-a"));
    }

    @Test
    void peopleSteerAnIncidentUntilItIsOver() {
        rig.reviews().retry(INCIDENT, " Keep the cents ", "reviewer-a");
        rig.reviews().command(INCIDENT, "backfill", "May", "reviewer-b");
        assertThat(rig.poll())
                .containsExactly("reviewer-a: Asked for another attempt: Keep the cents", "reviewer-b: backfill(May)");

        rig.moveTo(Stage.MERGED);
        assertThatThrownBy(() -> rig.reviews().retry(INCIDENT, "", "reviewer-a"))
                .hasMessageContaining("is over");
    }
}
