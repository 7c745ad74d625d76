package dev.pipewright.orchestrator.standins;

import static dev.pipewright.orchestrator.standins.Call.fields;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.standins.Ticket.Kind;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A self-managed GitLab, as far as Pipewright uses it, written from GitLab's API documentation. */
public final class GitLabStandIn extends StandIn {
    private static final String PROJECT = "/projects/data%2Fpipelines";
    private static final String REQUESTS = PROJECT + "/merge_requests";
    private static final String REQUEST = REQUESTS + "/{iid}";
    private static final String ISSUES = PROJECT + "/issues";
    private static final String DRAFT = "Draft: ";
    private static final int TITLE = 255;
    private static final int BODY = 1_048_576;
    private static final List<String> ACCOUNTS = List.of(WRITER, OTHER_WRITER, TRIAGER, STRANGER, "pipewright-bot");
    private static final Map<Kind, String> NOTES = Map.of(
            Kind.APPROVED, "approved this merge request",
            Kind.DISMISSED, "unapproved this merge request",
            Kind.CHANGES_REQUESTED, "requested changes",
            Kind.PUSHED, "added 1 commit");

    public volatile List<String> scopes = List.of("api");
    public volatile boolean mayMerge = true;

    public GitLabStandIn(Tree files, Path folder) {
        super(files, folder);
        routeAccounts();
        routeCommon(ISSUES, this::issues);
        routeCommon(REQUESTS, this::requests);
        routeIssues();
        routeRequests();
    }

    @Override
    public Map<String, String> settings() {
        return Map.of(
                "PIPEWRIGHT_GITLAB_URL",
                wire.url(),
                "PIPEWRIGHT_GITLAB_TOKEN",
                TOKEN,
                "PIPEWRIGHT_GITLAB_WEBHOOK_SECRET",
                WEBHOOK_SECRET);
    }

    /** On GitLab a review's words are ordinary comments. */
    @Override
    public synchronized void review(Ticket ticket, String account, Kind verdict, String text) {
        if (!text.isEmpty()) {
            comment(ticket, account, text);
        }
        super.review(ticket, account, verdict, "");
    }

    @Override
    public Delivery webhook(Ticket about, String secret) {
        Ticket.Event last = about.events.get(about.events.size() - 1);
        String kind = about.isRequest() ? "merge_request" : "issue";
        boolean isNote = last.kind() == Kind.COMMENTED;
        Map<String, Object> payload = fields(
                "object_kind",
                isNote ? "note" : kind,
                "user",
                user(last.actor()),
                "project",
                fields("path_with_namespace", PATH));
        payload.putAll(
                isNote
                        ? fields(
                                "object_attributes",
                                fields("id", last.id(), "note", last.detail()),
                                kind,
                                fields("iid", about.number))
                        : fields(
                                "object_attributes",
                                fields(
                                        "iid",
                                        about.number,
                                        "updated_at",
                                        last.at().toString())));
        return new Delivery(
                Map.of(
                        "X-Gitlab-Token",
                        secret,
                        "Idempotency-Key",
                        UUID.randomUUID().toString()),
                Json.write(payload));
    }

    @Override
    int limit(Headers headers, long seconds) {
        headers.set("Retry-After", Long.toString(seconds));
        return 429;
    }

    /** Issues and requests share their numbers, as they do there. */
    @Override
    long nextNumber(boolean isRequest) {
        return (isRequest ? requests() : issues()).size() + 41L;
    }

    @Override
    public String urlOf(Ticket ticket) {
        return wire.url() + "/" + PATH + (ticket.isRequest() ? "/-/merge_requests/" : "/-/issues/") + ticket.number;
    }

    private void routeAccounts() {
        on("GET", "/user", call -> user(call.account()));
        on(
                "GET",
                "/users",
                call -> ACCOUNTS.stream()
                        .filter(call.query().get("username")::equals)
                        .map(GitLabStandIn::user));
        on("GET", "/groups/data%2Fanalysts/members", call -> Stream.of(member(OTHER_WRITER), member(TRIAGER)));
        on(
                "GET",
                "/personal_access_tokens/self",
                call -> fields("scopes", scopes, "expires_at", tokenExpiry.isEmpty() ? null : tokenExpiry));
        on(
                "GET",
                PROJECT,
                call -> fields(
                        "default_branch",
                        "main",
                        "issues_access_level",
                        "enabled",
                        "merge_requests_access_level",
                        "enabled"));
        on("GET", PROJECT + "/repository/branches/main", call -> fields("protected", requiredApprovals > 0));
        on(
                "GET",
                PROJECT + "/members/all/{id}",
                call -> member(ACCOUNTS.get(Integer.parseInt(call.path().get("id")))));
        on("POST", PROJECT + "/statuses/{sha}", call -> {
            String before = statuses.getOrDefault(call.path().get("sha"), "");
            if (before.startsWith("pending") && call.text("state").equals("pending")) {
                throw new Call.Refusal(400, "Cannot transition status via :enqueue from :pending");
            }
            statuses.put(call.path().get("sha"), call.text("state") + ": " + said(call.text("description"), TITLE));
            return fields("status", call.text("state"));
        });
    }

    private void routeCommon(String all, Supplier<List<Ticket>> among) {
        Function<Call, Ticket> ticket =
                call -> numbered(among.get(), call.path().get("iid"));
        on("GET", all + "/{iid}", ticket.andThen(this::view));
        on("PUT", all + "/{iid}", call -> view(update(ticket.apply(call), call)));
        on("GET", all + "/{iid}/notes", call -> {
            assertThat(call.query()).containsEntry("sort", "asc");
            return ticket.apply(call).events.stream()
                    .filter(event -> event.kind() == Kind.COMMENTED || NOTES.containsKey(event.kind()))
                    .map(event -> fields(
                            "id",
                            event.id(),
                            "author",
                            user(event.actor()),
                            "created_at",
                            event.at().toString(),
                            "system",
                            event.kind() != Kind.COMMENTED,
                            "body",
                            NOTES.getOrDefault(event.kind(), event.detail())));
        });
        on("POST", all + "/{iid}/notes", call -> {
            comment(ticket.apply(call), call.account(), said(call.text("body"), BODY));
            return fields("body", call.text("body"));
        });
        on(
                "GET",
                all + "/{iid}/resource_state_events",
                call -> ticket.apply(call)
                        .events(Kind.CLOSED, Kind.REOPENED)
                        .map(event -> fields(
                                "id",
                                event.id(),
                                "user",
                                user(event.actor()),
                                "state",
                                event.kind().name().toLowerCase(Locale.ROOT))));
    }

    private void routeIssues() {
        on("GET", ISSUES, call -> issues().stream().map(this::view));
        on("POST", ISSUES, call -> view(update(add(call.account(), "", "", ""), call)));
        on(
                "GET",
                ISSUES + "/{iid}/resource_label_events",
                call -> numbered(issues(), call.path().get("iid"))
                        .events(Kind.LABELED, Kind.UNLABELED)
                        .map(event -> fields(
                                "id",
                                event.id(),
                                "user",
                                user(event.actor()),
                                "label",
                                fields("name", event.detail()),
                                "action",
                                event.kind() == Kind.LABELED ? "add" : "remove")));
    }

    private void routeRequests() {
        Function<Call, Ticket> request =
                call -> numbered(requests(), call.path().get("iid"));
        on(
                "GET",
                REQUESTS,
                call -> requests().stream()
                        .filter(found -> found.branch.equals(call.query().get("source_branch")))
                        .map(this::view));
        on("POST", REQUESTS, call -> {
            if (requests().stream().anyMatch(found -> found.open && found.branch.equals(call.text("source_branch")))) {
                throw new Call.Refusal(409, "Another open merge request already exists for this source branch");
            }
            Ticket opened = update(add(call.account(), call.text("source_branch"), "", ""), call);
            opened.target = call.text("target_branch");
            return view(opened);
        });
        on(
                "GET",
                REQUEST + "/versions",
                call -> request.apply(call)
                        .events(Kind.PUSHED)
                        .map(push -> fields(
                                "id",
                                push.id(),
                                "head_commit_sha",
                                push.commit(),
                                "created_at",
                                push.at().toString())));
        on(
                "GET",
                REQUEST + "/approvals",
                call -> fields(
                        "approved_by",
                        request.apply(call).approvers().stream()
                                .map(account -> fields("user", user(account)))
                                .toList()));
        on("PUT", REQUEST + "/merge", call -> {
            Ticket found = request.apply(call);
            if (!mayMerge) {
                throw new Call.Refusal(401, "401 Unauthorized");
            }
            if (!found.open
                    || found.draft
                    || readsUntilChecked.get() > 0
                    || isBlocked(found)
                    || (onlySquashes && !call.body().path("squash").asBoolean())) {
                throw new Call.Refusal(405, "405 Method Not Allowed");
            }
            if (!call.text("sha").equals(found.head)) {
                throw new Call.Refusal(409, "SHA does not match HEAD of source branch");
            }
            merge(found, call.account(), onlySquashes, said(call.text("merge_commit_message"), BODY));
            return view(found);
        });
    }

    private void on(String method, String template, Function<Call, Object> handler) {
        wire.routes.add(new Wire.Route(
                method, "/api/v4" + template, method.equals("POST") ? 201 : 200, handler, (call, answer) -> answer));
    }

    private Ticket update(Ticket ticket, Call call) {
        if (call.body().has("title")) {
            ticket.draft = said(call.text("title"), TITLE).startsWith(DRAFT);
            ticket.title = call.text("title").substring(ticket.draft ? DRAFT.length() : 0);
        }
        ticket.body = call.body().has("description") ? said(call.text("description"), BODY) : ticket.body;
        for (String field : List.of("labels", "add_labels", "remove_labels")) {
            Stream.of(call.text(field).split(",", -1))
                    .filter(label -> !label.isEmpty())
                    .forEach(label -> label(ticket, call.account(), label, !field.startsWith("remove")));
        }
        if (call.body().has("reviewer_ids")) {
            ticket.reviewers.clear();
            call.texts("reviewer_ids").forEach(id -> ticket.reviewers.add(ACCOUNTS.get(Integer.parseInt(id))));
        }
        setOpen(
                ticket,
                call.account(),
                call.body().has("state_event") ? call.text("state_event").equals("reopen") : ticket.open);
        return ticket;
    }

    private Map<String, Object> view(Ticket ticket) {
        Map<String, Object> view = fields(
                "id",
                ticket.number + 9_000,
                "iid",
                ticket.number,
                "web_url",
                urlOf(ticket),
                "author",
                user(ticket.author),
                "title",
                (ticket.draft ? DRAFT : "") + ticket.title,
                "description",
                ticket.body,
                "labels",
                ticket.labels,
                "state",
                ticket.isMerged() ? "merged" : ticket.open ? "opened" : "closed");
        if (ticket.isRequest()) {
            view.putAll(fields(
                    "source_branch",
                    ticket.branch,
                    "target_branch",
                    ticket.target,
                    "source_project_id",
                    3,
                    "target_project_id",
                    3,
                    "sha",
                    ticket.head,
                    "draft",
                    ticket.draft,
                    "squash_on_merge",
                    onlySquashes,
                    "reviewers",
                    ticket.reviewers.stream().map(GitLabStandIn::user).toList(),
                    "detailed_merge_status",
                    readsUntilChecked.getAndDecrement() > 0
                            ? "approvals_syncing"
                            : isBlocked(ticket) ? "not_approved" : "mergeable",
                    "merge_commit_sha",
                    ticket.isMerged() ? ticket.mergeCommit : null,
                    "merge_user",
                    ticket.isMerged() ? user(ticket.mergedBy) : null));
        }
        return view;
    }

    private static Map<String, Object> member(String account) {
        if (account.equals(STRANGER)) {
            throw new Call.Refusal(404, "404 Not found");
        }
        Map<String, Object> member = user(account);
        member.putAll(fields("access_level", canWrite(account) ? 30 : 20, "state", "active"));
        return member;
    }

    private static Map<String, Object> user(String account) {
        return fields("id", ACCOUNTS.indexOf(account), "username", account);
    }
}
