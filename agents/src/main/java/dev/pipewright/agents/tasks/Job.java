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

    /** Belongs to no incident. */
    record RecordGoodRun(String project) implements Job {}

    /** Belongs to no incident. */
    record RunChecks(String project) implements Job {}
}
