package dev.pipewright.integrations.github;

import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostIssues;
import dev.pipewright.integrations.forge.HostRefusal;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.kohsuke.github.GHIssue;
import org.kohsuke.github.GHIssueBuilder;
import org.kohsuke.github.GHIssueState;
import org.kohsuke.github.GHLabel;
import org.kohsuke.github.GHRepository;

/** A GitHub repository's issues. */
final class GitHubIssues extends GitHubItems implements HostIssues {
    GitHubIssues(GitHubApi api, Supplier<String> self) {
        super(api, self);
    }

    @Override
    GHIssue item(GHRepository repository, long number) throws IOException {
        GHIssue issue = repository.getIssue(Math.toIntExact(number));
        // The library would go on to write to the new number in our repository, which is somebody else's issue.
        if (issue.getNumber() != number) {
            throw new HostRefusal(410, "The issue was transferred to " + issue.getHtmlUrl());
        }
        return issue;
    }

    @Override
    public Link open(String title, String body, List<String> labels) {
        return api.query(repository -> {
            GHIssueBuilder issue = repository.createIssue(title).body(body);
            labels.forEach(issue::label);
            return linkTo(issue.create());
        });
    }

    /** From the list, since search lags behind. Not by label, which GitHub drops in silence for want of a permission. */
    @Override
    public Optional<Link> find(String marker, Instant since) {
        return api.query(repository -> {
            for (GHIssue issue : repository
                    .queryIssues()
                    .state(GHIssueState.ALL)
                    .since(since.toEpochMilli())
                    .list()
                    .withPageSize(HostHttp.PAGE)) {
                if (!issue.isPullRequest() && isOurs(issue, marker)) {
                    return Optional.of(linkTo(issue));
                }
            }
            return Optional.empty();
        });
    }

    @Override
    public Seen read(long number) {
        GHIssue issue = api.query(repository -> item(repository, number));
        return new Seen(
                issue.getState() == GHIssueState.OPEN,
                issue.getLabels().stream().map(GHLabel::getName).collect(Collectors.toSet()));
    }

    @Override
    public void relabel(long number, Set<String> add, Set<String> remove) {
        api.change(repository -> {
            GHIssue issue = item(repository, number);
            if (!add.isEmpty()) {
                issue.addLabels(add.toArray(String[]::new));
            }
            for (String label : remove) {
                issue.removeLabel(label);
            }
        });
    }

    @Override
    public Optional<String> whoLabelled(long number, String label) {
        return lastActor(number, event -> event.at("/label/name").asText().equals(label), "labeled");
    }
}
