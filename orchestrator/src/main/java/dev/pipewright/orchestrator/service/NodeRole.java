package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.git.GitRepository;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Which part of the service a process is. */
public enum NodeRole {
    ALL,
    /** Takes events, decides, and answers people. */
    ORCHESTRATOR,
    /** Runs the agents. */
    WORKER;

    public static NodeRole named(String label) {
        return Stream.of(values())
                .filter(role -> role.label().equalsIgnoreCase(label))
                .findFirst()
                .orElseThrow(
                        () -> new BadInputException("--role must be all, orchestrator or worker, not '" + label + "'"));
    }

    public boolean orchestrates() {
        return this != WORKER;
    }

    public boolean works() {
        return this != ORCHESTRATOR;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Refuses a site that the other nodes could not share, naming all that it lacks. */
    void require(Site site) {
        List<String> lacking = new ArrayList<>();
        for (Setting server : List.of(Setting.PIPEWRIGHT_KAFKA_BOOTSTRAP, Setting.PIPEWRIGHT_DATABASE_URL)) {
            if (server.in(site.environment()).isEmpty()) {
                lacking.add(server + ", since an embedded server is one node's own");
            }
        }
        if (!site.repos().stream().allMatch(GitRepository::isUrl)) {
            lacking.add("a URL for each --repo, since nodes share no folder");
        }
        if (orchestrates() && !Membership.hasTokens(site)) {
            lacking.add(Membership.TOKENS);
        }
        if (this != ALL && !lacking.isEmpty()) {
            throw new BadInputException("--role " + label() + " needs " + String.join("; and ", lacking));
        }
    }
}
