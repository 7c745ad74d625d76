package dev.pipewright.integrations.github;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.CodeOwners;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.Remark;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kohsuke.github.GHCommitState;
import org.kohsuke.github.GHIssueState;
import org.kohsuke.github.GHPullRequest;
import org.kohsuke.github.GHPullRequest.MergeMethod;
import org.kohsuke.github.GHRepository;
import org.kohsuke.github.GHUser;

/** A GitHub repository's pull requests. */
final class GitHubRequests extends GitHubItems implements HostRequests {
    private static final Map<String, Remark.Kind> REVIEWS = Map.of(
            "APPROVED", Remark.Kind.APPROVAL,
            "CHANGES_REQUESTED", Remark.Kind.CHANGES_REQUESTED,
            "DISMISSED", Remark.Kind.RETRACTION,
            "COMMENTED", Remark.Kind.COMMENT);
    /** An administrator's token could merge in these states, so they are not left for GitHub to refuse. */
    private static final Map<String, String> PROTECTED = Map.of(
            "blocked", "Branch protection on GitHub blocks the merge: a required review or check is missing.",
            "behind", "Branch protection on GitHub wants the branch brought up to date first.",
            "unknown", "GitHub is still working out whether the request can be merged. Try again in a moment.");

    GitHubRequests(GitHubApi api, Supplier<String> self) {
        super(api, self);
    }

    @Override
    GHPullRequest item(GHRepository repository, long number) throws IOException {
        return repository.getPullRequest(Math.toIntExact(number));
    }

    @Override
    public Link open(String branch, String target, String title, String body, boolean draft) {
        try {
            return api.query(
                    repository -> linkTo(repository.createPullRequest(title, branch, target, body, false, draft)));
        } catch (HostRefusal refusal) {
            if (draft && lacksDrafts(refusal)) {
                return open(branch, target, title, body, false);
            }
            throw refusal;
        }
    }

    /** Some plans have none. The text and the commit status still say that the fix is unproven. */
    private static boolean lacksDrafts(HostRefusal refusal) {
        return refusal.says("draft") && refusal.says("not supported");
    }

    @Override
    public Optional<Link> find(String branch, String marker) {
        return api.query(repository -> {
            for (GHPullRequest request : repository
                    .queryPullRequests()
                    .state(GHIssueState.ALL)
                    .head(branch)
                    .list()
                    .withPageSize(HostHttp.PAGE)) {
                if (request.getState() == GHIssueState.OPEN || isOurs(request, marker)) {
                    return Optional.of(linkTo(request));
                }
            }
            return Optional.empty();
        });
    }

    @Override
    public Seen read(long number) {
        return api.query(repository -> {
            GHPullRequest request = item(repository, number);
            String by = Optional.ofNullable(request.getMergedBy())
                    .map(GHUser::getLogin)
                    .orElse(GitHubApi.NAME);
            return new Seen(
                    request.getState() == GHIssueState.OPEN,
                    request.isDraft(),
                    request.getHead().getSha(),
                    request.getBase().getRef(),
                    request.isMerged()
                            ? new Merge(
                                    requireNonNullElse(
                                            request.getMergeCommitSha(),
                                            request.getHead().getSha()),
                                    by)
                            : null);
        });
    }

    @Override
    public List<Remark> remarks(long number) {
        String reviews = api.path("/pulls/" + number + "/reviews");
        List<Remark> all = new ArrayList<>(super.remarks(number));
        for (JsonNode review : api.http().list(reviews)) {
            Remark.Kind kind = REVIEWS.get(review.path("state").asText());
            String id = review.path("id").asText();
            if (kind != null) {
                String onLines = kind == Remark.Kind.CHANGES_REQUESTED
                        ? api.http().list(reviews + "/" + id + "/comments").stream()
                                .map(comment -> "\n" + comment.path("path").asText() + ": "
                                        + comment.path("body").asText())
                                .collect(joining())
                        : "";
                all.add(new Remark(
                        "review-" + id,
                        review.at("/user/login").asText(),
                        kind,
                        review.path("commit_id").asText(""),
                        (review.path("body").asText("") + onLines).strip()));
            }
        }
        return all;
    }

    /** Only GraphQL can do this. */
    @Override
    public void setDraft(long number, boolean draft) {
        String mutation = draft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview";
        try {
            api.graphQl(
                    "mutation($id: ID!) { " + mutation + "(input: {pullRequestId: $id}) { clientMutationId } }",
                    Map.of(
                            "id",
                            api.query(repository -> item(repository, number).getNodeId())));
        } catch (HostRefusal refusal) {
            if (!lacksDrafts(refusal)) {
                throw refusal;
            }
        }
    }

    /** The library would need a permission to read the organisation's teams. */
    @Override
    public void askForReviews(long number, List<String> owners) {
        api.http()
                .write(
                        "POST",
                        api.path("/pulls/" + number + "/requested_reviewers"),
                        Map.of(
                                "reviewers",
                                        owners.stream()
                                                .filter(owner -> !owner.contains("/"))
                                                .toList(),
                                "team_reviewers",
                                        owners.stream()
                                                .filter(owner -> owner.contains("/"))
                                                .map(team -> team.replaceFirst(".*/", ""))
                                                .toList()));
    }

    @Override
    public List<String> ownersOf(Tree repository, Set<String> paths) {
        return CodeOwners.in(repository, CodeOwners.Dialect.GITHUB).of(paths);
    }

    @Override
    public void report(String branch, Status status, @Nullable String detailsUrl) {
        GHCommitState state = switch (status.verdict()) {
            case PENDING -> GHCommitState.PENDING;
            case PASSED -> GHCommitState.SUCCESS;
            case FAILED -> GHCommitState.FAILURE;
        };
        api.change(repository ->
                repository.createCommitStatus(status.commit(), state, detailsUrl, status.description(), CHECK));
    }

    @Override
    public void merge(long number, String commit, String message) {
        // Reading the request is what has GitHub work its state out.
        JsonNode checked = api.http()
                .getSettled(
                        api.path("/pulls/" + number),
                        request -> !stateOf(request).equals("unknown")
                                || request.path("state").asText().equals("closed"));
        String obstacle = PROTECTED.get(stateOf(checked));
        if (obstacle != null) {
            throw new HostRefusal(405, obstacle);
        }
        api.change(repository -> {
            GHPullRequest request = item(repository, number);
            List<MergeMethod> methods = methodsOf(api.readRepository());
            for (MergeMethod method : methods) {
                try {
                    request.merge(message, commit, method);
                    return;
                } catch (HostRefusal refusal) {
                    // A branch's rules can forbid a method that the repository allows.
                    if (method == methods.get(methods.size() - 1)
                            || refusal.status() != 405
                            || !(refusal.says("not allowed") || refusal.says("merge commits"))) {
                        throw refusal;
                    }
                }
            }
        });
    }

    private static String stateOf(JsonNode request) {
        return request.path("mergeable_state").asText("unknown");
    }

    /** A token that may not see these settings is told of none. */
    private static List<MergeMethod> methodsOf(GHRepository repository) {
        List<MergeMethod> allowed = Stream.of(MergeMethod.values())
                .filter(method -> switch (method) {
                    case MERGE -> repository.isAllowMergeCommit();
                    case SQUASH -> repository.isAllowSquashMerge();
                    case REBASE -> repository.isAllowRebaseMerge();
                })
                .toList();
        return allowed.isEmpty() ? List.of(MergeMethod.values()) : allowed;
    }
}
