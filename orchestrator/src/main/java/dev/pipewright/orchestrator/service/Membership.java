package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Nodes;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** This process among those that share an outside database. Any of them may get any task or request, so they must agree. */
public final class Membership implements AutoCloseable {
    /** After this a node counts as dead. */
    public static final Duration SILENCE = Duration.ofSeconds(20);

    static final Duration HEARTBEAT = Duration.ofSeconds(5);
    static final String TOKENS = Setting.PIPEWRIGHT_TOKEN + " and " + Setting.PIPEWRIGHT_APPROVER_TOKEN
            + ", since tokens made at first start would differ from node to node";

    private static final Set<String> ANSWERING = Set.of(NodeRole.ALL.label(), NodeRole.ORCHESTRATOR.label());

    private final Database database;
    private final Nodes.Node self;

    /** Joins, unless this node would disagree with one that is running. */
    Membership(Database database, String id, String role, Site site, Projects projects) {
        this.database = database;
        this.self = new Nodes.Node(
                id, role, projects.all().stream().map(Membership::describe).collect(Collectors.joining(", ")));
        database.change(tables -> {
            Nodes nodes = new Nodes(tables.handle());
            nodes.lock();
            nodes.remove(id);
            nodes.alive(SILENCE).forEach(other -> requireAgreement(other, site));
            nodes.see(self);
        });
    }

    static boolean hasTokens(Site site) {
        return Stream.of(Setting.PIPEWRIGHT_TOKEN, Setting.PIPEWRIGHT_APPROVER_TOKEN)
                .allMatch(token -> token.in(site.environment()).isPresent());
    }

    private static String describe(Watched project) {
        return (project.isRemote() ? project.name() : project.git().gitFolder().toString()) + " ("
                + project.git().defaultBranch() + ")";
    }

    private void requireAgreement(Nodes.Node other, Site site) {
        if (!other.repositories().equals(self.repositories())) {
            throw new BadInputException(
                    "Another node on this database watches %s, and this one %s; give all the same --repo, or stop the others first"
                            .formatted(other.repositories(), self.repositories()));
        }
        if (ANSWERING.contains(other.role()) && ANSWERING.contains(self.role()) && !hasTokens(site)) {
            throw new BadInputException("Another node on this database answers HTTP, so each needs " + TOKENS);
        }
    }

    void beat() {
        database.change(tables -> new Nodes(tables.handle()).see(self));
    }

    @Override
    public void close() {
        database.change(tables -> new Nodes(tables.handle()).remove(self.id()));
    }
}
