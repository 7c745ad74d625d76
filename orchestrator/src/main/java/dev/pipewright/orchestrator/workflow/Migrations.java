package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.events.Category;
import dev.pipewright.orchestrator.workflow.Incident.Cause;
import dev.pipewright.orchestrator.workflow.Incident.Result;
import dev.pipewright.orchestrator.workflow.Incident.Round;
import java.util.List;

/**
 * The workflow of a migration as a whole. It is stored and reviewed like an incident: its first request is the plan, and
 * later ones are fixes. Each round after the approval is a pass over all scripts. Pure, like {@link Workflow}.
 */
public final class Migrations {
    private Migrations() {}

    /** Not stored until a transition has been made from it. */
    public static Incident of(String project) {
        Cause cause = new Cause("Migration of " + project, Category.UNKNOWN, "", List.of(), false);
        return new Incident(
                MigrationIds.of(project),
                project,
                Stage.RESOLVED,
                cause,
                new Round(0, null, List.of()),
                null,
                Heard.NOTHING);
    }

    /** Nothing is run before that, which is what a cause that is not reproduced says of an incident too. */
    public static boolean isApproved(Incident migration) {
        return migration.cause().reproduced();
    }

    public static Transition plan(Incident migration) {
        return Transition.to(
                nextRound(migration, Stage.BRANCHING, false, "The plan is being written."), new Job.WritePlan());
    }

    /** A new round number makes whatever is still running irrelevant. */
    public static Transition beginPass(Incident migration) {
        return Transition.to(
                nextRound(migration, Stage.RECOGNISING, true, "The scripts are being validated."), new Job.Assess());
    }

    /** When the last script has had its turn. */
    public static Transition endPass(Incident migration) {
        return Transition.to(migration.at(Stage.CONCLUDING), new Job.GatherFixes());
    }

    /** An event that does not fit the stage changes nothing. Those of single scripts are a {@link Turn}'s. */
    public static Transition next(Incident migration, ForgeEvent event) {
        Stage stage = migration.stage();
        if (event instanceof ForgeEvent.PlanApproved || event instanceof ForgeEvent.RequestMerged) {
            return beginPass(migration);
        }
        if (event instanceof ForgeEvent.PlanOffered offered && stage == Stage.BRANCHING) {
            return Transition.to(on(migration, offered.base())
                    .with(migration.cause().summarised("The plan waits for approval. " + offered.totals()))
                    .with(new Result(Outcome.FIX_PROPOSED, null, offered.branch(), List.of(), false))
                    .at(Stage.IN_REVIEW));
        }
        if (event instanceof ForgeEvent.Assessed assessed && stage == Stage.RECOGNISING) {
            return Transition.to(on(migration, assessed.base()).at(Stage.TESTING));
        }
        if (event instanceof ForgeEvent.FixesGathered gathered && stage == Stage.CONCLUDING) {
            return Transition.to(rest(migration, gathered));
        }
        if ((event instanceof ForgeEvent.TaskFailed || event instanceof ForgeEvent.MigrationRefused)
                && stage.isActive()) {
            return Transition.to(migration
                    .with(migration.cause().summarised(event.describe()))
                    .with(Result.withoutFix(Outcome.ESCALATED, true))
                    .at(Stage.WITH_OWNER));
        }
        return stage.isOpen() ? steer(migration, event) : Transition.to(migration);
    }

    private static Transition steer(Incident migration, ForgeEvent event) {
        boolean isAtRest = !migration.stage().isActive();
        if (event instanceof ForgeEvent.AttemptRequested || (event instanceof ForgeEvent.BranchMoved && isAtRest)) {
            return isApproved(migration) ? beginPass(migration) : plan(migration);
        }
        if (event instanceof ForgeEvent.RequestDeclined && !isApproved(migration)) {
            return Workflow.end(
                    migration.with(migration.cause().summarised(event.describe())), Stage.RESOLVED, event.describe());
        }
        if (event instanceof ForgeEvent.RequestDeclined && isAtRest) {
            return Transition.to(migration.at(Stage.DECLINED));
        }
        return event instanceof ForgeEvent.IssuesClosed || event instanceof ForgeEvent.IssuesRejected
                ? Workflow.end(migration, Stage.RESOLVED, event.describe())
                : Transition.to(migration);
    }

    private static Incident rest(Incident migration, ForgeEvent.FixesGathered gathered) {
        Incident told = migration.with(migration.cause().summarised(gathered.summary()));
        if (gathered.offered() != null || gathered.declined()) {
            return told.with(new Result(Outcome.FIX_PROPOSED, "proven", gathered.offered(), List.of(), false))
                    .at(gathered.declined() ? Stage.DECLINED : Stage.IN_REVIEW);
        }
        return gathered.complete() && gathered.branch() == null
                ? told.with(Result.withoutFix(Outcome.NO_ACTION, false)).at(Stage.RESOLVED)
                : told.with(Result.withoutFix(Outcome.ESCALATED, false)).at(Stage.WITH_OWNER);
    }

    private static Incident on(Incident migration, String base) {
        return migration.with(new Round(migration.round().number(), base, List.of()));
    }

    private static Incident nextRound(Incident migration, Stage stage, boolean approved, String summary) {
        return new Incident(
                migration.id(),
                migration.project(),
                stage,
                new Cause(migration.cause().root(), Category.UNKNOWN, summary, List.of(), approved),
                new Round(migration.round().number() + 1, null, List.of()),
                null,
                migration.heard());
    }
}
