package dev.pipewright.orchestrator.forge;

import static dev.pipewright.orchestrator.forge.Rig.INCIDENT;
import static dev.pipewright.orchestrator.forge.Rig.MODEL;
import static dev.pipewright.orchestrator.forge.Rig.WORK;
import static dev.pipewright.orchestrator.standins.StandIn.OTHER_WRITER;
import static dev.pipewright.orchestrator.standins.StandIn.STRANGER;
import static dev.pipewright.orchestrator.standins.StandIn.TRIAGER;
import static dev.pipewright.orchestrator.standins.StandIn.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.orchestrator.standins.StandIn;
import dev.pipewright.orchestrator.standins.Ticket;
import dev.pipewright.orchestrator.standins.Ticket.Kind;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What people can do on a hosted forge, and who may. */
abstract class SteeringContract<F extends StandIn> extends HostedContract<F> {
    private String by(String account, String what) {
        return account + " on " + rig.project().hosting().orElseThrow().host().name() + ": " + what;
    }

    private String mergedBy(String accounts) {
        return by(accounts, "Approved and merged request " + request().number + ".");
    }

    @Test
    void onlyAWritersStandingApprovalOfTheProvenCommitMerges() {
        rig.offer("select 1");
        forge.review(request(), WRITER, Kind.APPROVED, "");
        rig.forge().requests().reconsider(INCIDENT);
        rig.offer("select 2");
        forge.review(request(), TRIAGER, Kind.APPROVED, "");
        forge.comment(request(), OTHER_WRITER, "approved this merge request");
        forge.review(request(), OTHER_WRITER, Kind.APPROVED, "");
        forge.review(request(), OTHER_WRITER, Kind.DISMISSED, "");
        assertThat(rig.poll()).isEmpty();
        assertThat(request().isMerged()).isFalse();

        forge.onlySquashes = true;
        forge.review(request(), WRITER, Kind.APPROVED, "");
        rig.moveTo(Stage.PROVING_AGAIN);
        assertThat(rig.poll()).isEmpty();
        rig.moveTo(Stage.IN_REVIEW);

        assertThat(rig.poll()).containsExactly(mergedBy(WRITER));
        assertThat(origin().textOn("main", MODEL)).isEqualTo("select 2");
        assertThat(rig.request())
                .extracting(MergeRequest::reason, MergeRequest::mergedCommit)
                .containsExactly("", origin().repository().base());
        assertThat(rig.poll()).isEmpty();
    }

    @Test
    void anApprovalMergesNeitherADraftNorOntoABaseThatHasMovedNorIntoAnotherBranch() {
        rig.forge().requests().offer(rig.propose("select 1", true));
        request().draft = false;
        forge.review(request(), WRITER, Kind.APPROVED, "");
        assertThat(rig.poll()).isEmpty();

        String commit = rig.offer("select 2");
        request().target = "release";
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, commit, "reviewer-a"))
                .hasMessageContaining("now goes to release");

        request().target = "main";
        forge.review(request(), WRITER, Kind.APPROVED, "");
        push("main", "README.md", "News");
        assertThat(deliver(forge.webhook(request(), StandIn.WEBHOOK_SECRET))).isTrue();
        assertThat(rig.tick()).containsOnly(MOVED);
        assertThat(request().isMerged()).isFalse();
    }

    @Test
    void branchProtectionHoldsAndSaysWhy() {
        forge.requiredApprovals = 2;
        String commit = rig.offer("select 1");
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, commit, "reviewer-a"))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("blocks the merge");

        forge.review(request(), WRITER, Kind.APPROVED, "");
        assertThat(rig.poll()).isEmpty();
        assertThat(rig.poll()).isEmpty();
        assertThat(request().comments()).singleElement().asString().contains("but not merged yet", "blocks the merge");

        forge.review(request(), OTHER_WRITER, Kind.APPROVED, "");
        assertThat(rig.poll()).containsExactly(mergedBy(WRITER + " and " + OTHER_WRITER));
        assertThat(request().events(Kind.APPROVED))
                .extracting(Ticket.Event::actor)
                .containsExactly(WRITER, OTHER_WRITER);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", WORK, "main"})
    void aSquashOnTheForgeIsAMergeAndUnprovenIfEitherBranchHadMoved(String moved) {
        rig.offer("select 1");
        if (!moved.isEmpty()) {
            push(moved, "models/other.sql", "select 2");
        }
        forge.merge(request(), WRITER, true, "");

        List<String> events = rig.poll();

        assertThat(events).hasSize(moved.isEmpty() ? 1 : 2).endsWith(mergedBy(WRITER));
        assertThat(rig.request().reason().endsWith("was never proven.")).isEqualTo(!moved.isEmpty());
        assertThat(rig.request().mergedCommit()).isEqualTo(origin().repository().base());
    }

    @Test
    void commandsAndRequestsForChangesCountOnceAndOnlyFromWriters() {
        Ticket issue = openIssue();
        rig.offer("select 1");
        rig.moveTo(Stage.TESTING);
        forge.comment(issue, STRANGER, "/pipewright retry");
        forge.comment(issue, WRITER, "> /pipewright retry\n\nNot yet.");
        forge.comment(issue, WRITER, "/pipewright backfill May\r\nand June");
        rig.forge().issues().comment(1, "/pipewright retry");
        forge.review(request(), TRIAGER, Kind.CHANGES_REQUESTED, "No");
        forge.review(request(), WRITER, Kind.CHANGES_REQUESTED, "Keep the cents");
        forge.review(request(), OTHER_WRITER, Kind.APPROVED, "");

        assertThat(rig.poll())
                .satisfiesExactly(
                        command -> assertThat(command).isEqualTo(by(WRITER, "backfill(May\r\nand June)")),
                        attempt -> assertThat(attempt)
                                .startsWith(by(WRITER, "Asked for another attempt: Keep the cents")));
        assertThat(rig.poll()).isEmpty();
        assertThat(request().open).isTrue();
        assertThat(forge.statuses.get(request().head)).startsWith("pending");
        assertThat(rig.audit())
                .filteredOn(line -> line.endsWith("who has no write access."))
                .hasSize(2);
    }

    @Test
    void labelsSteerEvenWhenTheTokenIsTheReviewersOwn() {
        forge.self = WRITER;
        Ticket issue = openIssue();
        rig.forge().issues().label(1, Issue.Status.REJECTED);
        assertThat(rig.poll()).isEmpty();
        assertThat(rig.poll()).isEmpty();

        forge.label(issue, WRITER, "finance", true);
        forge.label(issue, WRITER, "pipewright:ready-for-testing", true);
        assertThat(rig.poll()).containsExactly(by(WRITER, "Asked for another attempt."));
        assertThat(issue.labels).containsOnly("pipewright", "finance", "pipewright:ready-for-testing");

        forge.label(issue, WRITER, "pipewright:escalated", true);
        assertThat(rig.poll()).containsExactly(by(WRITER, "Labelled as escalated, so the agents have stopped."));

        forge.comment(issue, WRITER, "That is expected in May");
        forge.label(issue, WRITER, "pipewright:rejected", true);
        assertThat(rig.poll()).containsExactly(by(WRITER, "Rejected the findings: That is expected in May"));

        forge.setOpen(issue, WRITER, false);
        assertThat(rig.poll()).containsExactly(by(WRITER, "Closed the incident."));
        forge.setOpen(issue, WRITER, true);
        assertThat(rig.poll()).containsExactly(by(WRITER, "Asked for another attempt."));
        assertThat(rig.poll()).isEmpty();
    }

    @Test
    void whatATriagerChangesIsUndone() {
        Ticket issue = openIssue();
        rig.offer("select 1");
        forge.label(issue, TRIAGER, "pipewright:rejected", true);
        assertThat(rig.poll()).isEmpty();
        forge.setOpen(issue, TRIAGER, false);
        forge.setOpen(request(), TRIAGER, false);
        assertThat(rig.poll()).isEmpty();
        assertThat(rig.poll()).isEmpty();

        assertThat(issue.labels).containsOnly("pipewright", "pipewright:open");
        assertThat(List.of(issue, request())).allSatisfy(ticket -> {
            assertThat(ticket.open).isTrue();
            assertThat(ticket.comments()).singleElement().asString().contains("triager-a was undone");
        });
    }

    @Test
    void closingDeclinesAndOpeningAgainGoesBackToTheGate() {
        Ticket issue = openIssue();
        rig.offer("select 1");
        String declined = "Declined request " + request().number + ": ";
        forge.comment(request(), WRITER, "Mend the export");
        forge.setOpen(request(), WRITER, false);
        assertThat(rig.poll()).containsExactly(by(WRITER, declined + "Mend the export"));

        rig.moveTo(Stage.DECLINED);
        forge.setOpen(request(), WRITER, true);
        assertThat(rig.poll()).containsExactly(MOVED);

        forge.setOpen(issue, OTHER_WRITER, false);
        assertThat(rig.poll()).containsExactly(by(OTHER_WRITER, declined + "Its issue was closed without a reason."));
        assertThat(request().open).isFalse();
    }

    @Test
    void aPersonsCommitThatFailsKeepsItsRequestAndTheNextPushIsGated() {
        rig.offer("select 1");
        String broken = push(WORK, MODEL, "selec");
        assertThat(rig.poll()).containsExactly(MOVED);
        assertThat(forge.statuses.get(broken)).startsWith("pending");

        rig.moveTo(Stage.WITH_OWNER);
        rig.forge().requests().dispute(INCIDENT, "orders does not run.");
        forge.review(request(), WRITER, Kind.APPROVED, "");
        assertThat(rig.poll()).isEmpty();
        assertThat(forge.statuses.get(broken)).isEqualTo("failed: orders does not run.");
        assertThat(request().open).isTrue();

        rig.moveTo(Stage.CONCLUDING);
        push(WORK, MODEL, "select 2");
        assertThat(rig.poll()).isEmpty();
        rig.moveTo(Stage.WITH_OWNER);
        assertThat(rig.tick()).containsExactly(MOVED);
    }
}
