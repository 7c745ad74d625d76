package dev.pipewright.orchestrator.standins;

import static dev.pipewright.orchestrator.standins.Call.fields;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.Headers;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Webhooks;
import dev.pipewright.orchestrator.standins.Ticket.Kind;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** GitHub Enterprise, as far as Pipewright uses it. Its token is an administrator's, so protection does not stop a merge by itself. */
public final class GitHubStandIn extends StandIn {
    private static final JsonNode WEBHOOKS = Octokit.webhookExamples();
    private static final String REPO = "/repos/{owner}/{repo}";
    private static final String ISSUE = REPO + "/issues/{issue_number}";
    private static final String PULL = REPO + "/pulls/{pull_number}";
    private static final int TITLE = 256;
    private static final int BODY = 65_536;

    public final Map<String, String> appPermissions = new ConcurrentHashMap<>(
            Map.of("contents", "write", "issues", "write", "pull_requests", "write", "statuses", "write"));
    /** The numbers that issues got in another repository. Reading one gives what the redirect would lead to. */
    public final Map<Ticket, Long> transferred = new ConcurrentHashMap<>();

    public volatile boolean hasDrafts = true;
    private final Set<String> installationTokens = ConcurrentHashMap.newKeySet();
    private final Set<String> graphQlDocuments = ConcurrentHashMap.newKeySet();

    public GitHubStandIn(Tree files, Path folder) {
        super(files, folder);
        routeAccounts();
        routeIssues();
        routePulls();
    }

    @Override
    public Map<String, String> settings() {
        return Map.of(
                "PIPEWRIGHT_GITHUB_URL",
                wire.url(),
                "PIPEWRIGHT_GITHUB_TOKEN",
                TOKEN,
                "PIPEWRIGHT_GITHUB_WEBHOOK_SECRET",
                WEBHOOK_SECRET);
    }

    /** From now on Pipewright is an App, with these settings. */
    public Map<String, String> asApp() {
        self = "pipewright[bot]";
        return Map.of(
                "PIPEWRIGHT_GITHUB_URL",
                wire.url(),
                "PIPEWRIGHT_GITHUB_APP_ID",
                GitHubAppKeys.ID,
                "PIPEWRIGHT_GITHUB_APP_KEY",
                GitHubAppKeys.pem(),
                "PIPEWRIGHT_GITHUB_WEBHOOK_SECRET",
                WEBHOOK_SECRET);
    }

    public void expireTokens() {
        installationTokens.clear();
    }

    /** GitHub's published example of the event, made to be about this ticket. */
    @Override
    public Delivery webhook(Ticket about, String secret) {
        Ticket.Event last = about.events.get(about.events.size() - 1);
        String event = switch (last.kind()) {
            case COMMENTED -> "issue_comment created";
            case APPROVED, CHANGES_REQUESTED, DISMISSED -> "pull_request_review submitted";
            case PUSHED -> "pull_request synchronize";
            case CLOSED, REOPENED, LABELED, UNLABELED -> about.isRequest() ? "pull_request closed" : "issues labeled";
        };
        String name = event.split(" ", 2)[0];
        JsonNode example = WEBHOOKS.valueStream()
                .filter(kind -> kind.path("name").asText().equals(name))
                .flatMap(kind -> kind.path("examples").valueStream())
                .filter(payload -> event.endsWith(" " + payload.path("action").asText()))
                .findFirst()
                .orElseThrow();
        String body = GitHubDescription.overlay(
                        example,
                        Call.tree(fields(
                                "repository",
                                fields("full_name", PATH),
                                "sender",
                                user(last.actor()),
                                example.has("issue") ? "issue" : "pull_request",
                                fields(
                                        "number",
                                        about.number,
                                        "updated_at",
                                        last.at().toString()))))
                .toString();
        String signature = HexFormat.of().formatHex(Webhooks.hmac(secret.getBytes(UTF_8), body.getBytes(UTF_8)));
        return new Delivery(
                Map.of(
                        "X-GitHub-Event",
                        name,
                        "X-GitHub-Delivery",
                        UUID.randomUUID().toString(),
                        "X-Hub-Signature-256",
                        "sha256=" + signature),
                body);
    }

    @Override
    Optional<String> accountOf(String token) {
        if (token.startsWith("eyJ")) {
            return Optional.of("the app").filter(app -> GitHubAppKeys.isSignedByTheApp(token));
        }
        return installationTokens.contains(token) ? Optional.of(self) : super.accountOf(token);
    }

    @Override
    int limit(Headers headers, long seconds) {
        headers.set("X-RateLimit-Remaining", "0");
        headers.set("X-RateLimit-Reset", Long.toString(Instant.now().getEpochSecond() + seconds));
        return 403;
    }

    @Override
    long nextNumber(boolean isRequest) {
        return tickets.size() + 41L;
    }

    @Override
    public String urlOf(Ticket ticket) {
        return wire.url() + "/" + PATH + (ticket.isRequest() ? "/pull/" : "/issues/") + ticket.number;
    }

    /** The validator may have to be installed first, which takes longer than a caller waits for its answer. */
    @Override
    public void close() {
        super.close();
        assertThat(graphQlDocuments)
                .allSatisfy(document ->
                        assertThat(Octokit.faultsOfGraphQl(document)).isEmpty());
    }

    private void routeAccounts() {
        on("GET", "/user", 200, call -> {
            if (isBot()) {
                throw new Call.Refusal(403, "Resource not accessible by integration");
            }
            return user(call.account());
        });
        on("GET", "/app", 200, call -> fields("slug", "pipewright"));
        on("GET", REPO + "/installation", 200, call -> fields("id", 7, "permissions", appPermissions));
        on("POST", "/app/installations/{installation_id}/access_tokens", 201, call -> {
            assertThat(call.account()).isEqualTo("the app");
            String token = "ghs_" + GitHubAppKeys.ID + "_header." + UUID.randomUUID() + ".signature";
            installationTokens.add(token);
            return fields(
                    "token",
                    token,
                    "expires_at",
                    Instant.now().plusSeconds(3_600).toString());
        });
        on(
                "GET",
                REPO,
                200,
                call -> fields(
                        "name",
                        "pipelines",
                        "full_name",
                        PATH,
                        "owner",
                        user("data"),
                        "default_branch",
                        "main",
                        "has_issues",
                        true,
                        "archived",
                        false,
                        "permissions",
                        fields("push", canWrite(self) && !isBot()),
                        "allow_merge_commit",
                        !onlySquashes,
                        "allow_rebase_merge",
                        !onlySquashes,
                        "allow_squash_merge",
                        true));
        on("GET", REPO + "/branches/{branch}", 200, call -> fields("name", "main", "protected", requiredApprovals > 0));
        on(
                "GET",
                REPO + "/collaborators/{username}/permission",
                200,
                call -> fields("permission", canWrite(call.path().get("username")) ? "write" : "read"));
        on("POST", REPO + "/statuses/{sha}", 201, call -> {
            statuses.put(
                    call.path().get("sha"),
                    call.text("state").replace("failure", "failed") + ": " + said(call.text("description"), 140));
            return fields("state", call.text("state"));
        });
    }

    private void routeIssues() {
        on(
                "GET",
                REPO + "/issues",
                200,
                call -> tickets.stream()
                        .filter(ticket -> isListed(ticket, call))
                        .map(this::issue));
        on("POST", REPO + "/issues", 201, call -> {
            Ticket issue = add(call.account(), "", said(call.text("title"), TITLE), said(call.text("body"), BODY));
            call.texts("labels").forEach(label -> label(issue, call.account(), label, true));
            return issue(issue);
        });
        on("GET", ISSUE, 200, call -> {
            Map<String, Object> issue = issue(ticket(call));
            issue.put("number", transferred.getOrDefault(ticket(call), ticket(call).number));
            return issue;
        });
        on("PATCH", ISSUE, 200, call -> issue(update(call)));
        on(
                "GET",
                ISSUE + "/comments",
                200,
                call -> ticket(call)
                        .events(Kind.COMMENTED)
                        .map(said -> fields("id", said.id(), "user", user(said.actor()), "body", said.detail())));
        on("POST", ISSUE + "/comments", 201, call -> {
            comment(ticket(call), call.account(), said(call.text("body"), BODY));
            return fields("body", call.text("body"));
        });
        on("POST", ISSUE + "/labels", 200, call -> {
            call.texts("labels").forEach(label -> label(ticket(call), call.account(), label, true));
            return labels(ticket(call));
        });
        on("DELETE", ISSUE + "/labels/{name}", 200, call -> {
            if (!ticket(call).labels.contains(call.path().get("name"))) {
                throw new Call.Refusal(404, "Label does not exist");
            }
            label(ticket(call), call.account(), call.path().get("name"), false);
            return labels(ticket(call));
        });
        on(
                "GET",
                ISSUE + "/events",
                200,
                call -> ticket(call)
                        .events(Kind.LABELED, Kind.UNLABELED, Kind.CLOSED, Kind.REOPENED)
                        .map(event -> {
                            Map<String, Object> fields = fields(
                                    "id",
                                    event.id(),
                                    "actor",
                                    user(event.actor()),
                                    "event",
                                    event.kind().name().toLowerCase(Locale.ROOT));
                            fields.putAll(
                                    event.detail().isEmpty()
                                            ? Map.of()
                                            : Map.of("label", fields("name", event.detail())));
                            return fields;
                        }));
    }

    private void routePulls() {
        on(
                "GET",
                REPO + "/pulls",
                200,
                call -> requests().stream()
                        .filter(pull ->
                                isListed(pull, call) && call.query().get("head").equals("data:" + pull.branch))
                        .map(this::common));
        on("POST", REPO + "/pulls", 201, call -> {
            if (requests().stream().anyMatch(pull -> pull.open && pull.branch.equals(call.text("head")))) {
                throw new Call.Refusal(422, "A pull request already exists for data:" + call.text("head") + ".");
            }
            if (call.body().path("draft").asBoolean() && !hasDrafts) {
                throw new Call.Refusal(422, "Draft pull requests are not supported in this repository.");
            }
            Ticket pull = add(
                    call.account(), call.text("head"), said(call.text("title"), TITLE), said(call.text("body"), BODY));
            pull.target = call.text("base");
            pull.draft = call.body().path("draft").asBoolean();
            return pull(pull);
        });
        on("GET", PULL, 200, call -> pull(ticket(call)));
        on("PATCH", PULL, 200, call -> pull(update(call)));
        on(
                "GET",
                PULL + "/reviews",
                200,
                call -> ticket(call)
                        .events(Kind.APPROVED, Kind.CHANGES_REQUESTED, Kind.DISMISSED)
                        .map(review -> fields(
                                "id",
                                review.id(),
                                "user",
                                user(review.actor()),
                                "state",
                                review.kind().name(),
                                "body",
                                review.detail(),
                                "commit_id",
                                review.commit())));
        on(
                "GET",
                PULL + "/reviews/{review_id}/comments",
                200,
                call -> Stream.of(fields("path", "models/orders.sql", "body", "On this line.")));
        on("POST", PULL + "/requested_reviewers", 201, call -> {
            if (call.texts("reviewers").stream()
                    .anyMatch(account -> account.equals(self) || account.equals(STRANGER))) {
                throw new Call.Refusal(422, "Reviews may only be requested from collaborators.");
            }
            ticket(call).reviewers.addAll(call.texts("reviewers"));
            ticket(call).reviewers.addAll(call.texts("team_reviewers"));
            return common(ticket(call));
        });
        on("PUT", PULL + "/merge", 200, call -> {
            Ticket pull = ticket(call);
            boolean squash = call.text("merge_method").equals("squash");
            if (!pull.open || pull.draft || (onlySquashes && !squash)) {
                throw new Call.Refusal(405, "Pull Request is not mergeable");
            }
            if (!call.text("sha").equals(pull.head)) {
                throw new Call.Refusal(409, "Head branch was modified. Review and try the merge again.");
            }
            merge(pull, call.account(), squash, said(call.text("commit_message"), BODY));
            return fields("sha", pull.mergeCommit, "merged", true);
        });
        wire.routes.add(new Wire.Route("POST", "/api/graphql", 200, this::graphQl, (call, answer) -> answer));
    }

    private Object graphQl(Call call) {
        String document = call.text("query");
        graphQlDocuments.add(document);
        if (document.contains("viewer")) {
            return fields("data", fields("viewer", user(call.account())));
        }
        if (!hasDrafts) {
            return fields("errors", List.of(fields("message", "Draft pull requests are not supported")));
        }
        numbered(requests(), call.body().at("/variables/id").asText().replace("PR_", "")).draft =
                document.contains("ToDraft");
        return fields("data", fields());
    }

    private boolean isBot() {
        return self.endsWith("[bot]");
    }

    private void on(String method, String template, int status, Function<Call, Object> handler) {
        GitHubDescription description = new GitHubDescription(method, template);
        wire.routes.add(new Wire.Route(
                method,
                "/api/v3" + template.replace("{owner}/{repo}", PATH),
                status,
                call -> {
                    wire.faults.addAll(description.faultsOf(call));
                    return handler.apply(call);
                },
                (call, answer) -> {
                    wire.faults.addAll(description.faultsOf(status, answer));
                    return description.complete(status, answer);
                }));
    }

    private Ticket update(Call call) {
        Ticket ticket = ticket(call);
        ticket.title = call.body().has("title") ? said(call.text("title"), TITLE) : ticket.title;
        ticket.body = call.body().has("body") ? said(call.text("body"), BODY) : ticket.body;
        setOpen(
                ticket,
                call.account(),
                call.body().has("state") ? call.text("state").equals("open") : ticket.open);
        return ticket;
    }

    private Ticket ticket(Call call) {
        return call.path().containsKey("pull_number")
                ? numbered(requests(), call.path().get("pull_number"))
                : numbered(tickets, call.path().get("issue_number"));
    }

    private static boolean isListed(Ticket ticket, Call call) {
        return ticket.open || "all".equals(call.query().get("state"));
    }

    private Map<String, Object> common(Ticket ticket) {
        return fields(
                "number",
                ticket.number,
                "node_id",
                "PR_" + ticket.number,
                "html_url",
                urlOf(ticket),
                "state",
                ticket.open ? "open" : "closed",
                "title",
                ticket.title,
                "body",
                ticket.body,
                "user",
                user(ticket.author),
                "labels",
                labels(ticket));
    }

    private Map<String, Object> issue(Ticket ticket) {
        Map<String, Object> issue = common(ticket);
        issue.putAll(ticket.isRequest() ? Map.of("pull_request", fields("html_url", urlOf(ticket))) : Map.of());
        return issue;
    }

    private Map<String, Object> pull(Ticket ticket) {
        Map<String, Object> pull = common(ticket);
        pull.putAll(fields(
                "head",
                fields("ref", ticket.branch, "sha", ticket.head),
                "base",
                fields("ref", ticket.target),
                "draft",
                ticket.draft,
                "mergeable_state",
                readsUntilChecked.getAndDecrement() > 0 ? "unknown" : isBlocked(ticket) ? "blocked" : "clean",
                "merged",
                ticket.isMerged(),
                "merge_commit_sha",
                ticket.isMerged() ? ticket.mergeCommit : null,
                "merged_by",
                ticket.isMerged() ? user(ticket.mergedBy) : null));
        return pull;
    }

    private static List<Map<String, Object>> labels(Ticket ticket) {
        return ticket.labels.stream().map(label -> fields("name", label)).toList();
    }

    private static Map<String, Object> user(String account) {
        return fields("login", account);
    }
}
