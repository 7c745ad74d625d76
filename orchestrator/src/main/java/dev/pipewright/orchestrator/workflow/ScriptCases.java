package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.workflow.Incident.Cause;
import dev.pipewright.orchestrator.workflow.Incident.Result;
import dev.pipewright.orchestrator.workflow.Incident.Round;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The workflow of a script that needs work. Its case holds its issues, its branches and any request of its own, and is
 * where people steer it; the work itself is done in its migration's passes. Pure, like {@link Workflow}.
 */
public final class ScriptCases {
    private ScriptCases() {}

    public static Incident opened(Incident migration, String node) {
        return new Incident(
                MigrationIds.caseOf(migration.id(), node),
                migration.project(),
                Stage.TESTING,
                new Cause(node, Category.QUALITY_FAILURE, "It is being validated.", List.of(), false),
                new Round(1, null, List.of()),
                null,
                Heard.NOTHING);
    }

    /** An escalation that a person has closed stays closed until there is a new result. */
    public static Transition settled(Incident script, ScriptOutcome outcome, boolean redone) {
        Validation result = outcome.validation();
        if (!redone && !script.stage().isOpen() && !result.needsReview()) {
            return Transition.to(script);
        }
        Incident told = script.with(script.cause().summarised((result.summary() + " " + result.nextStep()).strip()));
        Validation.Fix fix = result.fix();
        if (fix != null) {
            return Transition.to(told.with(new Result(Outcome.FIX_PROPOSED, "proven", null, fix.changes(), false))
                    .at(fix.needsReview() ? Stage.PROVING_AGAIN : Stage.RESOLVED));
        }
        return result.status() == Status.ESCALATED
                ? Transition.to(told.with(Result.withoutFix(Outcome.ESCALATED, outcome.failed()))
                        .at(Stage.WITH_OWNER))
                : Workflow.end(told, script.stage() == Stage.MERGED ? Stage.MERGED : Stage.RESOLVED, result.summary());
    }

    /** Its issues and branches stay for when it is its turn again. */
    public static Transition blocked(Incident script, List<String> blockers) {
        return script.stage().isOpen()
                ? Transition.to(
                        waiting(script.with(script.cause().summarised("It waits for " + Words.list(blockers) + "."))))
                : Transition.to(script);
    }

    /** At the start of a pass, which will move its branch. */
    public static Transition doubted(Incident script) {
        return Transition.to(script.stage() == Stage.IN_REVIEW ? script.at(Stage.PROVING_AGAIN) : script);
    }

    /** At the end of a pass. {@code branch} is that of its open request; null when it has none. */
    public static Transition gathered(Incident script, @Nullable String branch) {
        Result result = script.result();
        if (branch != null && result != null) {
            return Transition.to(
                    script.with(new Result(Outcome.FIX_PROPOSED, "proven", branch, result.changes(), false))
                            .at(Stage.IN_REVIEW));
        }
        return Transition.to(script.stage().isActive() ? waiting(script) : script);
    }

    public static Transition dropped(Incident script, String reason) {
        return Workflow.end(script, Stage.RESOLVED, reason);
    }

    /** What a person did. */
    public static Transition next(Incident script, ForgeEvent event) {
        if (!script.stage().isOpen()) {
            return Transition.to(script);
        }
        if (event instanceof ForgeEvent.RequestMerged) {
            return Workflow.end(script, Stage.MERGED, event.describe());
        }
        if (event instanceof ForgeEvent.IssuesClosed || event instanceof ForgeEvent.IssuesRejected) {
            return dropped(script, event.describe());
        }
        if (event instanceof ForgeEvent.AttemptRequested request) {
            return Transition.to(
                    script.with(script.heard().told(request.comment())).at(Stage.TESTING));
        }
        return Transition.to(event instanceof ForgeEvent.RequestDeclined ? script.at(Stage.TESTING) : script);
    }

    /** Whether the script is to be validated afresh, though neither its code nor its inputs have changed. */
    public static boolean asksAgain(ForgeEvent event) {
        return event instanceof ForgeEvent.AttemptRequested || event instanceof ForgeEvent.RequestDeclined;
    }

    public static boolean callsForAPass(ForgeEvent event) {
        return asksAgain(event)
                || event instanceof ForgeEvent.RequestMerged
                || event instanceof ForgeEvent.IssuesClosed;
    }

    private static Incident waiting(Incident script) {
        return script.with(Result.withoutFix(Outcome.ESCALATED, false)).at(Stage.WITH_OWNER);
    }
}
