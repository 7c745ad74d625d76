package dev.pipewright.orchestrator.web;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.storage.Audit;
import dev.pipewright.orchestrator.web.view.Formats;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Stage;
import io.quarkus.qute.RawString;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Where one incident stands, and what a person can do about it. {@code isCurrent} unless a branch has moved since its proof. */
public record IncidentDetail(IncidentView view, List<Audit.Entry> audit, boolean isCurrent) {

    private static final int LONGEST_TIMELINE = 14;

    /** {@code url} is its page on a hosted forge, or empty. */
    public record ShownIssue(long number, String status, String title, RawString text, boolean unfolded, String url) {
        /** On the built-in forge. */
        public ShownIssue(long number, String status, String title, RawString text, boolean unfolded) {
            this(number, status, title, text, unfolded, "");
        }
    }

    public record Moment(String time, String actor, String what) {}

    /** A decision shows at once, without waiting for the workflow to hear of it. */
    public String status() {
        if (isMerged() || isDeclined()) {
            return isMerged() ? "Merged" : "Declined";
        }

        return view.status();
    }

    /** The status as a class name. */
    public String tone() {
        return status().toLowerCase(Locale.ROOT).replace(' ', '-');
    }

    public String opened() {
        return Formats.time(view.createdAt());
    }

    public String age() {
        return Formats.ago(view.createdAt());
    }

    public String events() {
        return Words.count(view.events(), "event");
    }

    public String category() {
        return Formats.label(view.category().label());
    }

    public boolean isSevere() {
        return view.severity() != null && view.severity().compareTo(OnCall.Severity.HIGH) >= 0;
    }

    /** Whether it proposes an addition to the team's knowledge, and mends nothing. */
    public boolean isLesson() {
        return Lessons.isLesson(view.id());
    }

    /** Whether it is a migration, or the case of one of its scripts. */
    public boolean isOfAMigration() {
        return MigrationIds.isEither(view.id());
    }

    /** The id of that migration; else empty. */
    public String migration() {
        if (MigrationIds.isMigration(view.id())) {
            return view.id();
        }
        return view.previous() != null && MigrationIds.isMigration(view.previous()) ? view.previous() : "";
    }

    public boolean isMerged() {
        return view.stage() == Stage.MERGED
                || (view.stage() == Stage.IN_REVIEW && requestIs(MergeRequest.State.MERGED));
    }

    public boolean isDeclined() {
        return view.stage() == Stage.DECLINED
                || (view.stage() == Stage.IN_REVIEW && requestIs(MergeRequest.State.DECLINED));
    }

    public boolean awaitsDecision() {
        return requestIs(MergeRequest.State.OPEN);
    }

    /** Whether its latest request is the matter at hand, and not left over from an earlier round. */
    public boolean hasFix() {
        return view.request() != null
                && (isMerged()
                        || isDeclined()
                        || (awaitsDecision() && (view.stage() == Stage.IN_REVIEW || isBeingProvenAgain())));
    }

    public boolean isBeingProvenAgain() {
        return awaitsDecision()
                && (view.stage() == Stage.PROVING_AGAIN || (view.stage() == Stage.IN_REVIEW && !isCurrent));
    }

    public boolean canBeApproved() {
        return awaitsDecision() && view.stage() == Stage.IN_REVIEW && isCurrent;
    }

    public boolean canBeClosed() {
        return view.stage().awaitsItsOwner() && !isLesson();
    }

    /** Whether it has findings that a person can call no fault. */
    public boolean canBeRejected() {
        return canBeClosed() && !view.issues().isEmpty();
    }

    public boolean canBeRetried() {
        return !isLesson() && (canBeApproved() || (canBeClosed() && view.stage() != Stage.OVERFLOW));
    }

    /** Whether agents are at work on it. */
    public boolean changing() {
        return view.stage().isActive() || isBeingProvenAgain();
    }

    public String activity() {
        if (isOfAMigration()) {
            return view.stage() == Stage.BRANCHING
                    ? "Writing the plan."
                    : "Comparing the scripts with their legacy outputs.";
        }
        return switch (view.stage()) {
            case BRANCHING, DOCUMENTING -> "Replaying the pipeline.";
            case RECOGNISING -> "Looking for the cause.";
            case ANALYSING -> "Looking for remedies.";
            case TESTING -> "Putting fixes through the proof gate.";
            case PAUSING, RERUNNING -> "Running it again, since a replay shows no fault.";
            case PROVING_AGAIN, IN_REVIEW ->
                "A branch has moved, so "
                        + (isLesson() ? "this is being brought up to date." : "the fix is being proven again.");
            case CONCLUDING, WITH_OWNER, DECLINED, HELD, OVERFLOW, MERGED, RESOLVED, ABSORBED ->
                "Writing up what was found.";
        };
    }

    /** The request's page on a hosted forge, or empty. */
    public String requestUrl() {
        return view.request() == null ? "" : Formats.link(view.request().url());
    }

    public String commit() {
        return view.request() == null ? "" : Commit.abbreviate(view.request().commit());
    }

    public RawString requestText() {
        return Html.of(view.request() == null ? "" : view.request().body());
    }

    public List<ShownIssue> issues() {
        return view.issues().stream()
                .map(issue -> new ShownIssue(
                        issue.number(),
                        issue.status().label(),
                        issue.title(),
                        new RawString(Stream.concat(Stream.of(issue.body()), issue.comments().stream())
                                .map(text -> Html.of(text).getValue())
                                .collect(joining("<hr>"))),
                        issue.status() == Issue.Status.ESCALATED,
                        Formats.link(issue.url())))
                .toList();
    }

    public List<Moment> timeline() {
        List<Moment> moments = new ArrayList<>();
        Instant previous = Instant.EPOCH;
        for (Audit.Entry entry : audit) {
            String time = moments.size() == earlierMoments()
                    ? Formats.time(entry.at())
                    : Formats.timeAfter(previous, entry.at());
            moments.add(new Moment(time, entry.actor(), entry.what()));
            previous = entry.at();
        }
        return moments;
    }

    /** How many of the oldest moments are folded away. */
    public int earlierMoments() {
        return audit.size() > LONGEST_TIMELINE ? audit.size() - LONGEST_TIMELINE / 2 - 1 : 0;
    }

    private boolean requestIs(MergeRequest.State state) {
        return view.request() != null && view.request().state() == state;
    }
}
