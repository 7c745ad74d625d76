package dev.pipewright.agents.tasks;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.pipewright.agents.feedback.Decision;
import java.time.Duration;

/** What the workflow can ask to have done. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "job")
@JsonSubTypes({
    @JsonSubTypes.Type(value = Job.CreateBranch.class, name = "create-branch"),
    @JsonSubTypes.Type(value = Job.Document.class, name = "document"),
    @JsonSubTypes.Type(value = Job.Recognise.class, name = "recognise"),
    @JsonSubTypes.Type(value = Job.Analyse.class, name = "analyse"),
    @JsonSubTypes.Type(value = Job.Test.class, name = "test"),
    @JsonSubTypes.Type(value = Job.ProveAgain.class, name = "prove-again"),
    @JsonSubTypes.Type(value = Job.Conclude.class, name = "conclude"),
    @JsonSubTypes.Type(value = Job.Tidy.class, name = "tidy"),
    @JsonSubTypes.Type(value = Job.Pause.class, name = "pause"),
    @JsonSubTypes.Type(value = Job.Rerun.class, name = "rerun"),
    @JsonSubTypes.Type(value = Job.RunCommand.class, name = "run-command"),
    @JsonSubTypes.Type(value = Job.Learn.class, name = "learn"),
    @JsonSubTypes.Type(value = Job.WritePlan.class, name = "write-plan"),
    @JsonSubTypes.Type(value = Job.Assess.class, name = "assess"),
    @JsonSubTypes.Type(value = Job.ValidateScript.class, name = "validate-script"),
    @JsonSubTypes.Type(value = Job.GatherFixes.class, name = "gather-fixes"),
    @JsonSubTypes.Type(value = Job.LearnFromScript.class, name = "learn-from-script"),
    @JsonSubTypes.Type(value = Job.RunChecks.class, name = "run-checks"),
    @JsonSubTypes.Type(value = Job.RecordGoodRun.class, name = "record-good-run")
})
public sealed interface Job {
    record CreateBranch() implements Job {}

    record Document() implements Job {}

    record Recognise() implements Job {}

    record Analyse(long issue) implements Job {}

    record Test() implements Job {}

    record ProveAgain() implements Job {}

    /** End without a fix: escalate or close the issues, withdraw any request, remove the branches. */
    record Conclude(Outcome outcome, String reason) implements Job {}

    /** The incident is over: close its issues and remove its branches. */
    record Tidy(String reason) implements Job {}

    /** A timer: nothing is done, but not before this time has passed. */
    record Pause(Duration length) implements Job {}

    record Rerun() implements Job {}

    /** One of the team's commands. Its answer is a comment, and the incident stays as it is. */
    record RunCommand(String name, String arguments) implements Job {}

    /** A lesson's first job: propose what the decision teaches, if it teaches anything. */
    record Learn(Decision decision) implements Job {}

    /** Offer a migration's plan for approval. */
    record WritePlan() implements Job {}

    /** Begin a pass over a migration, on the default branch as it is now. */
    record Assess() implements Job {}

    record ValidateScript(String node) implements Job {}

    /** End a pass: put the proven fixes on their branches, and offer them. */
    record GatherFixes() implements Job {}

    /** A lesson's first job, when a script matches after a change that no rule made. */
    record LearnFromScript(String node, String path, String before, String after, boolean byModel) implements Job {}

    /** Belongs to no incident. */
    record RecordGoodRun(String project) implements Job {}

    /** Belongs to no incident. */
    record RunChecks(String project) implements Job {}
}
