package dev.pipewright.orchestrator.migration;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.orchestrator.storage.MigrationRows;
import dev.pipewright.orchestrator.storage.ScriptRows;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Migrations;
import dev.pipewright.orchestrator.workflow.ScriptCases;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.Optional;

/**
 * Applies an event to a migration or to one of its scripts' cases, within the transaction that takes it.
 *
 * @param width how many scripts may run at once
 */
public record Conductor(Tables tables, int width) {
    private static final int PROBLEMS_TOLD = 10;

    public void apply(Incident row, String actor, ForgeEvent event) {
        if (!(event instanceof ForgeEvent.ScriptSettled)) {
            // A merge with plain git is heard of only now, and must not read as ours.
            String what = event instanceof ForgeEvent.RequestMerged merged
                    ? "Request " + merged.number() + " has been merged."
                    : event.describe();
            tables.audit().record(row.id(), actor, what);
        }
        if (MigrationIds.isCase(row.id())) {
            applyToCase(row, event);
        } else if (event instanceof ForgeEvent.ScriptSettled settled) {
            if (row.stage() == Stage.TESTING) {
                new PassSchedule(tables, row, width).settle(settled);
            }
        } else {
            applyToMigration(row, actor, event);
        }
    }

    /** Stores a migration's transition. */
    static void advance(Tables tables, Transition transition) {
        tables.apply(transition);
        if (transition.jobs().contains(new Job.Assess()) || transition.jobs().contains(new Job.WritePlan())) {
            new MigrationRows(tables.handle(), transition.incident().id()).beginRound();
        }
    }

    private void applyToMigration(Incident before, String actor, ForgeEvent event) {
        Transition transition = Migrations.next(before, event);
        Incident after = transition.incident();
        if (after.equals(before)) {
            return;
        }
        advance(tables, transition);
        MigrationRows rows = new MigrationRows(tables.handle(), after.id());
        if (Migrations.isApproved(after) && !Migrations.isApproved(before)) {
            rows.keepApprover(actor);
        }
        if (event instanceof ForgeEvent.PlanOffered offered) {
            rows.keepPlan(offered.plan());
        } else if (event instanceof ForgeEvent.Assessed assessed) {
            rows.keepPlan(assessed.plan());
            assessed.plan().problems().stream()
                    .limit(PROBLEMS_TOLD)
                    .forEach(problem -> tables.audit().record(after.id(), actor, problem.text()));
            rows.openCases().forEach(script -> tables.apply(ScriptCases.doubted(script)));
            new PassSchedule(tables, after, width).begin(assessed.scripts());
        } else if (event instanceof ForgeEvent.FixesGathered gathered) {
            rows.keepBranch(gathered.branch());
            rows.openCases()
                    .forEach(script -> tables.apply(
                            ScriptCases.gathered(script, gathered.reviews().get(script.id()))));
        } else if (event instanceof ForgeEvent.MigrationRefused) {
            rows.markRefused();
        } else if (event instanceof ForgeEvent.AttemptRequested) {
            new ScriptRows(tables.handle(), after.id()).askEscalatedAgain();
        } else if (!after.stage().isOpen()) {
            rows.keepBranch(null);
            rows.openCases().forEach(script -> tables.apply(ScriptCases.dropped(script, "The migration was closed.")));
        }
    }

    private void applyToCase(Incident script, ForgeEvent event) {
        if (!script.stage().isOpen()) {
            return;
        }
        tables.apply(ScriptCases.next(script, event));
        Incident migration = Optional.ofNullable(
                        tables.incidents().stored(script.id()).orElseThrow().previous())
                .flatMap(tables.incidents()::find)
                .orElseThrow();
        if (ScriptCases.asksAgain(event)) {
            new ScriptRows(tables.handle(), migration.id())
                    .askAgain(script.cause().root());
        }
        if (Migrations.isApproved(migration) && migration.stage().isOpen() && ScriptCases.callsForAPass(event)) {
            advance(tables, Migrations.beginPass(migration));
        }
    }
}
