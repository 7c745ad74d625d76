package dev.pipewright.integrations.gitlab;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostItems;
import dev.pipewright.integrations.forge.Remark;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** GitLab's issues and merge requests are numbered apart, and otherwise much alike. */
abstract class GitLabItems implements HostItems {
    final HostHttp http;
    /** The path of the list of them. */
    final String all;

    private final Supplier<String> self;

    GitLabItems(HostHttp http, String all, Supplier<String> self) {
        this.http = http;
        this.all = all;
        this.self = self;
    }

    static Link linkTo(JsonNode item) {
        return new Link(item.path("iid").asLong(), item.path("web_url").asText());
    }

    /** A request is "locked" while it is being merged. */
    static boolean isOpen(JsonNode item) {
        return List.of("opened", "locked").contains(item.path("state").asText());
    }

    boolean isOurs(JsonNode item, String marker) {
        return item.path("description").asText("").startsWith(marker)
                && item.at("/author/username").asText().equalsIgnoreCase(self.get());
    }

    String one(long number) {
        return all + "/" + number;
    }

    void update(long number, Map<String, ?> changes) {
        http.write("PUT", one(number), changes);
    }

    /** GitLab's own notes of what happened are among them. */
    List<JsonNode> notes(long number) {
        return http.list(one(number) + "/notes?order_by=created_at&sort=asc");
    }

    static Remark comment(JsonNode note) {
        return Remark.comment(
                note.path("id").asText(),
                note.at("/author/username").asText(),
                note.path("body").asText(""));
    }

    @Override
    public void comment(long number, String body) {
        http.write("POST", one(number) + "/notes", Map.of("body", body));
    }

    @Override
    public void setOpen(long number, boolean open) {
        update(number, Map.of("state_event", open ? "reopen" : "close"));
    }

    @Override
    public Optional<String> whoSetOpen(long number, boolean open) {
        return last(http.list(one(number) + "/resource_state_events").stream())
                .filter(event -> event.path("state").asText().endsWith("opened") == open)
                .map(event -> event.at("/user/username").asText());
    }

    static Optional<JsonNode> last(Stream<JsonNode> events) {
        return events.max(Comparator.comparingLong(event -> event.path("id").asLong()));
    }
}
