package dev.pipewright.integrations.gitlab;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.CodeOwners;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.Remark;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A GitLab project's merge requests. One is a draft by its title. */
final class GitLabRequests extends GitLabItems implements HostRequests {
    private static final String DRAFT = "Draft: ";
    private static final Pattern DRAFT_MARK = Pattern.compile("(?i)^\\s*((draft:|\\[draft\\]|\\(draft\\))\\s*)+");
    private static final int MAX_REVIEWERS = 10;
    private static final Map<String, String> OBSTACLES = Map.of(
            "not_approved",
            "it needs more approvals",
            "ci_must_pass",
            "its pipeline must pass first",
            "ci_still_running",
            "its pipeline is still running",
            "discussions_not_resolved",
            "it has unresolved threads",
            "requested_changes",
            "a reviewer has requested changes",
            "need_rebase",
            "it has to be rebased first",
            "conflict",
            "it conflicts with the target branch",
            "draft_status",
            "it is a draft",
            "status_checks_must_pass",
            "its status checks must pass first",
            "merge_request_blocked",
            "another request has to be merged first");
    /** The states in which GitLab is still working out whether it can merge. */
    private static final Set<String> CHECKING = Set.of("unchecked", "checking", "preparing", "approvals_syncing");

    private final String project;
    private final GitLabPeople people;

    GitLabRequests(HostHttp http, String project, GitLabPeople people) {
        super(http, project + "/merge_requests", people::self);
        this.project = project;
        this.people = people;
    }

    @Override
    public Link open(String branch, String target, String title, String body, boolean draft) {
        return linkTo(http.write(
                "POST",
                all,
                Map.of(
                        "source_branch",
                        branch,
                        "target_branch",
                        target,
                        "title",
                        titled(title, draft),
                        "description",
                        body)));
    }

    /** A fork can have a branch of the same name. */
    @Override
    public Optional<Link> find(String branch, String marker) {
        return http.list(all + "?state=all&source_branch=" + HostHttp.encode(branch)).stream()
                .filter(request -> request.path("source_project_id").equals(request.path("target_project_id")))
                .filter(request -> isOpen(request) || isOurs(request, marker))
                .findFirst()
                .map(GitLabItems::linkTo);
    }

    @Override
    public Seen read(long number) {
        JsonNode request = http.get(one(number));
        // A fast-forward makes no merge commit.
        Merge merge = new Merge(
                first(request, "/merge_commit_sha", "/squash_commit_sha", "/sha"),
                first(request, "/merge_user/username", "/merged_by/username"));
        return new Seen(
                isOpen(request),
                request.path("draft").asBoolean(),
                request.path("sha").asText(""),
                request.path("target_branch").asText(),
                request.path("state").asText().equals("merged") ? merge : null);
    }

    @Override
    public List<Remark> remarks(long number) {
        List<JsonNode> notes = notes(number);
        boolean reviewed = notes.stream()
                .anyMatch(note -> note.path("system").asBoolean()
                        && note.path("body").asText().matches("approved .*|requested changes"));
        return (reviewed
                        ? new GitLabReviews(
                                notes,
                                http.list(one(number) + "/versions"),
                                Set.copyOf(http.get(one(number) + "/approvals")
                                        .path("approved_by")
                                        .findValuesAsText("username")))
                        : new GitLabReviews(notes, List.of(), Set.of()))
                .remarks();
    }

    @Override
    public void edit(long number, String title, String body) {
        update(number, Map.of("title", titled(title, read(number).draft()), "description", body));
    }

    @Override
    public void setDraft(long number, boolean draft) {
        update(
                number,
                Map.of("title", titled(http.get(one(number)).path("title").asText(), draft)));
    }

    @Override
    public void askForReviews(long number, List<String> owners) {
        // The list is replaced, so those who are on it are named again.
        List<Long> reviewers = Stream.concat(
                        http.get(one(number))
                                .path("reviewers")
                                .valueStream()
                                .map(user -> user.path("id").asLong()),
                        owners.stream().flatMap(people::idsOf))
                .distinct()
                .limit(MAX_REVIEWERS)
                .toList();
        if (!reviewers.isEmpty()) {
            update(number, Map.of("reviewer_ids", reviewers));
        }
    }

    @Override
    public List<String> ownersOf(Tree repository, Set<String> paths) {
        return CodeOwners.in(repository, CodeOwners.Dialect.GITLAB).of(paths);
    }

    @Override
    public void report(String branch, Status status, @Nullable String detailsUrl) {
        String state = switch (status.verdict()) {
            case PENDING -> "pending";
            case PASSED -> "success";
            case FAILED -> "failed";
        };
        Map<String, String> fields = new HashMap<>(
                Map.of("state", state, "ref", branch, "name", CHECK, "description", status.description()));
        if (detailsUrl != null) {
            fields.put("target_url", detailsUrl);
        }
        try {
            http.write("POST", project + "/statuses/" + status.commit(), fields);
        } catch (HostRefusal refusal) {
            // So it answers a status that is already pending.
            if (!refusal.says("cannot transition status")) {
                throw refusal;
            }
        }
    }

    /** GitLab refuses with little more than a status code; the reason is on the request. */
    @Override
    public void merge(long number, String commit, String message) {
        JsonNode request = http.getSettled(one(number), found -> !CHECKING.contains(mergeStatusOf(found)));
        String merge = "Merge " + request.path("source_branch").asText() + "\n\n" + message;
        try {
            http.write(
                    "PUT",
                    one(number) + "/merge",
                    Map.of(
                            "sha",
                            commit,
                            "merge_commit_message",
                            merge,
                            "squash",
                            request.path("squash_on_merge")
                                    .asBoolean(request.path("squash").asBoolean())));
        } catch (HostRefusal refusal) {
            if (refusal.status() == 401 || refusal.status() == 403) {
                throw new HostRefusal(
                        refusal.status(),
                        "Branch protection on GitLab does not let " + people.self() + " merge into "
                                + request.path("target_branch").asText() + ". Merge the request there.");
            }
            String status = mergeStatusOf(http.get(one(number)));
            throw status.equals("mergeable")
                    ? refusal
                    : new HostRefusal(
                            refusal.status(),
                            "GitLab's protection blocks the merge: "
                                    + (CHECKING.contains(status)
                                            ? "it is still being checked"
                                            : OBSTACLES.getOrDefault(status, status.replace('_', ' ')))
                                    + ".");
        }
    }

    private static String mergeStatusOf(JsonNode request) {
        return request.path("detailed_merge_status").asText("mergeable");
    }

    private static String titled(String title, boolean draft) {
        return (draft ? DRAFT : "") + DRAFT_MARK.matcher(title).replaceFirst("");
    }

    private static String first(JsonNode request, String... pointers) {
        return Stream.of(pointers)
                .map(request::at)
                .filter(JsonNode::isTextual)
                .map(JsonNode::asText)
                .findFirst()
                .orElse("");
    }
}
