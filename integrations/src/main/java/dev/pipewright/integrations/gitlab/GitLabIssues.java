package dev.pipewright.integrations.gitlab;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostIssues;
import dev.pipewright.integrations.forge.Remark;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A GitLab project's issues. */
final class GitLabIssues extends GitLabItems implements HostIssues {
    GitLabIssues(HostHttp http, String project, Supplier<String> self) {
        super(http, project + "/issues", self);
    }

    @Override
    public Link open(String title, String body, List<String> labels) {
        return linkTo(http.write(
                "POST", all, Map.of("title", title, "description", body, "labels", String.join(",", labels))));
    }

    @Override
    public Optional<Link> find(String marker, Instant since) {
        return http.list(all + "?scope=created_by_me&created_after=" + HostHttp.encode(since.toString())).stream()
                .filter(issue -> isOurs(issue, marker))
                .findFirst()
                .map(GitLabItems::linkTo);
    }

    @Override
    public Seen read(long number) {
        JsonNode issue = http.get(one(number));
        return new Seen(
                isOpen(issue),
                issue.path("labels").valueStream().map(JsonNode::asText).collect(Collectors.toSet()));
    }

    @Override
    public List<Remark> remarks(long number) {
        return notes(number).stream()
                .filter(note -> !note.path("system").asBoolean())
                .map(GitLabItems::comment)
                .toList();
    }

    @Override
    public void edit(long number, String title, String body) {
        update(number, Map.of("title", title, "description", body));
    }

    @Override
    public void relabel(long number, Set<String> add, Set<String> remove) {
        update(number, Map.of("add_labels", String.join(",", add), "remove_labels", String.join(",", remove)));
    }

    @Override
    public Optional<String> whoLabelled(long number, String label) {
        return last(http.list(one(number) + "/resource_label_events").stream()
                        .filter(event -> event.at("/label/name").asText().equals(label)))
                .filter(event -> event.path("action").asText().equals("add"))
                .map(event -> event.at("/user/username").asText());
    }
}
