package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.feedback.Decision;
import dev.pipewright.agents.feedback.LessonIds;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.orchestrator.workflow.Incident.Cause;
import dev.pipewright.orchestrator.workflow.Incident.Result;
import dev.pipewright.orchestrator.workflow.Incident.Round;
import java.util.List;

/**
 * The workflow of a proposal to the team's knowledge. It is stored and reviewed like an incident, but has no signals and
 * no proof, and whatever befalls it leaves the incident that it came from alone. Pure, like {@link Workflow}.
 */
public final class Lessons {
    private Lessons() {}

    public static boolean isLesson(String id) {
        return LessonIds.isLesson(id);
    }

    /** Nobody sees it until there is something to propose. */
    public static Incident about(Incident decided, Decision decision) {
        Cause cause = new Cause(
                decided.cause().root(),
                decision.findings().stream()
                        .map(Finding::category)
                        .findFirst()
                        .orElse(decided.cause().category()),
                "",
                List.of(),
                false);
        return new Incident(
                LessonIds.of(decided.id(), decided.round().number()),
                decided.project(),
                Stage.TESTING,
                cause,
                new Round(1, decision.base(), List.of()),
                null,
                Heard.NOTHING);
    }

    public static Transition next(Incident lesson, ForgeEvent event) {
        Stage stage = lesson.stage();

        if (event instanceof ForgeEvent.RequestOpened opened && stage.isActive()) {
            Result result = new Result(Outcome.FIX_PROPOSED, null, opened.branch(), opened.changes(), false);
            return Transition.to(lesson.with(lesson.cause().summarised(String.join(" ", opened.changes())))
                    .with(result)
                    .at(Stage.IN_REVIEW));
        }
        // On a hosted forge a person can open a declined request again.
        if (event instanceof ForgeEvent.BranchMoved moved && (stage == Stage.IN_REVIEW || stage == Stage.DECLINED)) {
            return Workflow.proveAgain(lesson, moved.base());
        }
        if (event instanceof ForgeEvent.TaskFailed && stage == Stage.PROVING_AGAIN) {
            // It is still out of date, which will be noticed again.
            return Transition.to(lesson.at(Stage.IN_REVIEW));
        }
        if ((event instanceof ForgeEvent.NoFixFound || event instanceof ForgeEvent.TaskFailed) && stage.isActive()) {
            return withoutProposal(lesson, event);
        }
        if (event instanceof ForgeEvent.RequestMerged && stage.isOpen()) {
            return Workflow.end(lesson, Stage.MERGED, event.describe());
        }
        if (event instanceof ForgeEvent.RequestDeclined && (stage.isActive() || stage == Stage.IN_REVIEW)) {
            return Workflow.end(lesson, Stage.DECLINED, event.describe());
        }
        return Transition.to(
                event instanceof ForgeEvent.IssuesClosed && stage == Stage.DECLINED
                        ? lesson.at(Stage.RESOLVED)
                        : lesson);
    }

    private static Transition withoutProposal(Incident lesson, ForgeEvent event) {
        if (lesson.result() != null) {
            return Workflow.end(lesson, Stage.RESOLVED, event.describe());
        }
        return event instanceof ForgeEvent.TaskFailed
                ? Workflow.end(lesson, Stage.ABSORBED, event.describe())
                : Transition.to(lesson.at(Stage.ABSORBED));
    }
}
