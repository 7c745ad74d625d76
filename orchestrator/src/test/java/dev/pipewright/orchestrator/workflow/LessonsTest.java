package dev.pipewright.orchestrator.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.feedback.Decision;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import java.util.List;
import org.junit.jupiter.api.Test;

class LessonsTest {
    private static final ForgeEvent FAILED = new ForgeEvent.TaskFailed("git is down");

    private final Incident lesson = Lessons.about(
            Signals.emptyOverflow("0a1b2c3d", "orders"),
            new Decision("0a1b2c3d", Decision.Kind.MENDED, "base", List.of(), "", List.of()));

    private Incident after(ForgeEvent... events) {
        Incident state = lesson;
        for (ForgeEvent event : events) {
            state = Workflow.next(state, event).incident();
        }
        return state;
    }

    @Test
    void nobodyHearsOfALessonThatFailedOrHadNothingToSay() {
        assertThat(List.of(after(FAILED), after(new ForgeEvent.NoFixFound("Nothing new."))))
                .allMatch(
                        ended -> ended.stage() == Stage.ABSORBED && ended.news().isEmpty());
    }

    @Test
    void aProposalOutlivesAnOutageButNotAConflict() {
        ForgeEvent opened = new ForgeEvent.RequestOpened(1, "branch", false, List.of("Add it."));
        ForgeEvent moved = new ForgeEvent.BranchMoved("next");

        assertThat(after(opened, moved, FAILED).stage()).isEqualTo(Stage.IN_REVIEW);
        assertThat(after(opened, moved, opened).news())
                .isPresent()
                .isEqualTo(after(opened).news());
        assertThat(after(opened, moved, new ForgeEvent.NoFixFound("It conflicts."))
                        .stage())
                .isEqualTo(Stage.RESOLVED);
        assertThat(after(opened, new ForgeEvent.AttemptRequested("again"))).isEqualTo(after(opened));
    }

    @Test
    void aDeclinedLessonThatIsOpenedAgainCanBeMerged() {
        ForgeEvent opened =
                new ForgeEvent.RequestOpened(1, new Branches(lesson.id()).work(), false, List.of("Add it."));
        ForgeEvent declined = new ForgeEvent.RequestDeclined(1, "Not now");

        assertThat(opened.describe()).isEqualTo("Proposed a lesson in merge request 1.");
        assertThat(after(opened, declined, new ForgeEvent.BranchMoved("next"), opened)
                        .stage())
                .isEqualTo(Stage.IN_REVIEW);
        assertThat(after(opened, declined, new ForgeEvent.RequestMerged(1)).stage())
                .isEqualTo(Stage.MERGED);
    }
}
