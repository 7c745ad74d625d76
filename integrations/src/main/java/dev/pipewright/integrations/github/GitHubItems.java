package dev.pipewright.integrations.github;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.forge.HostItems;
import dev.pipewright.integrations.forge.Remark;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.kohsuke.github.GHIssue;
import org.kohsuke.github.GHRepository;

/** To GitHub a pull request is an issue too. */
abstract class GitHubItems implements HostItems {
    final GitHubApi api;
    final Supplier<String> self;

    GitHubItems(GitHubApi api, Supplier<String> self) {
        this.api = api;
        this.self = self;
    }

    abstract GHIssue item(GHRepository repository, long number) throws IOException;

    static Link linkTo(GHIssue item) {
        return new Link(item.getNumber(), item.getHtmlUrl().toString());
    }

    boolean isOurs(GHIssue item, String marker) throws IOException {
        return requireNonNullElse(item.getBody(), "").startsWith(marker)
                && item.getUser().getLogin().equalsIgnoreCase(self.get());
    }

    @Override
    public List<Remark> remarks(long number) {
        return api.http().list(api.path("/issues/" + number + "/comments")).stream()
                .map(comment -> Remark.comment(
                        comment.path("id").asText(),
                        comment.at("/user/login").asText(),
                        comment.path("body").asText("")))
                .toList();
    }

    @Override
    public void edit(long number, String title, String body) {
        api.change(repository -> {
            GHIssue item = item(repository, number);
            if (!title.equals(item.getTitle())) {
                item.setTitle(title);
            }
            if (!body.equals(item.getBody())) {
                item.setBody(body);
            }
        });
    }

    @Override
    public void comment(long number, String body) {
        api.change(repository -> item(repository, number).comment(body));
    }

    @Override
    public void setOpen(long number, boolean open) {
        api.change(repository -> {
            if (open) {
                item(repository, number).reopen();
            } else {
                item(repository, number).close();
            }
        });
    }

    @Override
    public Optional<String> whoSetOpen(long number, boolean open) {
        return lastActor(
                number,
                event -> List.of("closed", "reopened")
                        .contains(event.path("event").asText()),
                open ? "reopened" : "closed");
    }

    /** Of the last such event, if that is the expected one. An earlier one's actor must not answer for an event that is not listed yet. */
    Optional<String> lastActor(long number, Predicate<JsonNode> about, String expected) {
        return api.http().list(api.path("/issues/" + number + "/events")).stream()
                .filter(about)
                .reduce((earlier, later) -> later)
                .filter(event -> event.path("event").asText().equals(expected))
                .map(event -> event.at("/actor/login").asText());
    }
}
