package dev.pipewright.orchestrator.scheduling;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.dispatch.Crew;
import dev.pipewright.agents.dispatch.Patrol;
import dev.pipewright.agents.investigation.Recorder;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.migration.run.MigrationCrew;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.Forges;
import dev.pipewright.orchestrator.migration.StoredCasebook;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Dossiers;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Signals;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Does a claimed task: by its project's agents if it belongs to an incident, else as a chore of the project. */
public final class Jobs implements AutoCloseable {
    private final Database database;
    private final Projects projects;
    private final Map<Watched, Crew> crews = new HashMap<>();

    private final Map<Watched, MigrationCrew> migrationCrews = new HashMap<>();

    /** Uses no model. */
    public Jobs(Database database, Projects projects, Registry registry) {
        this(database, projects, registry, project -> Counsel.NONE);
    }

    public Jobs(Database database, Projects projects, Registry registry, Function<Watched, Counsel> counsel) {
        this.database = database;
        this.projects = projects;
        projects.all().forEach(project -> project.git().guardMoves(database::checkFence));
        projects.all()
                .forEach(project -> crews.put(
                        project,
                        new Crew(
                                project.workspace(),
                                new Forges(database, projects).of(project),
                                registry,
                                Dossiers.clerk(database),
                                counsel.apply(project))));
        projects.all()
                .forEach(project -> migrationCrews.put(
                        project,
                        new MigrationCrew(
                                project.workspace(),
                                new Forges(database, projects).of(project),
                                counsel.apply(project),
                                project.workspace().scratch().resolveSibling("migrations"),
                                project.shared("outputs"))));
    }

    Optional<ForgeEvent> perform(Claim claim) {
        if (claim.job() instanceof Job.RecordGoodRun job) {
            recordGoodRun(projects.named(job.project()));
        } else if (claim.job() instanceof Job.RunChecks job) {
            runChecks(projects.named(job.project()), claim.id());
        }
        String id = claim.incident();
        if (id == null) {
            return Optional.empty();
        }
        return performFor(id, claim);
    }

    private Optional<ForgeEvent> performFor(String id, Claim claim) {
        return database.read(tables -> tables.incidents().find(id))
                .filter(incident -> incident.round().number() == claim.round() || claim.job() instanceof Job.RunCommand)
                .map(this::caughtUp)
                .flatMap(incident -> MigrationCrew.handles(claim.job())
                        ? Optional.of(migrate(incident, claim))
                        : requireNonNull(crews.get(projects.named(incident.project())))
                                .perform(database.read(tables -> incident.task(
                                        claim.job(),
                                        tables.inbox().signalsOf(incident),
                                        tables.inbox().latestFailure(incident).orElse(null),
                                        claim.age()))));
    }

    /** The step before may have run on another node. */
    private Incident caughtUp(Incident incident) {
        projects.named(incident.project()).catchUp();
        database.checkFence();
        return incident;
    }

    /** Frees the replays and sessions that are kept for work which another node has finished. */
    public void releaseIdle() {
        crews.values().forEach(crew -> crew.releaseUnless(this::isActive));
        migrationCrews.forEach((project, crew) -> {
            if (!isActive(MigrationIds.of(project.name()))) {
                crew.rest();
            }
        });
    }

    /** Frees the replays that are kept for this task's incident. */
    void release(Claim claim) {
        crews.values().forEach(crew -> crew.releaseUnless(incident -> !incident.equals(claim.incident())));
    }

    private boolean isActive(String incident) {
        return database.read(tables -> tables.incidents().find(incident))
                .filter(found -> found.stage().isActive())
                .isPresent();
    }

    private ForgeEvent migrate(Incident row, Claim claim) {
        return requireNonNull(migrationCrews.get(projects.named(row.project())))
                .perform(
                        claim.job(),
                        row.id(),
                        claim.round(),
                        row.round().base(),
                        new StoredCasebook(database, row.id()));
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
                tables.inbox().accept(new Event("pipewright/checks", Long.toString(task), addressed));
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

    @Override
    public void close() {
        crews.values().forEach(Crew::close);
        migrationCrews.values().forEach(MigrationCrew::close);
    }
}
