package dev.pipewright.orchestrator.scheduling;

import dev.pipewright.agents.dispatch.Patrol;
import dev.pipewright.agents.investigation.Recorder;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.OwnWork;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Signals;
import java.util.List;

/** The jobs of a project that belong to no incident. */
record Chores(Database database, Projects projects) {
    void perform(Claim claim) {
        if (claim.job() instanceof Job.RecordGoodRun job) {
            recordGoodRun(projects.named(job.project()));
        } else if (claim.job() instanceof Job.RunChecks job) {
            runChecks(projects.named(job.project()), claim.id());
        }
    }

    private void recordGoodRun(Watched project) {
        // A fault that fails nothing would otherwise become its own reference.
        if (database.read(tables -> tables.incidents().open()).stream()
                .filter(incident -> incident.project().equals(project.name())
                        && incident.heard().failing().isEmpty())
                .anyMatch(incident ->
                        incident.cause().reproduced() || incident.stage().isActive())) {
            throw new BadInputException(
                    "An incident that fails nothing is still open, so this was not recorded as a good run");
        }
        project.git().refresh();
        Snapshot snapshot = Recorder.record(project.workspace());
        database.change(tables -> tables.audit()
                .record(
                        null,
                        "orchestrator",
                        "Recorded commit " + Commit.abbreviate(snapshot.commit()) + " of " + project.name()
                                + " and its inputs as the last good run."));
    }

    private void runChecks(Watched project, long task) {
        List<Signal> trouble = Patrol.run(project.workspace());
        List<Signal> addressed = projects.all().size() == 1
                ? trouble
                : trouble.stream().map(signal -> within(project, signal)).toList();
        database.change(tables -> {
            tables.lockTransitions();
            if (trouble.isEmpty()) {
                openFaults(tables, project).stream()
                        .filter(incident -> !incident.heard().failing().isEmpty()
                                || tables.inbox().signalsOf(incident).stream()
                                        .anyMatch(Signal.QualityAlerted.class::isInstance))
                        .forEach(incident -> tables.apply(Signals.recheck(incident)));
            } else {
                tables.inbox().accept(new Event(OwnWork.CHECKS, Long.toString(task), addressed));
            }
            tables.audit()
                    .record(
                            null,
                            "orchestrator",
                            "Ran the checks of " + project.name() + ": " + Words.count(trouble.size(), "failure")
                                    + ".");
        });
    }

    /** Another project may have a node of the same name. */
    private static Signal within(Watched project, Signal signal) {
        String node = project.name() + "/" + signal.subject();
        return signal instanceof Signal.QualityAlerted alert
                ? new Signal.QualityAlerted(node, alert.check(), alert.column(), alert.message())
                : new Signal.PipelineFailed(node, null, ((Signal.PipelineFailed) signal).error());
    }

    private static List<Incident> openFaults(Tables tables, Watched project) {
        return tables.incidents().open().stream()
                .filter(incident -> incident.project().equals(project.name())
                        && incident.cause().reproduced())
                .toList();
    }
}
