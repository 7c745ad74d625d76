package dev.pipewright.orchestrator.migration;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.migration.run.Pushes;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ForgeEvents;
import dev.pipewright.orchestrator.storage.MigrationRows;
import dev.pipewright.orchestrator.storage.ScriptRows;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Resumes a migration that waits for people, when one of them has pushed. */
public final class MigrationWatch {
    private final Database database;
    private final Watched project;

    /** Empty at first, so that what we failed at gets one more chance after each start. */
    private String lastBase = "";

    public MigrationWatch(Database database, Watched project) {
        this.database = database;
        this.project = project;
    }

    public void notice() {
        database.read(tables -> tables.incidents().find(MigrationIds.of(project.name())))
                .filter(migration ->
                        migration.stage().isOpen() && !migration.stage().isActive())
                .ifPresent(this::notice);
    }

    private void notice(Incident migration) {
        String base = project.git().base();
        List<Incident> cases = database.read(tables -> new MigrationRows(tables.handle(), migration.id()).openCases());
        boolean isDue = migration.couldNotBeInvestigated()
                ? !base.equals(lastBase)
                : (migration.stage() != Stage.IN_REVIEW
                                && !base.equals(migration.round().base()))
                        || database.read(
                                tables -> new MigrationRows(tables.handle(), migration.id()).hasAnOutdatedRequest())
                        || (lastBase.isEmpty() && cases.stream().anyMatch(Incident::couldNotBeInvestigated));
        Map<String, String> pushes = cases.stream()
                .filter(script -> script.stage().awaitsItsOwner())
                .collect(Collectors.toMap(
                        script -> script.cause().root(), script -> Pushes.tips(project.git(), script.id())));
        database.change(tables -> {
            tables.lockTransitions();
            if (new ScriptRows(tables.handle(), migration.id()).notePushes(pushes) || isDue) {
                tables.forgeEvents()
                        .publish(new ForgeEvents.Pending(
                                migration.id(), migration.round().number(), "git", new ForgeEvent.BranchMoved(base)));
            }
        });
        lastBase = base;
    }
}
