package dev.pipewright.integrations.gitlab;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.forge.HostRefusal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Accounts, and their roles in one GitLab project. */
final class GitLabPeople {
    static final int DEVELOPER = 30;

    private final HostHttp http;
    private final String project;
    private volatile String self = "";

    GitLabPeople(HostHttp http, String project) {
        this.http = http;
        this.project = project;
    }

    String self() {
        if (self.isEmpty()) {
            self = http.get("/user").path("username").asText();
        }
        return self;
    }

    /** Roles that come from a group count. */
    boolean canWrite(String account) {
        return idOf(account)
                .flatMap(id -> HostRefusal.unlessMissing(() -> http.get(project + "/members/all/" + id)))
                .filter(GitLabPeople::isWriter)
                .isPresent();
    }

    /** A group cannot review, so its members are asked. */
    Stream<Long> idsOf(String owner) {
        return idOf(owner)
                .map(Stream::of)
                .orElseGet(() -> HostRefusal.unlessMissing(
                                () -> http.list("/groups/" + HostHttp.encode(owner) + "/members"))
                        .orElse(List.of())
                        .stream()
                        .filter(member -> isWriter(member)
                                && !member.path("username").asText().equals(self()))
                        .map(member -> member.path("id").asLong()));
    }

    private Optional<Long> idOf(String account) {
        if (account.isEmpty()) {
            return Optional.empty();
        }
        return http.get("/users?username=" + HostHttp.encode(account))
                .valueStream()
                .filter(user -> user.path("username").asText().equalsIgnoreCase(account))
                .findFirst()
                .map(user -> user.path("id").asLong());
    }

    private static boolean isWriter(JsonNode member) {
        return member.path("access_level").asInt() >= DEVELOPER
                && member.path("state").asText().equals("active");
    }
}
