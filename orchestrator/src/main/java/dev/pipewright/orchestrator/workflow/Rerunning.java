package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.orchestrator.workflow.Incident.Cause;
import java.util.Optional;

/** The steps of a failure that a replay does not show: pause, then have the task run again. Pure, like {@link Workflow}. */
final class Rerunning {
    private Rerunning() {}

    /** Empty for an event that is no such step. */
    static Optional<Transition> next(Incident incident, ForgeEvent event) {
        Heard heard = incident.heard();
        if (event instanceof ForgeEvent.RerunPlanned planned && incident.stage() == Stage.RECOGNISING) {
            Cause cause = new Cause(
                    planned.root(),
                    planned.category(),
                    planned.summary(),
                    incident.cause().affected(),
                    false);
            return Optional.of(Transition.to(
                    incident.with(cause)
                            .with(heard.with(heard.retries().plus(planned.counter())))
                            .at(Stage.PAUSING),
                    new Job.Pause(planned.pause())));
        }
        // Failures heard during the pause are echoes of the same run; from here on they are the rerun's.
        if (event instanceof ForgeEvent.PauseEnded && incident.stage() == Stage.PAUSING) {
            return Optional.of(Transition.to(
                    incident.with(heard.with(heard.retries().awaiting(true))).at(Stage.RERUNNING), new Job.Rerun()));
        }
        if (event instanceof ForgeEvent.Reran reran && incident.stage() == Stage.RERUNNING) {
            return Optional.of(
                    reran.succeeded()
                            ? Workflow.conclude(incident, Outcome.RETRY, reran.detail())
                            : Workflow.investigate(
                                    incident.with(heard.with(heard.retries().awaiting(false)))));
        }
        return Optional.empty();
    }
}
