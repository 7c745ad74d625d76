package dev.pipewright.orchestrator.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.migration.run.PlannedScript;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MigrationsTest {
    private static final Plan PLAN = new Plan(List.of(), List.of(), List.of());
    private static final ForgeEvent OFFERED = new ForgeEvent.PlanOffered(1, "plan", "base", PLAN, "2 scripts.");
    private static final ForgeEvent MERGED = new ForgeEvent.RequestMerged(1);
    private static final ForgeEvent MOVED = new ForgeEvent.BranchMoved("next");
    private static final ForgeEvent DECLINED = new ForgeEvent.RequestDeclined(1, "Not now");
    private static final ScriptOutcome ESCALATED = ScriptOutcome.notRun("It differs.", false);

    private final Incident awaiting =
            after(Migrations.plan(Migrations.of("shop")).incident(), OFFERED);
    private final Incident running = after(awaiting, MERGED, new ForgeEvent.Assessed("base", PLAN, List.of(), ""));
    private final Incident script = ScriptCases.opened(running, "orders");

    private static Incident after(Incident start, ForgeEvent... events) {
        Incident state = start;
        for (ForgeEvent event : events) {
            state = Migrations.next(state, event).incident();
        }
        return state;
    }

    private Incident ending(ForgeEvent.FixesGathered gathered) {
        return after(Migrations.endPass(running).incident(), gathered);
    }

    @Test
    void nothingButAnApprovalStartsTheWork() {
        assertThat(Migrations.next(awaiting, MERGED).jobs()).containsExactly(new Job.Assess());
        assertThat(Migrations.next(awaiting, MOVED).jobs()).containsExactly(new Job.WritePlan());
        assertThat(Migrations.next(awaiting, new ForgeEvent.AttemptRequested(""))
                        .jobs())
                .containsExactly(new Job.WritePlan());
        assertThat(Migrations.next(after(awaiting, DECLINED), MOVED).jobs()).isEmpty();
    }

    @Test
    void aMovedBranchWaitsForThePassToEndButAMergeDoesNot() {
        assertThat(after(running, MOVED)).isEqualTo(running);
        assertThat(after(running, MERGED).round().number())
                .isGreaterThan(running.round().number());

        Incident offered = ending(new ForgeEvent.FixesGathered("", "work", "work", false, Map.of(), true));
        assertThat(Migrations.next(offered, MOVED).jobs()).containsExactly(new Job.Assess());
    }

    @Test
    void itIsOverOnlyWhenNothingIsLeftToMendOrToMerge() {
        assertThat(List.of(
                        ending(new ForgeEvent.FixesGathered("", null, null, false, Map.of(), true)),
                        ending(new ForgeEvent.FixesGathered("", null, null, false, Map.of(), false)),
                        ending(new ForgeEvent.FixesGathered(
                                "", "all", null, false, Map.of("script-a", "review"), true)),
                        ending(new ForgeEvent.FixesGathered("", "work", null, true, Map.of(), true))))
                .extracting(Incident::stage)
                .containsExactly(Stage.RESOLVED, Stage.WITH_OWNER, Stage.WITH_OWNER, Stage.DECLINED);
    }

    @Test
    void theSameResultIsNoNewsAndAScriptHasNoneOfItsOwn() {
        ForgeEvent.FixesGathered gathered =
                new ForgeEvent.FixesGathered("1 escalated.", null, null, false, Map.of(), false);
        Incident again = after(ending(gathered), MOVED, new ForgeEvent.Assessed("next", PLAN, List.of(), ""));

        assertThat(after(Migrations.endPass(again).incident(), gathered).news())
                .isPresent()
                .isEqualTo(ending(gathered).news());
        assertThat(ScriptCases.settled(script, ESCALATED, true).incident().news())
                .isEmpty();
    }

    @Test
    void aScriptWaitsForAllThatItReadsAndIsBlockedByTheRootCause() {
        Turn reader = Turn.first(new PlannedScript("report", "report.sql", List.of("a", "b"), List.of(), List.of()));
        List<String> blockers =
                new Turn("a", Status.RUNNING, 0, List.of()).settled(ESCALATED).blockers(false);

        assertThat(reader.after(List.of()).after(List.of()))
                .isEqualTo(new Turn("report", Status.WAITING, 0, List.of()));
        assertThat(reader.after(blockers).status()).isEqualTo(Status.WAITING);
        Turn blocked = reader.after(blockers).after(List.of());
        assertThat(blocked.status()).isEqualTo(Status.BLOCKED);
        assertThat(blocked.blockers(true)).containsExactly("a");
    }

    @Test
    void aWitnessVouchesOnlyForAScriptThatRan() {
        assertThat(List.of(
                        new Turn("ran", Status.BLOCKED, 0, List.of()),
                        new Turn("waits", Status.BLOCKED, 0, List.of("a")),
                        new Turn("mended", Status.FIXED, 0, List.of())))
                .extracting(turn -> turn.vouchedFor().status())
                .containsExactly(Status.MATCHES, Status.BLOCKED, Status.FIXED);
    }

    @Test
    void aClosedEscalationStaysClosedUntilThereIsANewResult() {
        Incident escalated = ScriptCases.settled(script, ESCALATED, true).incident();
        Incident closed =
                ScriptCases.next(escalated, new ForgeEvent.IssuesClosed()).incident();

        assertThat(ScriptCases.settled(closed, ESCALATED, false).incident()).isEqualTo(closed);
        assertThat(ScriptCases.settled(closed, ESCALATED, true).incident().stage())
                .isEqualTo(Stage.WITH_OWNER);
    }

    @Test
    void aCaseIsTidiedWhenItsScriptMatchesButNotWhileItIsBlocked() {
        Incident escalated = ScriptCases.settled(script, ESCALATED, true).incident();
        ScriptOutcome matches =
                new ScriptOutcome(Validation.of(Status.MATCHES, "Right."), "", "", "outputs", "", false);

        assertThat(ScriptCases.blocked(escalated, List.of("a")).jobs()).isEmpty();
        assertThat(ScriptCases.settled(escalated, matches, true).jobs()).containsExactly(new Job.Tidy("Right."));
    }
}
