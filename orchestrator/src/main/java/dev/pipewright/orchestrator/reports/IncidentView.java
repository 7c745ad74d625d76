package dev.pipewright.orchestrator.reports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.config.OnCall.Severity;
import dev.pipewright.integrations.forge.HostItems.Link;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.orchestrator.forge.BuiltInIssues;
import dev.pipewright.orchestrator.forge.BuiltInRequests;
import dev.pipewright.orchestrator.forge.Forges;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.Notices;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Stage;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An incident as the API and the command line give it. These names are public; fields may only be added.
 *
 * @param request its latest merge request
 */
public record IncidentView(
        String id,
        String root,
        Category category,
        List<String> affected,
        long events,
        @Nullable Outcome outcome,
        @Nullable String proof,
        @Nullable String branch,
        String summary,
        Stage stage,
        String project,
        @Nullable String owner,
        @Nullable Severity severity,
        @Nullable String channel,
        @Nullable String previous,
        @JsonProperty("created_at") Instant createdAt,
        @Nullable Request request,
        List<IssueView> issues) {
    /** {@code commit} is what an approval must name; {@code body} is Markdown; {@code url} is its page on a hosted forge. */
    public record Request(
            long number,
            MergeRequest.State state,
            boolean draft,
            String title,
            String body,
            String commit,
            @JsonProperty("decided_by") String decidedBy,
            String reason,
            @Nullable String url) {
        /** On the built-in forge. */
        public Request(
                long number,
                MergeRequest.State state,
                boolean draft,
                String title,
                String body,
                String commit,
                String decidedBy,
                String reason) {
            this(number, state, draft, title, body, commit, decidedBy, reason, null);
        }
    }

    /** {@code body} and {@code comments} are Markdown; {@code url} is its page on a hosted forge. */
    public record IssueView(
            long number,
            Issue.Status status,
            String title,
            String body,
            List<String> comments,
            @Nullable String url) {
        /** On the built-in forge. */
        public IssueView(long number, Issue.Status status, String title, String body, List<String> comments) {
            this(number, status, title, body, comments, null);
        }
    }

    public static IncidentView of(Incidents.Stored stored, Database database) {
        Optional<Notices.Notice> notice = Optional.ofNullable(stored.notice());
        Optional<OnCall.Routing> routing = notice.map(Notices.Notice::routing);
        Incident incident = stored.incident();
        Forges.Links links = Forges.links(database, incident.id());
        Optional<Incident.Result> result = Optional.ofNullable(incident.result());
        return new IncidentView(
                incident.id(),
                incident.cause().root(),
                incident.cause().category(),
                Stream.concat(
                                incident.cause().affected().stream(),
                                notice.map(Notices.Notice::beyond).orElse(List.of()).stream())
                        .distinct()
                        .toList(),
                stored.events(),
                result.map(Incident.Result::outcome).orElse(null),
                result.map(Incident.Result::proof).orElse(null),
                result.map(Incident.Result::branch).orElse(null),
                incident.cause().summary(),
                incident.stage(),
                incident.project(),
                routing.map(OnCall.Routing::owner).orElse(null),
                routing.map(OnCall.Routing::severity).orElse(null),
                routing.map(OnCall.Routing::channel).orElse(null),
                stored.previous(),
                stored.createdAt(),
                new BuiltInRequests(database)
                        .of(incident.id())
                        .map(request -> new Request(
                                request.number(),
                                request.state(),
                                request.proposal().draft(),
                                request.proposal().title(),
                                request.proposal().body(),
                                request.proposal().head(),
                                request.decidedBy(),
                                request.reason(),
                                links.request().map(Link::url).orElse(null)))
                        .orElse(null),
                new BuiltInIssues(database)
                        .of(incident.id()).stream()
                                .map(issue -> viewOf(
                                        issue,
                                        Optional.ofNullable(links.issues().get(issue.number()))))
                                .toList());
    }

    private static IssueView viewOf(Issue issue, Optional<Link> hosted) {
        return new IssueView(
                hosted.map(Link::number).orElse(issue.number()),
                issue.status(),
                issue.title(),
                issue.body(),
                issue.comments(),
                hosted.map(Link::url).orElse(null));
    }

    /** {@code incident}, or {@code lesson} for a proposal to the team's knowledge, {@code migration}, or {@code script} for one of a migration's. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String kind() {
        return Incident.kindOf(id);
    }

    /** Where it stands, in a word or two for people. */
    public String status() {
        if (Lessons.isLesson(id) && (stage == Stage.IN_REVIEW || stage.isActive())) {
            return "Proposed lesson";
        }
        if (MigrationIds.isEither(id) && (stage.isActive() || (stage == Stage.IN_REVIEW && proof == null))) {
            return stage.isActive() ? "Running" : "Proposed plan";
        }
        return switch (stage) {
            case IN_REVIEW -> "proven".equals(proof) ? "Proven fix" : "Unproven draft";
            case WITH_OWNER -> outcome == Outcome.RETRY ? "Run again" : "Escalated";
            case PAUSING, RERUNNING -> "Run again";
            case HELD -> "Held";
            case OVERFLOW -> "Kept back";
            case DECLINED -> "Declined";
            case MERGED -> "Merged";
            case RESOLVED, ABSORBED -> outcome == Outcome.NO_ACTION ? "No action" : "Closed";
            case BRANCHING, DOCUMENTING, RECOGNISING, ANALYSING, TESTING, PROVING_AGAIN, CONCLUDING -> "Investigating";
        };
    }
}
