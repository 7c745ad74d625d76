package dev.pipewright.orchestrator.scheduling;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.dispatch.Crew;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.migration.run.MigrationCrew;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.orchestrator.forge.Forges;
import dev.pipewright.orchestrator.migration.StoredCasebook;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Dossiers;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import dev.pipewright.orchestrator.workflow.Incident;
import java.nio.file.Path;
import java.util.HashMap;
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
        for (Watched project : projects.all()) {
            project.git().guardMoves(database::checkFence);
            Workspace workspace = project.workspace();
            Forge forge = new Forges(database, projects).of(project);
            Counsel models = counsel.apply(project);
            crews.put(project, new Crew(workspace, forge, registry, Dossiers.clerk(database), models));
            Path outputs = workspace.scratch().resolveSibling("migrations");
            migrationCrews.put(
                    project, new MigrationCrew(workspace, forge, models, outputs, project.shared("outputs")));
        }
    }

    Optional<ForgeEvent> perform(Claim claim) {
        String id = claim.incident();
        if (id == null) {
            new Chores(database, projects).perform(claim);
            return Optional.empty();
        }
        return database.read(tables -> tables.incidents().find(id))
                .filter(incident -> incident.round().number() == claim.round() || claim.job() instanceof Job.RunCommand)
                .map(this::caughtUp)
                .flatMap(incident -> MigrationCrew.handles(claim.job())
                        ? Optional.of(migrate(incident, claim))
                        : investigate(incident, claim));
    }

    /** What giving up on a job leads to. */
    static ForgeEvent failure(Job job, String reason, boolean isBadInput) {
        return MigrationCrew.handles(job)
                ? MigrationCrew.failure(job, reason, isBadInput)
                : new ForgeEvent.TaskFailed(reason);
    }

    private Optional<ForgeEvent> investigate(Incident incident, Claim claim) {
        Task task = database.read(tables -> incident.task(
                claim.job(),
                tables.inbox().signalsOf(incident),
                tables.inbox().latestFailure(incident).orElse(null),
                claim.age()));
        return requireNonNull(crews.get(projects.named(incident.project()))).perform(task);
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

    @Override
    public void close() {
        crews.values().forEach(Crew::close);
        migrationCrews.values().forEach(MigrationCrew::close);
    }
}
