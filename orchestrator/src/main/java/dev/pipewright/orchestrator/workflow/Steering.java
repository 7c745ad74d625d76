package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import java.util.Optional;

/** What people can ask of an open incident besides deciding on it. Pure, like {@link Workflow}. */
final class Steering {
    private Steering() {}

    /** Empty for an event that is none of these. */
    static Optional<Transition> next(Incident incident, ForgeEvent event) {
        if (event instanceof ForgeEvent.AttemptRequested request) {
            return Optional.of(
                    incident.stage().isOpen() && incident.stage() != Stage.OVERFLOW
                            ? Workflow.investigate(
                                    incident.with(incident.heard().told(request.comment())))
                            : Transition.to(incident));
        }
        if (event instanceof ForgeEvent.CommandRequested command) {
            return Optional.of(Transition.to(incident, new Job.RunCommand(command.name(), command.arguments())));
        }
        return Optional.empty();
    }
}
