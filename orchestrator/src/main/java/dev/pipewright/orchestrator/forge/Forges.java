package dev.pipewright.orchestrator.forge;

import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.HostItems.Link;
import dev.pipewright.integrations.forge.MergeRequests;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import java.util.Map;
import java.util.Optional;

/** Gives agents, and those who report on them, a project's forge, whichever it is. */
public record Forges(Database database, Projects projects) {
    /** Where a hosted forge shows an incident's issues, by our number for each, and its latest request. */
    public record Links(Map<Long, Link> issues, Optional<Link> request) {
        public Links {
            issues = Map.copyOf(issues);
        }
    }

    public Forge of(Watched project) {
        BuiltInRequests stored = new BuiltInRequests(database);
        return new Forge(
                project.git(),
                new BuiltInIssues(database),
                hosted(project)
                        .<MergeRequests>map(forge -> new PublishedRequests(stored, forge))
                        .orElse(stored));
    }

    /** Empty on the built-in forge, and for what is not published yet. */
    public static Links links(Database database, String incident) {
        return database.read(tables -> {
            ItemRows items = new ItemRows(tables.handle());
            return new Links(
                    items.issueLinks(incident),
                    new RequestRows(tables.handle())
                            .of(incident).stream().findFirst().flatMap(row -> items.requestLink(row.id())));
        });
    }

    Optional<HostedForge> hosted(Watched project) {
        return project.hosting()
                .map(hosting -> new HostedForge(
                        database, project, hosting, projects.all().size() == 1));
    }
}
