package dev.pipewright.orchestrator.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.events.Category;
import java.util.List;
import org.junit.jupiter.api.Test;

class SteeringTest {
    private static Incident at(Stage stage) {
        Finding finding = new Finding(
                "renamed-column",
                Category.MISSING_COLUMN,
                "orders",
                "total",
                "Renamed.",
                List.of(),
                "Ask.",
                List.of(),
                List.of());
        return new Incident(
                "0a1b2c3d",
                "shop",
                stage,
                new Incident.Cause("orders", Category.MISSING_COLUMN, "Renamed.", List.of(), true),
                new Incident.Round(1, "base", List.of(TrackedIssue.opened(1, finding))),
                new Incident.Result(Outcome.FIX_PROPOSED, "proven", "work", List.of("Read the new name"), false),
                Heard.NOTHING);
    }

    @Test
    void escalatingOutdatesRunningWorkAndEndsWithTheOwner() {
        Transition stopped = Workflow.next(at(Stage.TESTING), new ForgeEvent.IssueEscalated());

        assertThat(stopped.incident().round().number()).isEqualTo(2);
        assertThat(stopped.jobs()).singleElement().isInstanceOf(Job.Conclude.class);
        assertThat(Workflow.next(stopped.incident(), new ForgeEvent.Concluded(Outcome.ESCALATED))
                        .incident()
                        .stage())
                .isEqualTo(Stage.WITH_OWNER);
    }

    @Test
    void aMergeThatWasNeverProvenIsNotCalledProven() {
        Incident told = Workflow.next(at(Stage.IN_REVIEW), new ForgeEvent.MergedUnproven("abc"))
                .incident();

        Incident merged = Workflow.next(told, new ForgeEvent.RequestMerged(1)).incident();

        assertThat(merged.stage()).isEqualTo(Stage.MERGED);
        assertThat(merged.result().proof()).isEqualTo("unproven");
    }

    @Test
    void aPushAfterAnEscalationGoesToTheGateWithSomethingToCallIt() {
        Transition gated = Workflow.next(at(Stage.WITH_OWNER), new ForgeEvent.BranchMoved("newer"));

        assertThat(gated.jobs()).containsExactly(new Job.ProveAgain());
        assertThat(gated.incident().round().base()).isEqualTo("newer");
        assertThat(gated.incident().result().changes()).containsExactly("Fix orders with a person's commits");
    }

    @Test
    void anIncidentThatIsOverCannotBeSteered() {
        Incident over = at(Stage.MERGED);

        assertThat(List.of(
                        new ForgeEvent.AttemptRequested(""),
                        new ForgeEvent.IssueEscalated(),
                        new ForgeEvent.BranchMoved("newer"),
                        new ForgeEvent.MergedUnproven("abc")))
                .allSatisfy(event -> assertThat(Workflow.next(over, event)).isEqualTo(Transition.to(over)));
    }
}
