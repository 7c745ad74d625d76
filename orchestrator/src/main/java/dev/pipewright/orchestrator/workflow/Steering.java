package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.orchestrator.workflow.Incident.Result;
import dev.pipewright.orchestrator.workflow.Incident.Round;
import java.util.List;
import java.util.Optional;

/** What people can ask of an open incident besides deciding on it. Pure, like {@link Workflow}. */
final class Steering {
    private Steering() {}

    /** Empty for an event that is none of these. */
    static Optional<Transition> next(Incident incident, ForgeEvent event) {
        Stage stage = incident.stage();
        boolean isSteerable = stage.isOpen() && stage != Stage.OVERFLOW;
        if (event instanceof ForgeEvent.AttemptRequested request && isSteerable) {
            return Optional.of(
                    Workflow.investigate(incident.with(incident.heard().told(request.comment()))));
        }
        if (event instanceof ForgeEvent.CommandRequested command) {
            return Optional.of(Transition.to(incident, new Job.RunCommand(command.name(), command.arguments())));
        }
        if (event instanceof ForgeEvent.IssueEscalated && isSteerable && stage != Stage.WITH_OWNER) {
            return Optional.of(escalate(incident, event.describe()));
        }
        if (event instanceof ForgeEvent.BranchMoved moved
                && isSteerable
                && stage.awaitsItsOwner()
                && !incident.round().issues().isEmpty()) {
            return Optional.of(gate(incident, moved.base()));
        }
        Result result = incident.result();
        if (event instanceof ForgeEvent.MergedUnproven && stage.isOpen()) {
            List<String> changes = result == null ? List.of() : result.changes();
            return Optional.of(Transition.to(incident.with(new Result(
                    Outcome.FIX_PROPOSED, "unproven", result == null ? null : result.branch(), changes, false))));
        }
        return Optional.empty();
    }

    /** A new round makes whatever is still running irrelevant. */
    private static Transition escalate(Incident incident, String reason) {
        Round round = incident.round();
        return Transition.to(
                incident.with(new Round(round.number() + 1, round.base(), round.issues()))
                        .with(incident.heard().withNews(false))
                        .at(Stage.CONCLUDING),
                new Job.Conclude(Outcome.ESCALATED, reason));
    }

    /** A person has pushed to the branch of an incident that has no fix on offer. */
    private static Transition gate(Incident incident, String base) {
        List<String> changes = List.of("Fix " + incident.cause().root() + " with a person's commits");
        return Workflow.proveAgain(incident.with(new Result(Outcome.ESCALATED, null, null, changes, false)), base);
    }
}
