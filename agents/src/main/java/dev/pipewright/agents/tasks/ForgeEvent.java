package dev.pipewright.agents.tasks;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.feedback.LessonIds;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.migration.run.PlannedScript;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.git.Commit;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A change on the forge, by an agent or a person, that moves an incident on. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonSubTypes({
    @JsonSubTypes.Type(value = ForgeEvent.BranchCreated.class, name = "branch.created"),
    @JsonSubTypes.Type(value = ForgeEvent.DocumentationMerged.class, name = "documentation.merged"),
    @JsonSubTypes.Type(value = ForgeEvent.IssuesOpened.class, name = "issues.opened"),
    @JsonSubTypes.Type(value = ForgeEvent.NothingToFix.class, name = "nothing.to-fix"),
    @JsonSubTypes.Type(value = ForgeEvent.IssueAnalysed.class, name = "issue.analysed"),
    @JsonSubTypes.Type(value = ForgeEvent.NoFixFound.class, name = "fix.not-found"),
    @JsonSubTypes.Type(value = ForgeEvent.RequestOpened.class, name = "request.opened"),
    @JsonSubTypes.Type(value = ForgeEvent.BranchMoved.class, name = "branch.moved"),
    @JsonSubTypes.Type(value = ForgeEvent.ProofLost.class, name = "proof.lost"),
    @JsonSubTypes.Type(value = ForgeEvent.RequestMerged.class, name = "request.merged"),
    @JsonSubTypes.Type(value = ForgeEvent.RequestDeclined.class, name = "request.declined"),
    @JsonSubTypes.Type(value = ForgeEvent.IssuesClosed.class, name = "issues.closed"),
    @JsonSubTypes.Type(value = ForgeEvent.IssueEscalated.class, name = "issue.escalated"),
    @JsonSubTypes.Type(value = ForgeEvent.MergedUnproven.class, name = "merge.unproven"),
    @JsonSubTypes.Type(value = ForgeEvent.IssuesRejected.class, name = "issues.rejected"),
    @JsonSubTypes.Type(value = ForgeEvent.AttemptRequested.class, name = "attempt.requested"),
    @JsonSubTypes.Type(value = ForgeEvent.CommandRequested.class, name = "command.requested"),
    @JsonSubTypes.Type(value = ForgeEvent.RerunPlanned.class, name = "rerun.planned"),
    @JsonSubTypes.Type(value = ForgeEvent.PauseEnded.class, name = "pause.ended"),
    @JsonSubTypes.Type(value = ForgeEvent.Reran.class, name = "rerun.started"),
    @JsonSubTypes.Type(value = ForgeEvent.PlanOffered.class, name = "plan.offered"),
    @JsonSubTypes.Type(value = ForgeEvent.PlanApproved.class, name = "plan.approved"),
    @JsonSubTypes.Type(value = ForgeEvent.Assessed.class, name = "migration.assessed"),
    @JsonSubTypes.Type(value = ForgeEvent.ScriptSettled.class, name = "script.settled"),
    @JsonSubTypes.Type(value = ForgeEvent.FixesGathered.class, name = "fixes.gathered"),
    @JsonSubTypes.Type(value = ForgeEvent.MigrationRefused.class, name = "migration.refused"),
    @JsonSubTypes.Type(value = ForgeEvent.Concluded.class, name = "concluded"),
    @JsonSubTypes.Type(value = ForgeEvent.TaskFailed.class, name = "task.failed")
})
public sealed interface ForgeEvent {
    /** For the audit trail. */
    String describe();

    record BranchCreated(String base) implements ForgeEvent {
        @Override
        public String describe() {
            return "Created the work branch at " + Commit.abbreviate(base) + ".";
        }
    }

    record DocumentationMerged() implements ForgeEvent {
        @Override
        public String describe() {
            return "Replayed the pipeline, documented it and merged that into the work branch.";
        }
    }

    /** Without {@code reproduced}, the one issue only passes on what the event said. */
    record IssuesOpened(List<TrackedIssue> issues, boolean reproduced) implements ForgeEvent {
        public IssuesOpened {
            issues = List.copyOf(issues);
        }

        @Override
        public String describe() {
            return issues.stream()
                    .map(issue -> "Opened issue " + issue.number() + ": "
                            + issue.finding().summary())
                    .collect(joining(" "));
        }
    }

    record NothingToFix(Outcome outcome, String root, Category category, String summary, List<String> affected)
            implements ForgeEvent {
        public NothingToFix {
            affected = List.copyOf(affected);
        }

        @Override
        public String describe() {
            return summary;
        }
    }

    /** No remedies means that the issue was rejected for repair. {@code note} is what a model made of it, for the owner. */
    record IssueAnalysed(
            long issue, List<Remedy> remedies, @Nullable String note) implements ForgeEvent {
        public IssueAnalysed {
            remedies = List.copyOf(remedies);
        }

        public IssueAnalysed(long issue, List<Remedy> remedies) {
            this(issue, remedies, null);
        }

        @Override
        public String describe() {
            return "Issue " + issue
                    + (remedies.isEmpty()
                            ? " has no remedy."
                            : " is ready for testing: " + remedies.get(0).description() + ".");
        }
    }

    record NoFixFound(String reason) implements ForgeEvent {
        @Override
        public String describe() {
            return reason;
        }
    }

    record RequestOpened(long number, String branch, boolean proven, List<String> changes) implements ForgeEvent {
        public RequestOpened {
            changes = List.copyOf(changes);
        }

        @Override
        public String describe() {
            if (branch.startsWith("pipewright/" + LessonIds.PREFIX)) {
                return "Proposed a lesson in merge request " + number + ".";
            }
            return "Offered merge request " + number + (proven ? ", proven." : " as an unproven draft.");
        }
    }

    /** The default branch, now at {@code base}, or the work branch is no longer the commit that was proven. */
    record BranchMoved(String base) implements ForgeEvent {
        @Override
        public String describe() {
            return "A branch moved, so the fix has to be proven again.";
        }
    }

    /** {@code canRestart} unless a person is using the work branch. */
    record ProofLost(String reason, boolean canRestart) implements ForgeEvent {
        @Override
        public String describe() {
            return "The fix no longer passes the gate. " + reason;
        }
    }

    record RequestMerged(long number) implements ForgeEvent {
        @Override
        public String describe() {
            return "Approved and merged request " + number + ".";
        }
    }

    record RequestDeclined(long number, String reason) implements ForgeEvent {
        @Override
        public String describe() {
            return "Declined request " + number + ": " + reason;
        }
    }

    /** A person has dealt with an escalation. */
    record IssuesClosed() implements ForgeEvent {
        @Override
        public String describe() {
            return "Closed the incident.";
        }
    }

    /** A person takes the incident out of the agents' hands. */
    record IssueEscalated() implements ForgeEvent {
        @Override
        public String describe() {
            return "Labelled as escalated, so the agents have stopped.";
        }
    }

    /** Comes before the {@link RequestMerged} of code that the gate did not prove. */
    record MergedUnproven(String commit) implements ForgeEvent {
        @Override
        public String describe() {
            return "What was merged as " + Commit.abbreviate(commit) + " was never proven.";
        }
    }

    /** A person says that what was found is no fault. The reason may be empty. */
    record IssuesRejected(String reason) implements ForgeEvent {
        @Override
        public String describe() {
            return "Rejected the findings" + (reason.isBlank() ? "." : ": " + reason);
        }
    }

    /** A person wants another attempt. The comment may be empty. */
    record AttemptRequested(String comment) implements ForgeEvent {
        @Override
        public String describe() {
            return "Asked for another attempt" + (comment.isBlank() ? "." : ": " + comment);
        }
    }

    /** A person has called one of the team's commands in a comment. */
    record CommandRequested(String name, String arguments) implements ForgeEvent {
        @Override
        public String describe() {
            return "Called the command " + name + ".";
        }
    }

    /** {@code counter} is what the retry policy counts this attempt under. */
    record RerunPlanned(String counter, Duration pause, String root, Category category, String summary)
            implements ForgeEvent {
        @Override
        public String describe() {
            return "A replay shows no fault, so it will be run again in " + pause.toSeconds() + " s.";
        }
    }

    record PauseEnded() implements ForgeEvent {
        @Override
        public String describe() {
            return "Calling the rerun hook.";
        }
    }

    record Reran(boolean succeeded, String detail) implements ForgeEvent {
        @Override
        public String describe() {
            return succeeded ? detail : "The rerun hook failed: " + detail;
        }
    }

    record Concluded(Outcome outcome) implements ForgeEvent {
        @Override
        public String describe() {
            return switch (outcome) {
                case ESCALATED -> "Escalated to the pipeline's owner.";
                case RETRY -> "Nothing to change; the next run will tell.";
                case NO_ACTION, FIX_PROPOSED -> "Nothing more to do.";
            };
        }
    }

    /** {@code totals} sums the plan up in a sentence or two. */
    record PlanOffered(long number, String branch, String base, Plan plan, String totals) implements ForgeEvent {
        @Override
        public String describe() {
            return "Offered the plan as merge request " + number + ". " + totals;
        }
    }

    /** Without a request: by the command line, or because the default branch already holds this very plan. */
    record PlanApproved() implements ForgeEvent {
        @Override
        public String describe() {
            return "Started the validation.";
        }
    }

    record Assessed(String base, Plan plan, List<PlannedScript> scripts, String totals) implements ForgeEvent {
        public Assessed {
            scripts = List.copyOf(scripts);
        }

        @Override
        public String describe() {
            return "Assessed commit " + Commit.abbreviate(base) + ": " + totals;
        }
    }

    /**
     * A script has had its turn.
     *
     * @param redone false when nothing had changed, so that the earlier outcome was kept
     * @param lesson what the team's known issues might learn from it
     */
    record ScriptSettled(String node, ScriptOutcome outcome, boolean redone, Job.@Nullable LearnFromScript lesson)
            implements ForgeEvent {
        @Override
        public String describe() {
            return node + ": " + outcome.validation().summary();
        }
    }

    /**
     * A pass over a migration has ended.
     *
     * @param branch holds every proven fix; null when there is none
     * @param offered the branch of the migration's open request; null when it has none
     * @param declined whether a person has declined the fixes that would be offered
     * @param reviews the branch of each fix that waits for a review of its own, by the id of its script's case
     * @param complete whether every script is validated
     */
    record FixesGathered(
            String summary,
            @Nullable String branch,
            @Nullable String offered,
            boolean declined,
            Map<String, String> reviews,
            boolean complete)
            implements ForgeEvent {
        public FixesGathered {
            reviews = Map.copyOf(reviews);
        }

        @Override
        public String describe() {
            return summary;
        }
    }

    /** The repository is no migration that can be validated, and the reason says how to mend that. */
    record MigrationRefused(String reason) implements ForgeEvent {
        @Override
        public String describe() {
            return reason;
        }
    }

    record TaskFailed(String reason) implements ForgeEvent {
        @Override
        public String describe() {
            return "Pipewright could not do its work: " + reason;
        }
    }
}
